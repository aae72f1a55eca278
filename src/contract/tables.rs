//! The records of a topology's tables. A *texel* is four words.

use crate::limits::{
    MAX_CURVE_LEVELS, MAX_ISOLATION, MAX_JOINTS, MAX_MORPH_TARGETS, MAX_TABLE_BYTES, MAX_VALENCE,
};
use glam::UVec4;

contract! {
    constants {
        /// A `PatchHeader`, then a `SideWord` for each side.
        PATCH_TEXELS: u32 = 2;
        /// Four rows of four points.
        LEAF_INDEX_TEXELS: u32 = 4;
        /// A B-spline's *basis* has this many bits for each side: its whole sharpness up to
        /// `SHARPEST_DIRECT`, or `INFINITE_SIDE`.
        SHARPNESS_BITS: u32 = 3;
        SHARPEST_DIRECT: u32 = 5;
        INFINITE_SIDE: u32 = (1 << SHARPNESS_BITS) - 1;
        /// An end cap's error is stored as a share of its longest side, in units of one over this.
        CAP_ERROR_UNITS: u32 = 4096;
        /// Of an error bound, what an end cap's own error may take.
        CAP_SHARE: f32 = 0.5;
        /// Bounds on loops over tables. Sound tables stay within them; they end a loop over tables
        /// whose upload was never submitted.
        DEEPEST_LEAF: u32 = MAX_ISOLATION;
        MOST_LEAVES: u32 = LeafLink::MOST.ordinal;
        MOST_SPOKES: u32 = 2 * MAX_VALENCE as u32;
        MOST_RING_GROUPS: u32 = MAX_VALENCE as u32;
        MOST_RIG_TEXELS: u32 = (MAX_JOINTS + MAX_MORPH_TARGETS) as u32;
        /// A `CurveDetail` at a curve's end.
        CURVE_END: u32 = CurveDetail::MOST.end;
        /// UVs are channel 0, and the attributes follow.
        UV_CHANNEL: u32 = 0;
        FIRST_ATTRIBUTE_CHANNEL: u32 = 1;
    }
    codes {
        /// How a channel of UVs or attributes is evaluated.
        Basis {
            Absent,
            /// Four corner values per Ptex face.
            Linear,
            QuadTree,
            TriangleTree,
        }
        /// A corner's share of a Bézier net. Only a quartic has `Middle`, on the side ahead.
        NetSlot { Position, Ahead, Behind, Inner, Middle }
    }
    words {
        /// Where a patch lies in its Ptex face, or a leaf in its tree.
        Place {
            /// Halvings of the whole.
            depth: u32 = 4,
            /// The first corner, in units of the cell's side.
            u: u32 = 11,
            v: u32 = 11,
            /// A triangle whose axes run against the whole's.
            flipped: bool = 1,
            /// The Ptex face is one corner of a polygon, so its sides are half cage edges.
            sub_face: bool = 1,
            /// The patch covers parts of several Ptex faces; see `RingDetail`.
            polygon: bool = 1,
            triangle: bool = 1,
            tree: bool = 1,
        }
        /// `PatchHeader::detail` of a kind whose corners come from rings.
        RingDetail {
            /// The corner at a polar patch's pole.
            pole: u32 = 2,
            /// The sides of a polygon, and which of a pentagon's sectors the patch is.
            polygon_sides: u32 = 3,
            sector: u32 = 3,
            /// Not 0 if the patch is an end cap of the exact surface.
            cap_error: u32 = 12,
        }
        /// `PatchHeader::detail` of a patch that the caller gave.
        ExplicitDetail {
            /// A bit for each side that is one point.
            collapsed: u32 = 4,
            /// The texel of a rational patch's first weights.
            weights: u32 = 28,
        }
        /// `PatchHeader::detail` of a piece of a curve: its ends along the curve, from 0 to the most.
        CurveDetail { start: u32 = 16, end: u32 = 16 }
        /// Side s of a patch runs from corner s to the next.
        SideWord {
            /// It runs against its edge.
            reversed: bool = 1,
            /// A transition: `target` is a texel with the words of its two halves.
            split: bool = 1,
            owns_edge: bool = 1,
            owns_corner: bool = 1,
            /// The edge.
            target: u32 = 28,
        }
        /// The patch that owns a vertex or an edge, and its corner or side there.
        Owner { corner: u32 = 2, id: u32 = 30 }
        EdgeFlags {
            /// The owner is a tree, so no single curve describes the edge.
            in_tree: bool = 1,
            is_smooth: bool = 1,
            /// All of it is one vertex.
            is_collapsed: bool = 1,
        }
        /// A tree's node is a texel of four links. This is one to another node.
        NodeLink {
            /// From the node that holds the link; for a root, from the start of the tables.
            offset: u32 = 31,
            is_leaf: bool = 1,
        }
        /// A link to a leaf.
        LeafLink {
            /// Its place among the tree's leaves.
            ordinal: u32 = 18,
            /// A B-spline's basis, or an end cap's error.
            detail: u32 = 4 * SHARPNESS_BITS,
            is_cap: bool = 1,
            is_leaf: bool = 1,
        }
    }
    records {
        /// Where each table starts, in texels unless it says words.
        TableLayout {
            patches: u32,
            edges: u32,
            vertex_owner_words: u32,
            ptex_face_words: u32,
            /// A row's word is where its indices start within its block of rows, above where its
            /// weights start. The widths differ from table to table.
            row_words: u32,
            row_indices: u32,
            row_weights: u32,
            rest_points: u32,
            row_block_words: u32,
            /// log2 of the rows in a block.
            row_block_bits: u32,
            row_weight_bits: u32,
            unused: u32,
            /// Per channel: its Ptex faces' records, and its values.
            channel_records: UVec4,
            channel_values: UVec4,
        }
        PatchHeader {
            ptex: u32,
            /// A `Place`.
            place: u32,
            /// Where the kind's corners or points start, or a tree's root link.
            source: u32,
            /// The kind's `...Detail`, a regular patch's basis, the bits of Phong's shape, or
            /// where a tree's leaves start.
            detail: u32,
        }
        /// An edge runs in its owner's direction.
        EdgeRecord {
            first_vertex: u32,
            last_vertex: u32,
            /// An `Owner`.
            owner: u32,
            /// `EdgeFlags`.
            flags: u32,
        }
        /// One corner of a patch that is made from rings.
        CornerRecord {
            /// Where the ring's points start; the first is the centre.
            ring: u32,
            /// Of four points each.
            groups: u32,
            /// A texel of constants, then for each group a texel per mask.
            weights: u32,
            unused: u32,
        }
        /// A leaf in its plan's list. The list is sorted by quadrant, and lies before a texel with
        /// each quadrant's end in it, which lies before the root.
        LeafEntry {
            /// A `LeafLink`.
            link: u32,
            /// A `Place`.
            place: u32,
            unused: u32,
            also_unused: u32,
        }
    }
}

// The public limits fit their fields.
const _: () = {
    let texels = (MAX_TABLE_BYTES / 16) as u32;
    assert!(MAX_ISOLATION <= Place::MOST.depth && MAX_CURVE_LEVELS <= Place::MOST.depth);
    // A flipped triangle's origin can lie on the far side.
    assert!(1 << MAX_ISOLATION <= Place::MOST.u && 1 << MAX_ISOLATION <= Place::MOST.v);
    assert!(texels <= SideWord::MOST.target && texels <= ExplicitDetail::MOST.weights);
    assert!(texels <= NodeLink::MOST.offset && texels / PATCH_TEXELS <= Owner::MOST.id);
    // Features lie on a face's sides, and give a tree under 16 leaves for each finest step there.
    assert!((4 * 16) << MAX_ISOLATION <= LeafLink::MOST.ordinal);
    assert!(SHARPEST_DIRECT < INFINITE_SIDE);
};
