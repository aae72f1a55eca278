//! A mesh with explicit edges: a whole cage, or one face and the faces that touch it.

use rustc_hash::FxHashMap;
use vk_subdiv::glam::DVec3;
use vk_subdiv::{CreaseRule, INFINITELY_SHARP, Scheme};

#[derive(Clone, Copy)]
pub struct Vertex {
    /// Relative to the net's origin.
    pub point: DVec3,
    pub sharpness: f32,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [usize; 2],
    pub sharpness: f32,
    /// The next level's sharpness at each end. It is kept because Chaikin's rule reads edges that
    /// [`Net::around`] drops.
    pub halves: [f32; 2],
}

/// A face's corner and the edge that leaves it.
#[derive(Clone, Copy)]
pub struct Side {
    pub vertex: usize,
    pub edge: usize,
    /// Which of the edge's ends `vertex` is.
    pub end: usize,
}

#[derive(Clone, Default)]
pub struct Net {
    /// Keeping points relative to a nearby origin preserves the digits of deep levels.
    pub origin: DVec3,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Vec<Side>>,
}

pub fn regular_size(scheme: Scheme) -> usize {
    if scheme == Scheme::Loop { 3 } else { 4 }
}

pub fn is_semi_sharp(sharpness: f32) -> bool {
    sharpness > 0.0 && sharpness < INFINITELY_SHARP
}

pub fn decay(sharpness: f32) -> f32 {
    if sharpness >= INFINITELY_SHARP { sharpness } else { (sharpness - 1.0).max(0.0) }
}

impl Edge {
    pub fn new(ends: [usize; 2], sharpness: f32) -> Self {
        Self { ends, sharpness, halves: [0.0; 2] }
    }
}

impl Net {
    pub fn point(&self, vertex: usize) -> DVec3 {
        self.vertices[vertex].point
    }

    /// Fills in each edge's `halves`.
    pub fn decay_edges(&mut self, rule: CreaseRule) {
        let mut semi_sharp = vec![Vec::new(); self.vertices.len()];
        if rule == CreaseRule::Chaikin {
            for edge in self.edges.iter().filter(|edge| is_semi_sharp(edge.sharpness)) {
                edge.ends.iter().for_each(|&end| semi_sharp[end].push(edge.sharpness));
            }
        }
        for edge in &mut self.edges {
            let own = edge.sharpness;
            edge.halves = edge.ends.map(|end| match &semi_sharp[end] {
                all if all.len() > 1 && is_semi_sharp(own) => {
                    let others = (all.iter().sum::<f32>() - own) / (all.len() - 1) as f32;
                    decay(0.75 * own + 0.25 * others)
                }
                _ => decay(own),
            });
        }
    }

    /// `face`, as face 0 with the origin at its first corner, and those `candidates` that touch it.
    /// That is all that its surface depends on.
    pub fn around(&self, face: usize, candidates: impl IntoIterator<Item = usize>) -> Self {
        let centre = &self.faces[face];
        let is_shared = |side: &Side| centre.iter().any(|own| own.vertex == side.vertex);
        let touches = |&other: &usize| other != face && self.faces[other].iter().any(is_shared);
        let shift = self.point(centre[0].vertex);
        let mut net = Self { origin: self.origin + shift, ..Self::default() };
        let (mut vertices, mut edges) = (FxHashMap::default(), FxHashMap::default());
        let mut copy_vertex = |old: usize| {
            *vertices.entry(old).or_insert_with(|| {
                net.vertices.push(Vertex { point: self.point(old) - shift, ..self.vertices[old] });
                net.vertices.len() - 1
            })
        };
        for kept in [face].into_iter().chain(candidates.into_iter().filter(touches)) {
            let sides = self.faces[kept].iter().map(|side| {
                let edge = *edges.entry(side.edge).or_insert_with(|| {
                    let old = self.edges[side.edge];
                    net.edges.push(Edge { ends: old.ends.map(&mut copy_vertex), ..old });
                    net.edges.len() - 1
                });
                Side { vertex: net.edges[edge].ends[side.end], edge, end: side.end }
            });
            net.faces.push(sides.collect());
        }
        net
    }
}
