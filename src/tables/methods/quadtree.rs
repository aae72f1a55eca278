//! Adaptive quadtrees, after Brainerd, Foley, Kraemer, Moreton and Nießner (2016).
//!
//! A face's *plan* is its tree: which cells are split, and each leaf's basis. Faces with the same
//! neighbourhood share one. The leaves' points stay shared between neighbouring faces, so each
//! face has its own list of them. `glsl/lib/tree.glsl` reads both.

use super::bspline::{bspline, turned};
use super::{gregory, loop_patch};
use crate::tables::pack::Packer;
use crate::tables::rings::{CornerMasks, Rings};
use crate::tables::topology::{Hierarchy, NONE, Role};
use rustc_hash::FxHashMap;

const LEAF: u32 = 1 << 31;
const LAST_NODE: u32 = 1 << 30;
const DEPTH_SHIFT: u32 = 26;
const BASIS_SHIFT: u32 = 14;
/// Bézier's basis, as a code that no B-spline has.
const END_CAP: u32 = 6;

#[derive(Clone, Copy)]
struct Node {
    level: usize,
    face: u32,
}

/// Leaf points that neighbours share, for one level.
#[derive(Default)]
struct Shared {
    /// Per edge: the point next to each end, and for triangles the middle one.
    edges: Vec<[u32; 3]>,
    vertices: Vec<u32>,
}

pub(crate) struct Forest {
    rings: Rings,
    /// Per shape and face, made when first needed.
    masks: Vec<Vec<CornerMasks>>,
    shared: Vec<Shared>,
    plans: FxHashMap<Vec<[u32; 4]>, u32>,
    plan: Vec<[u32; 4]>,
    queue: Vec<Node>,
    row: Vec<(u32, f32)>,
}

impl Forest {
    pub fn new(hierarchy: &Hierarchy) -> Self {
        Self {
            rings: Rings::default(),
            masks: Vec::new(),
            shared: hierarchy.levels.iter().map(|_| Shared::default()).collect(),
            plans: FxHashMap::default(),
            plan: Vec::new(),
            queue: Vec::new(),
            row: Vec::new(),
        }
    }

    pub fn plan_count(&self) -> usize {
        self.plans.len()
    }

    /// Packs the tree below a face. Returns the link to its root, and where its leaves start.
    pub fn plant(
        &mut self,
        hierarchy: &mut Hierarchy,
        level: usize,
        face: u32,
        packer: &mut Packer,
    ) -> [u32; 2] {
        let first_leaf = packer.indices.len() as u32;
        self.plan.clear();
        self.queue.clear();
        // A link to a node counts from the node that holds it, so that plans can move.
        let mut link = |forest: &mut Self, hierarchy: &mut Hierarchy, node: Node| {
            let depth = ((node.level - level) as u32) << DEPTH_SHIFT;
            if hierarchy.levels[node.level].faces[node.face as usize].role == Role::Refined {
                forest.queue.push(node);
                return depth | (forest.queue.len() - 1 - forest.plan.len()) as u32;
            }
            let ordinal = (packer.indices.len() as u32 - first_leaf) / 4;
            LEAF | depth | forest.add_leaf(hierarchy, node, packer) << BASIS_SHIFT | ordinal
        };
        let root = link(self, hierarchy, Node { level, face });
        while let Some(&node) = self.queue.get(self.plan.len()) {
            let links = children(hierarchy, node).map(|child| link(self, hierarchy, child));
            self.plan.push(links);
        }
        let Some(last) = self.plan.last_mut() else { return [root, first_leaf] };
        last[0] |= LAST_NODE;
        let plan = self.plans.get(&self.plan).copied().unwrap_or_else(|| {
            let start = packer.texels(self.plan.iter().copied());
            self.plans.insert(self.plan.clone(), start);
            start
        });
        [plan, first_leaf]
    }

    /// Lists a leaf's points and returns its basis.
    fn add_leaf(&mut self, hierarchy: &mut Hierarchy, node: Node, packer: &mut Packer) -> u32 {
        let level = &hierarchy.levels[node.level];
        let regular = level.faces[node.face as usize].role != Role::Cap;
        if hierarchy.sides == 4 && regular {
            let net = bspline(level, node.face);
            packer.indices.extend(net.rows);
            return net.basis;
        }
        let mut rows = [[0; 4]; 4];
        for (index, corner) in level.face_corners(node.face).enumerate() {
            let points = self.corner_points(hierarchy, node.level, corner);
            if hierarchy.sides == 3 {
                rows[index].copy_from_slice(&points[..4]);
                rows[3][index] = points[4];
                continue;
            }
            for (slot, point) in [[0, 0], [1, 0], [0, 1], [1, 1]].into_iter().zip(points) {
                let [u, v] = turned(slot, index);
                rows[v][u] = point;
            }
        }
        packer.indices.extend(rows);
        if regular { 0 } else { END_CAP }
    }

    /// A corner's Bézier points: on the vertex, its two edges, its face, and a triangle's side.
    fn corner_points(&mut self, hierarchy: &mut Hierarchy, depth: usize, corner: u32) -> [u32; 5] {
        let Hierarchy { levels, stencils, sides, .. } = hierarchy;
        let seat = self.rings.seat(levels, depth, corner);
        let make = if *sides == 3 { loop_patch::corners } else { gregory::bicubic_corners };
        self.masks.extend(self.rings.shapes[self.masks.len()..].iter().map(make));
        let masks = &self.masks[self.rings.rings[seat.ring].shape][seat.face].weights;
        let ring = self.rings.points(seat.ring);
        let mut point = |mask: usize, known: &mut u32| {
            if *known == NONE {
                let terms = ring.iter().copied().zip(masks[mask].iter().copied());
                self.row.clear();
                self.row.extend(
                    terms.enumerate().filter(|(i, term)| *i == 0 || term.1 != 0.0).map(|t| t.1),
                );
                *known = if self.row.len() == 1 { ring[0] } else { stencils.push(&self.row) };
            }
            *known
        };

        let (level, shared) = (&levels[depth], &mut self.shared[depth]);
        shared.edges.resize(level.edges.len(), [NONE; 3]);
        shared.vertices.resize(level.vertices.len(), NONE);
        let incoming = level.previous(corner);
        let [ahead, behind] = [corner, incoming].map(|side| level.corner(side).edge as usize);
        [
            point(0, &mut shared.vertices[level.corner(corner).vertex as usize]),
            point(1, &mut shared.edges[ahead][level.start_end(corner)]),
            point(2, &mut shared.edges[behind][1 - level.start_end(incoming)]),
            point(3, &mut { NONE }),
            if *sides == 3 { point(4, &mut shared.edges[ahead][2]) } else { NONE },
        ]
    }
}

fn children(hierarchy: &Hierarchy, node: Node) -> [Node; 4] {
    let (level, below) = (&hierarchy.levels[node.level], &hierarchy.levels[node.level + 1]);
    let first = level.face_corners(node.face).start as usize;
    std::array::from_fn(|index| {
        let face = match index < hierarchy.sides {
            true => below.corner(level.child_corners[first + index]).face,
            false => level.middle_children[node.face as usize],
        };
        Node { level: node.level + 1, face }
    })
}
