//! The cage as a net, with the sharpness that boundaries and non-manifold places imply.

use super::net::{Edge, Net, Side, Vertex};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use vk_subdiv::{BoundaryRule, Cage, INFINITELY_SHARP, Scheme};

pub struct Base {
    net: Net,
    /// The faces at each vertex, once for each of their corners there.
    vertex_faces: Vec<Vec<usize>>,
    pub has_surface: Vec<bool>,
}

/// How the faces use an edge.
#[derive(Clone, Default)]
struct EdgeUse {
    faces: Vec<usize>,
    non_manifold: bool,
}

impl Base {
    pub fn new(cage: &Cage) -> Self {
        let desc = cage.desc();
        let (mut net, uses) = connect(cage);
        let mut vertex_faces = vec![Vec::new(); net.vertices.len()];
        for (face, sides) in net.faces.iter().enumerate() {
            sides.iter().for_each(|side| vertex_faces[side.vertex].push(face));
        }
        let mut has_surface = vec![true; net.faces.len()];
        desc.holes.iter().for_each(|&face| has_surface[face as usize] = false);
        let trims =
            desc.rules.boundary == BoundaryRule::None && desc.rules.scheme != Scheme::Bilinear;

        let mut vertex_edges = vec![Vec::new(); net.vertices.len()];
        for (edge, used) in net.edges.iter_mut().zip(&uses) {
            let is_boundary = used.faces.len() == 1;
            for end in edge.ends {
                vertex_edges[end].push(used);
                if trims && is_boundary && edge.sharpness < INFINITELY_SHARP {
                    vertex_faces[end].iter().for_each(|&face| has_surface[face] = false);
                }
            }
            if is_boundary || used.non_manifold {
                edge.sharpness = INFINITELY_SHARP;
            }
        }
        for ((vertex, faces), edges) in net.vertices.iter_mut().zip(&vertex_faces).zip(vertex_edges)
        {
            let is_corner = faces.len() == 1 && desc.rules.boundary == BoundaryRule::EdgeAndCorner;
            if is_corner || is_pinned(faces, &edges) {
                vertex.sharpness = INFINITELY_SHARP;
            }
        }
        net.decay_edges(desc.rules.crease);
        Self { net, vertex_faces, has_surface }
    }

    pub fn around(&self, face: usize) -> Net {
        let touching = self.net.faces[face].iter().flat_map(|side| &self.vertex_faces[side.vertex]);
        self.net.around(face, touching.copied().collect::<BTreeSet<_>>())
    }
}

/// Finds the edges, and applies the cage's own tags.
fn connect(cage: &Cage) -> (Net, Vec<EdgeUse>) {
    let desc = cage.desc();
    let vertices = desc.points.iter().map(|at| Vertex { point: at.as_dvec3(), sharpness: 0.0 });
    let mut net = Net { vertices: vertices.collect(), ..Net::default() };
    let mut uses: Vec<EdgeUse> = Vec::new();
    let mut known = FxHashMap::default();
    for (face, corners) in cage.faces().enumerate() {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| {
            let fresh = net.edges.len();
            let mut edge = *known.entry([from.min(to), from.max(to)]).or_insert(fresh);
            // A face that walks an edge twice gets two edges.
            let repeats = edge != fresh && uses[edge].faces.last() == Some(&face);
            if repeats {
                uses[edge].non_manifold = true;
            }
            if edge == fresh || repeats || from == to {
                edge = fresh;
                net.edges.push(Edge::new([from as usize, to as usize], 0.0));
                uses.push(EdgeUse { faces: Vec::new(), non_manifold: repeats || from == to });
            }
            let end = usize::from(net.edges[edge].ends[0] != from as usize);
            // A manifold edge's first face runs with it, its second against it, and that is all.
            let is_expected = uses[edge].faces.len() == end;
            uses[edge].non_manifold |= !is_expected;
            uses[edge].faces.push(face);
            Side { vertex: from as usize, edge, end }
        });
        net.faces.push(sides.collect());
    }
    for crease in &desc.creases {
        let [a, b] = crease.vertices;
        net.edges[known[&[a.min(b), a.max(b)]]].sharpness = crease.sharpness.max(0.0);
    }
    for corner in &desc.corners {
        net.vertices[corner.vertex as usize].sharpness = corner.sharpness.max(0.0);
    }
    (net, uses)
}

/// A non-manifold vertex stays in place, unless it lies inside a line of fins.
fn is_pinned(faces: &[usize], edges: &[&EdgeUse]) -> bool {
    let non_manifold = edges.iter().filter(|edge| edge.non_manifold).count();
    if non_manifold > 0 {
        let is_closed = edges.iter().all(|edge| edge.faces.len() > 1);
        return !(non_manifold == 2 && is_closed && faces.len() > edges.len());
    }
    let mut fan: Vec<usize> = faces.iter().copied().take(1).collect();
    let mut visited = 0;
    while let Some(&face) = fan.get(visited) {
        for edge in edges.iter().filter(|edge| edge.faces.contains(&face)) {
            fan.extend(edge.faces.iter().copied().find(|other| !fan.contains(other)));
        }
        visited += 1;
    }
    fan.len() < faces.len()
}
