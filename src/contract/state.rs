//! What each pose and view leaves in a surface's two buffers: texels of *state*, words of *work*.

use super::PATCH_TEXELS;
use crate::limits::{MAX_INSTANCES, MAX_SEGMENTS, MAX_TABLE_BYTES};
use glam::{Mat4, Vec2, Vec4};

contract! {
    constants {
        /// What every Vulkan tessellator can do.
        HARDWARE_SEGMENTS: u32 = 64;
        /// Two halves of this many segments fit one side, in any spacing.
        ALWAYS_FITS: u32 = HARDWARE_SEGMENTS / 2 - 1;
        /// A tile of a graded grid has this many cells a side, which with two of padding leaves
        /// each of its sides room for twice as many points.
        GRADED_TILE_SEGMENTS: u32 = HARDWARE_SEGMENTS / 2 - 2;
        MOST_TILES_ACROSS: u32 = TilePatch::MOST.columns;
        /// A *need* is a number of segments in fixed point, with this as one.
        ONE_SEGMENT: u32 = 64;
        MAX_NEED: u32 = MAX_SEGMENTS * ONE_SEGMENT;

        /// Per patch: its bounding sphere, a `Measure`, and its `Summary` along u and v.
        MEASURE_TEXELS: u32 = 3;
        /// Per patch: 4 × 4 positions, each with its step since the pose before.
        MOTION_TEXELS: u32 = 32;
        /// Per instance, three matrices of three rows each, at these offsets.
        INSTANCE_TEXELS: u32 = 9;
        TO_WORLD: u32 = 0;
        TO_PREVIOUS_WORLD: u32 = 3;
        /// The inverse transpose; its rows' w hold the inverse's translation.
        NORMALS_TO_WORLD: u32 = 6;
        /// A displacement map's roughness is known on a grid of this many cells a side, for this
        /// many mips.
        DETAIL_CELLS: u32 = 16;
        DETAIL_MIPS: u32 = 16;
        DETAIL_TEXELS: u32 = DETAIL_CELLS * DETAIL_CELLS * DETAIL_MIPS / 4;

        /// A patch that is being graded has a *slot*. For each half of each side, that holds a
        /// profile in the state and a `ProfileLink` in the work.
        SLOT_HALVES: u32 = 8;
        HALF_PROFILE_TEXELS: u32 = 2;
        /// Per instance, each edge and patch has its need, then where its knots are listed or 0.
        NEED_WORDS: u32 = 2;
        /// Per node of the rim: the sum of its patches' normals.
        DIRECTION_WORDS: u32 = 3;
        /// A list's counter stops here.
        MOST_COUNTED: u32 = 1 << 30;
        /// A `TilePatch` and a `TilePlace`.
        TILE_WORDS: u32 = 2;
        /// A patch, an instance, and the share of the error bound that its curvature may use.
        GRADE_JOB_WORDS: u32 = 3;

        /// Invocations in a work group of every kernel.
        GROUP_SIZE: u32 = 64;
        /// The work opens with an indirect draw of tiles for patches of 3, 4 and 5 corners.
        FEWEST_CORNERS: u32 = 3;
        TILE_DRAWS: u32 = 3;
        DRAW_WORDS: u32 = 4;
        DRAW_INSTANCES_WORD: u32 = 1;
        /// Three indirect dispatches follow.
        DISPATCH_WORDS: u32 = 3;
        GRADE_DISPATCH_WORD: u32 = TILE_DRAWS * DRAW_WORDS;
        EDGE_DISPATCH_WORD: u32 = GRADE_DISPATCH_WORD + DISPATCH_WORDS;
        TILE_DISPATCH_WORD: u32 = EDGE_DISPATCH_WORD + DISPATCH_WORDS;
        DISPATCH_Z_WORD: u32 = 2;
        /// Then the counters of the lists.
        GRADE_JOBS_WORD: u32 = TILE_DISPATCH_WORD + DISPATCH_WORDS;
        EDGE_JOBS_WORD: u32 = GRADE_JOBS_WORD + 1;
        KNOTS_USED_WORD: u32 = EDGE_JOBS_WORD + 1;
        /// Then the `Demand`.
        DEMAND_WORD: u32 = KNOTS_USED_WORD + 1;
        TILES_WANTED_WORD: u32 = DEMAND_WORD + std::mem::offset_of!(Demand, tiles_wanted) as u32 / 4;
        CAPPED_WORD: u32 = DEMAND_WORD + std::mem::offset_of!(Demand, capped) as u32 / 4;
        LEVELS_MISSING_WORD: u32 = DEMAND_WORD + std::mem::offset_of!(Demand, levels_missing) as u32 / 4;
        OUT_OF_LEVELS_WORD: u32 = DEMAND_WORD + std::mem::offset_of!(Demand, out_of_levels) as u32 / 4;
        WORK_HEADER_WORDS: u32 = DEMAND_WORD + size_of::<Demand>() as u32 / 4;
    }
    codes {
        /// The public `Rate`, without its amount.
        RateKind { Uniform, EdgePixels, ErrorPixels, Distance }
        /// The public `Spacing`.
        SpacingKind { Equal, FractionalEven, FractionalOdd }
    }
    words {
        /// What a patch needs inside.
        InnerNeeds { u: u32 = 16, v: u32 = 16 }
        /// Where the points of an edge, or of one axis of a patch, lie.
        Knots {
            /// Of segments.
            count: u32 = 9,
            listed: bool = 1,
            /// The inner knots' place in the list, or else a segment's length in units of 2⁻²².
            source: u32 = 22,
        }
        /// A side that has asked something of an edge. They form a chain, which 0 ends.
        ProfileLink {
            in_use: bool = 1,
            /// The side runs against the edge.
            reversed: bool = 1,
            /// The edge is only the side's first or `second` half.
            split: bool = 1,
            second: bool = 1,
            side: u32 = 2,
            slot: u32 = 20,
        }
        /// A tile's patch, and how many tiles that has along u.
        TilePatch { id: u32 = 27, columns: u32 = 5 }
        /// The rest of a tile.
        TilePlace { instance: u32 = 16, rows: u32 = 5, column: u32 = 5, row: u32 = 5 }
        /// From the control to the evaluation shader: the instance.
        DrawnInstance { instance: u32 = 16, mirrored: bool = 1 }
        /// From the control to the evaluation shader: a tile's cells along one axis.
        TileSpan {
            first: u32 = 9,
            cells: u32 = 7,
            /// The first cell that is drawn has no width.
            padded: bool = 1,
            /// With padding.
            drawn: u32 = 7,
        }
        /// From the control to the evaluation shader: a tile's side.
        TileSide {
            /// Its first corner is this point of the patch's side.
            first_point: u32 = 10,
            patch_side: u32 = 2,
            starts_on_rim: bool = 1,
            follows_rim: bool = 1,
            /// The tessellator's segments along it.
            slots: u32 = 7,
        }
    }
    records {
        /// What a view asked for, whether or not it got it.
        Demand {
            tiles_wanted: u32,
            /// Not 0 if a patch in view wanted more than the most segments.
            capped: u32,
            /// How often the worst end cap in view must halve its error.
            levels_missing: u32,
            /// Not 0 if an end cap in view is too far off, and at the deepest level already.
            out_of_levels: u32,
        }
        /// What a pose leaves of a patch, beside its sphere.
        Measure {
            /// As two halves: along u and v, in radii.
            lengths: u32,
            /// As four bytes: the normals' axis, and their half angle in right angles.
            cone: u32,
            /// As two halves: the roots of the worst errors, in radii, of an end cap that could be
            /// refined, and of one at the deepest level.
            cap_errors: u32,
            /// A float: a triangle patch's error as one flat triangle, in radii.
            flat_error: u32,
        }
        /// Counts, and where things start: in texels of state, or words of work where it says so.
        StateLayout {
            cage_points: u32,
            patch_count: u32,
            edge_count: u32,
            vertex_count: u32,
            rim_points: u32,
            rim_tangents: u32,
            measures: u32,
            motion: u32,
            instances: u32,
            detail: u32,
            profiles: u32,
            slot_capacity: u32,
            direction_words: u32,
            need_words: u32,
            need_stride: u32,
            tile_words: u32,
            tile_capacity: u32,
            grade_job_words: u32,
            link_words: u32,
            edge_job_words: u32,
            knot_words: u32,
            knot_capacity: u32,
            unused: u32,
            also_unused: u32,
        }
        /// The public `Tessellation`.
        ViewParams {
            view_projection: Mat4,
            previous_view_projection: Mat4,
            eye: Vec4,
            half_viewport: Vec2,
            /// Clip-space w at the near plane.
            near_w: f32,
            amount: f32,
            /// A `RateKind` and a `SpacingKind`.
            rate: u32,
            spacing: u32,
            displacement_scale: f32,
            displacement_midpoint: f32,
            /// No point is displaced further than this.
            displacement_reach: f32,
            /// 1 if the pose is this frame's, else 0.
            moved: f32,
            unseen_segments: f32,
            instances: u32,
        }
    }
}

// The public limits fit their fields.
const _: () = {
    // A fractional spacing rounds up by at most two.
    let count = MAX_SEGMENTS + 2;
    assert!(MAX_NEED <= InnerNeeds::MOST.u && count <= Knots::MOST.count);
    assert!(count <= TileSpan::MOST.first && 2 * count <= TileSide::MOST.first_point);
    assert!(HARDWARE_SEGMENTS <= TileSpan::MOST.drawn && HARDWARE_SEGMENTS <= TileSide::MOST.slots);
    assert!((2 * count).div_ceil(HARDWARE_SEGMENTS) <= TilePatch::MOST.columns);
    assert!(count.div_ceil(GRADED_TILE_SEGMENTS) <= TilePlace::MOST.rows);
    assert!(MAX_INSTANCES <= TilePlace::MOST.instance);
    assert!(MAX_INSTANCES <= DrawnInstance::MOST.instance);
    assert!((MAX_TABLE_BYTES / 16) as u32 / PATCH_TEXELS <= TilePatch::MOST.id);
};
