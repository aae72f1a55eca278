//! Adaptive quadtrees, after Brainerd, Foley, Kraemer, Moreton and Nießner (2016).
//!
//! A face's *plan* is its tree: which cells are split, and each leaf's basis. Faces with the same
//! neighbourhood share one. The leaves' points stay shared between neighbouring faces, so each
//! face has its own list of them. `glsl/lib/tree.glsl` reads both.

use super::bspline::{bspline, turned};
use super::{gregory, loop_patch};
use crate::contract::{LEAF_INDEX_TEXELS, LeafEntry, LeafLink, NetSlot, NodeLink};
use crate::tables::pack::Packer;
use crate::tables::rings::{CornerMasks, Rings};
use crate::tables::topology::{Cell, Hierarchy, NONE, Role};
use rustc_hash::FxHashMap;

/// A packed tree.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tree {
    /// A link.
    pub root: u32,
    /// Where its leaves' points start.
    pub first_leaf: u32,
}

#[derive(Clone, Copy)]
struct Node {
    level: usize,
    face: u32,
    /// Within the tree.
    cell: Cell,
    /// A bit for each quadrant of the patch's square that it reaches into.
    quadrants: u32,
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
    /// Per topology and face, made when first needed.
    masks: Vec<Vec<CornerMasks>>,
    shared: Vec<Shared>,
    plans: FxHashMap<Vec<[u32; 4]>, u32>,
    plan: Vec<[u32; 4]>,
    queue: Vec<Node>,
    /// Each quadrant's leaves, for trees that are surveyed.
    listed: Option<[Vec<LeafEntry>; 4]>,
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
            listed: None,
            row: Vec::new(),
        }
    }

    /// A forest whose plans also list their leaves.
    pub fn for_patches(hierarchy: &Hierarchy) -> Self {
        Self { listed: Some(Default::default()), ..Self::new(hierarchy) }
    }

    pub fn plan_count(&self) -> usize {
        self.plans.len()
    }

    /// Packs the tree below a face.
    pub fn plant(
        &mut self,
        hierarchy: &mut Hierarchy,
        level: usize,
        face: u32,
        packer: &mut Packer,
    ) -> Tree {
        let first_leaf = packer.indices.len() as u32;
        self.plan.clear();
        self.queue.clear();
        self.listed.iter_mut().flatten().for_each(Vec::clear);
        let root = Node { level, face, cell: Cell::default(), quadrants: 0 };
        let root = self.link(hierarchy, root, first_leaf, packer);
        while let Some(&node) = self.queue.get(self.plan.len()) {
            let children = children(hierarchy, node);
            let links = children.map(|child| self.link(hierarchy, child, first_leaf, packer));
            self.plan.push(links);
        }
        if self.plan.is_empty() {
            return Tree { root, first_leaf };
        }
        let offset = self.plans.get(&self.plan).copied().unwrap_or_else(|| self.pack_plan(packer));
        Tree { root: packer.word(NodeLink { offset, is_leaf: false }), first_leaf }
    }

    /// Returns where its root is.
    fn pack_plan(&mut self, packer: &mut Packer) -> u32 {
        if let Some(quadrants) = &self.listed {
            let start = packer.texels.len();
            let ends = quadrants.each_ref().map(|entries| {
                packer.texels(entries.iter().copied().map(bytemuck::cast));
                (packer.texels.len() - start) as u32
            });
            packer.texels([ends]);
        }
        let root = packer.texels(self.plan.iter().copied());
        self.plans.insert(self.plan.clone(), root);
        root
    }

    /// Queues a node or packs a leaf, and returns the link to it from the plan's next node.
    fn link(
        &mut self,
        hierarchy: &mut Hierarchy,
        node: Node,
        first_leaf: u32,
        packer: &mut Packer,
    ) -> u32 {
        let level = &hierarchy.levels[node.level];
        let (role, cap_error) = (level.faces[node.face as usize].role, level.cap_error(node.face));
        if role == Role::Refined {
            self.queue.push(node);
            let offset = (self.queue.len() - 1 - self.plan.len()) as u32;
            return packer.word(NodeLink { offset, is_leaf: false });
        }
        let ordinal = (packer.indices.len() as u32 - first_leaf) / LEAF_INDEX_TEXELS;
        let (basis, is_cap) = (self.add_leaf(hierarchy, node, packer), role == Role::Cap);
        let detail = if is_cap { cap_error } else { basis };
        let link = packer.word(LeafLink { ordinal, detail, is_cap, is_leaf: true });
        for (quadrant, entries) in self.listed.iter_mut().flatten().enumerate() {
            if node.quadrants >> quadrant & 1 != 0 {
                let place = packer.word(node.cell.place());
                entries.push(LeafEntry { link, place, ..LeafEntry::default() });
            }
        }
        link
    }

    /// Lists a leaf's points, and returns its basis if it is a B-spline.
    fn add_leaf(&mut self, hierarchy: &mut Hierarchy, node: Node, packer: &mut Packer) -> u32 {
        let level = &hierarchy.levels[node.level];
        if hierarchy.sides == 4 && level.faces[node.face as usize].role != Role::Cap {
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
        0
    }

    /// A corner's Bézier points: on the vertex, its two edges, its face, and a triangle's side.
    fn corner_points(&mut self, hierarchy: &mut Hierarchy, depth: usize, corner: u32) -> [u32; 5] {
        let Hierarchy { levels, stencils, sides, .. } = hierarchy;
        let ring_corner = self.rings.ring_corner(levels, depth, corner);
        let make = if *sides == 3 { loop_patch::corners } else { gregory::bicubic_corners };
        self.masks.extend(self.rings.topologies[self.masks.len()..].iter().map(make));
        let masks =
            &self.masks[self.rings.rings[ring_corner.ring].topology][ring_corner.face].weights;
        let ring = self.rings.points(ring_corner.ring);
        let mut point = |slot: NetSlot, known: &mut u32| {
            if *known == NONE {
                let terms = ring.iter().copied().zip(masks[slot as usize].iter().copied());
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
            point(NetSlot::Position, &mut shared.vertices[level.corner(corner).vertex as usize]),
            point(NetSlot::Ahead, &mut shared.edges[ahead][level.start_end(corner)]),
            point(NetSlot::Behind, &mut shared.edges[behind][1 - level.start_end(incoming)]),
            point(NetSlot::Inner, &mut { NONE }),
            if *sides == 3 { point(NetSlot::Middle, &mut shared.edges[ahead][2]) } else { NONE },
        ]
    }
}

/// A triangle is surveyed as a square whose top is collapsed to its last corner. The child there
/// covers both upper quadrants, and the middle one reaches into both lower ones.
const TRIANGLE_QUADRANTS: [u32; 4] = [0b0001, 0b0010, 0b1100, 0b0011];

fn children(hierarchy: &Hierarchy, node: Node) -> [Node; 4] {
    let (level, below) = (&hierarchy.levels[node.level], &hierarchy.levels[node.level + 1]);
    let first = level.face_corners(node.face).start as usize;
    std::array::from_fn(|index| {
        let face = match index < hierarchy.sides {
            true => below.corner(level.child_corners[first + index]).face,
            false => level.middle_children[node.face as usize],
        };
        let (cell, own_quadrants) = match hierarchy.sides {
            3 => (node.cell.triangle_child(index), TRIANGLE_QUADRANTS[index]),
            _ => (node.cell.quad_child(index), 1 << index),
        };
        let quadrants = if node.cell.depth == 0 { own_quadrants } else { node.quadrants };
        Node { level: node.level + 1, face, cell, quadrants }
    })
}
