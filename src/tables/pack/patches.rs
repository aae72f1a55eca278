//! Patches and their *rim*: the edges and vertices that they share, each with one owner.
//!
//! Only the owner computes a rim element's position, once per pose, and every patch that touches
//! it reads that. This is what makes the surface watertight to the bit.

use super::Packer;
use crate::contract::{Domain, EdgeFlags, EdgeRecord, Kind, Owner, PatchHeader, Place, SideWord};
use crate::tables::topology::{Cell, NONE};
use std::ops::Range;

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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    pub kind: Kind,
    /// As in [`PatchHeader`].
    pub source: u32,
    pub detail: u32,
    /// The cage face.
    pub face: u32,
    pub cell: Cell,
    /// It covers parts of several Ptex faces: a whole triangle, or a pentagon's sector.
    pub polygon: bool,
    /// Keys below [`PatchList::vertex_keys`]. Side s runs from corner s to the next.
    pub corners: [u32; 4],
    pub sides: [Side; 4],
}

impl Patch {
    /// One with no data and no neighbours yet.
    pub fn new(kind: Kind, face: u32, cell: Cell) -> Self {
        let (corners, sides) = Default::default();
        Self { kind, source: 0, detail: 0, face, cell, polygon: false, corners, sides }
    }

    fn header(&self, packer: &mut Packer) -> PatchHeader {
        let Self { kind, source, detail, cell, polygon, .. } = *self;
        let (triangle, tree) = (kind.domain() == Domain::Triangle, kind.info().is_tree);
        let place = packer.word(Place { polygon, triangle, tree, ..cell.place() });
        PatchHeader { ptex: cell.ptex, place, source, detail }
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
            (patch.kind, subset(patch), if patch.kind.info().is_tree { patch.source } else { 0 })
        });

        let mut rim = Rim {
            edge_of_key: vec![NONE; self.edge_keys as usize],
            vertex_of_key: vec![NONE; self.vertex_keys as usize],
            ..Rim::default()
        };
        let sides: Vec<_> =
            (0..).zip(&order).map(|(id, patch)| rim.claim(id, patch, packer)).collect();
        let mut records = Vec::with_capacity(order.len());
        for (patch, mut words) in order.iter().zip(sides) {
            for (side, word) in patch.sides.iter().zip(&mut words).take(patch.kind.domain().sides())
            {
                if let Side::Split(halves) = *side {
                    let [first, second] = halves.map(|half| packer.word(rim.word(half)));
                    (word.split, word.target) = (true, packer.texels([[first, second, 0, 0]]));
                }
            }
            records
                .push([bytemuck::cast(patch.header(packer)), words.map(|word| packer.word(word))]);
        }
        packer.layout.patches = packer.texels(records.into_iter().flatten());
        packer.layout.edges = packer.texels(rim.edges.iter().copied().map(bytemuck::cast));
        packer.layout.vertex_owner_words = packer.words(&rim.vertex_owners);

        let mut batches: Vec<Batch> = Vec::new();
        for run in order.chunk_by(|a, b| (a.kind, subset(a)) == (b.kind, subset(b))) {
            let start = batches.last().map_or(0, |batch| batch.patches.end);
            let patches = start..start + run.len() as u32;
            batches.push(Batch { kind: run[0].kind, subset: subset(run[0]), patches });
        }
        Packed {
            batches,
            curve_edges: rim.curve_edges,
            edges: rim.edges.len() as u32,
            vertices: rim.vertex_owners.len() as u32,
        }
    }
}

#[derive(Default)]
struct Rim {
    edge_of_key: Vec<u32>,
    vertex_of_key: Vec<u32>,
    edges: Vec<EdgeRecord>,
    /// One past the last edge that no tree owns.
    curve_edges: u32,
    owner_forward: Vec<bool>,
    /// Each an [`Owner`].
    vertex_owners: Vec<u32>,
}

impl Rim {
    /// Gives the patch what no earlier one owns. Returns its side words, splits not yet filled in.
    fn claim(&mut self, id: u32, patch: &Patch, packer: &mut Packer) -> [SideWord; 4] {
        let (count, in_tree) = (patch.kind.domain().sides(), patch.kind.info().is_tree);
        let mut words = [SideWord::default(); 4];
        let mut vertices = [0; 4];
        for corner in 0..count {
            let vertex = &mut self.vertex_of_key[patch.corners[corner] as usize];
            if *vertex == NONE {
                *vertex = self.vertex_owners.len() as u32;
                self.vertex_owners.push(packer.word(Owner { id, corner: corner as u32 }));
                words[corner].owns_corner = true;
            }
            vertices[corner] = *vertex;
        }
        for side in 0..count {
            let Side::Whole(used) = patch.sides[side] else { continue };
            let owns_edge = self.edge_of_key[used.key as usize] == NONE;
            if owns_edge {
                self.edge_of_key[used.key as usize] = self.edges.len() as u32;
                let flags =
                    EdgeFlags { in_tree, is_smooth: used.smooth, is_collapsed: used.collapsed };
                self.edges.push(EdgeRecord {
                    first_vertex: vertices[side],
                    last_vertex: vertices[(side + 1) % count],
                    owner: packer.word(Owner { id, corner: side as u32 }),
                    flags: packer.word(flags),
                });
                self.owner_forward.push(used.forward);
                if !in_tree {
                    self.curve_edges = self.edges.len() as u32;
                }
            }
            words[side] =
                SideWord { owns_edge, owns_corner: words[side].owns_corner, ..self.word(used) };
        }
        words
    }

    fn word(&self, used: EdgeUse) -> SideWord {
        let target = self.edge_of_key[used.key as usize];
        let reversed = used.forward != self.owner_forward[target as usize];
        SideWord { target, reversed, ..SideWord::default() }
    }
}
