//! Patches and their *rim*: the edges and vertices that they share, each with one owner.
//!
//! Only the owner computes a rim element's position, once per pose, and every patch that touches
//! it reads that. This is what makes the surface watertight to the bit.

use super::{Domain, Kind, Packer};
use crate::tables::topology::{Cell, NONE};
use std::ops::Range;

// A side's word.
const REVERSED: u32 = 1;
const SPLIT: u32 = 2;
const OWNS_EDGE: u32 = 4;
const OWNS_CORNER: u32 = 8;
const SIDE_SHIFT: u32 = 4;

// An edge's flags.
const IN_TREE: u32 = 1;
const SMOOTH: u32 = 2;
const COLLAPSED: u32 = 4;

/// A patch's view of an edge.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EdgeUse {
    /// The same for all who share the edge, and below [`PatchList::edge_keys`].
    pub key: u32,
    /// Whether the side runs in the key's own direction.
    pub forward: bool,
    /// The tangent plane is the same on both sides.
    pub smooth: bool,
    /// The whole edge is one point in every pose.
    pub collapsed: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Side {
    Whole(EdgeUse),
    /// A transition: two finer patches have these halves as whole sides.
    Split([EdgeUse; 2]),
}

impl Default for Side {
    fn default() -> Self {
        Self::Whole(EdgeUse::default())
    }
}

/// A patch that covers parts of several Ptex faces: a whole triangle, or a pentagon's sector.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polygon {
    pub sides: u32,
    pub sector: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Patch {
    pub kind: Kind,
    /// Two words for the kind's shaders.
    pub data: [u32; 2],
    /// The cage face.
    pub face: u32,
    pub cell: Cell,
    pub polygon: Option<Polygon>,
    /// Keys below [`PatchList::vertex_keys`]. Side s runs from corner s to the next.
    pub corners: [u32; 4],
    pub sides: [Side; 4],
}

impl Patch {
    fn header(&self) -> [u32; 4] {
        let Cell { ptex, origin: [u, v], depth, flipped, sub_face } = self.cell;
        let cell = match self.polygon {
            Some(Polygon { sides, sector }) => sides << 4 | sector << 15 | 1 << 28,
            None => {
                let place = u32::from(depth) | u32::from(u) << 4 | u32::from(v) << 15;
                place | u32::from(flipped) << 26 | u32::from(sub_face) << 27
            }
        };
        let triangle = u32::from(self.kind.domain() == Domain::Triangle) << 29;
        [ptex, cell | triangle | u32::from(self.kind.is_tree()) << 30, self.data[0], self.data[1]]
    }
}

/// Consecutive patches of one kind and subset.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub kind: Kind,
    pub subset: u32,
    pub patches: Range<u32>,
}

#[derive(Default)]
pub(crate) struct PatchList {
    pub patches: Vec<Patch>,
    pub vertex_keys: u32,
    pub edge_keys: u32,
    /// Distinct quadtree plans.
    pub plans: usize,
    pub creased_leaves: bool,
}

pub(crate) struct Packed {
    pub batches: Vec<Batch>,
    pub edges: u32,
    /// The edges that trees own come after these.
    pub curve_edges: u32,
    pub vertices: u32,
}

impl PatchList {
    /// `subsets` has one entry per cage face, or none.
    pub fn pack(&self, subsets: &[u32], packer: &mut Packer) -> Packed {
        let subset = |patch: &Patch| subsets.get(patch.face as usize).copied().unwrap_or(0);
        let mut order: Vec<&Patch> = self.patches.iter().collect();
        // Trees of one plan stay together, so that neighbouring invocations take the same branches.
        order.sort_by_key(|patch| {
            (patch.kind, subset(patch), if patch.kind.is_tree() { patch.data[0] } else { 0 })
        });

        let mut rim = Rim {
            edge_of_key: vec![NONE; self.edge_keys as usize],
            vertex_of_key: vec![NONE; self.vertex_keys as usize],
            ..Rim::default()
        };
        let mut sides: Vec<_> = (0..).zip(&order).map(|(id, patch)| rim.claim(id, patch)).collect();
        for (patch, words) in order.iter().zip(&mut sides) {
            for (side, word) in patch.sides.iter().zip(words).take(patch.kind.domain() as usize) {
                if let Side::Split([first, second]) = *side {
                    let halves = packer.texels([[rim.word(first), rim.word(second), 0, 0]]);
                    *word |= SPLIT | halves << SIDE_SHIFT;
                }
            }
        }
        let records = order.iter().zip(sides).flat_map(|(patch, sides)| [patch.header(), sides]);
        packer.layout.patches = packer.texels(records);
        packer.layout.edges = packer.texels(rim.edges.iter().copied());
        packer.layout.vertex_owner_words = packer.words(&rim.vertex_owners);

        let mut batches: Vec<Batch> = Vec::new();
        for run in order.chunk_by(|a, b| (a.kind, subset(a)) == (b.kind, subset(b))) {
            let start = batches.last().map_or(0, |batch| batch.patches.end);
            let patches = start..start + run.len() as u32;
            batches.push(Batch { kind: run[0].kind, subset: subset(run[0]), patches });
        }
        let curve_edges = rim
            .edges
            .iter()
            .rposition(|edge| edge[3] & IN_TREE == 0)
            .map_or(0, |last| last as u32 + 1);
        Packed {
            batches,
            curve_edges,
            edges: rim.edges.len() as u32,
            vertices: rim.vertex_owners.len() as u32,
        }
    }
}

#[derive(Default)]
struct Rim {
    edge_of_key: Vec<u32>,
    vertex_of_key: Vec<u32>,
    /// The first and last vertex in the owner's direction, the owner's patch and side, and flags.
    edges: Vec<[u32; 4]>,
    owner_forward: Vec<bool>,
    /// The owner's patch and corner.
    vertex_owners: Vec<u32>,
}

impl Rim {
    /// Gives the patch what no earlier one owns. Returns its side words, splits not yet filled in.
    fn claim(&mut self, id: u32, patch: &Patch) -> [u32; 4] {
        let count = patch.kind.domain() as usize;
        let mut words = [0; 4];
        let mut vertices = [0; 4];
        for corner in 0..count {
            let vertex = &mut self.vertex_of_key[patch.corners[corner] as usize];
            if *vertex == NONE {
                *vertex = self.vertex_owners.len() as u32;
                self.vertex_owners.push(id << 2 | corner as u32);
                words[corner] = OWNS_CORNER;
            }
            vertices[corner] = *vertex;
        }
        for side in 0..count {
            let Side::Whole(used) = patch.sides[side] else { continue };
            if self.edge_of_key[used.key as usize] == NONE {
                self.edge_of_key[used.key as usize] = self.edges.len() as u32;
                let flags = u32::from(patch.kind.is_tree()) * IN_TREE
                    + u32::from(used.smooth) * SMOOTH
                    + u32::from(used.collapsed) * COLLAPSED;
                self.edges.push([
                    vertices[side],
                    vertices[(side + 1) % count],
                    id << 2 | side as u32,
                    flags,
                ]);
                self.owner_forward.push(used.forward);
                words[side] |= OWNS_EDGE;
            }
            words[side] |= self.word(used);
        }
        words
    }

    fn word(&self, used: EdgeUse) -> u32 {
        let edge = self.edge_of_key[used.key as usize];
        edge << SIDE_SHIFT
            | (u32::from(used.forward != self.owner_forward[edge as usize]) * REVERSED)
    }
}
