//! Where things lie in a surface's two buffers: texels of *state*, and words of *work*.

use super::SurfaceDesc;
use crate::Primitive;
use crate::contract::{
    DETAIL_TEXELS, DIRECTION_WORDS, DisplacementKind, GRADE_JOB_WORDS, GROUP_SIZE,
    HALF_PROFILE_TEXELS, INSTANCE_TEXELS, Knots, MEASURE_TEXELS, MOTION_TEXELS, NEED_WORDS,
    ProfileLink, SLOT_HALVES, StateLayout, TILE_WORDS, WORK_HEADER_WORDS,
};
use crate::limits::MAX_SEGMENTS;
use crate::tables::TableInfo;

/// So many patches can be graded in one view, which is millions of triangles. The rest get even
/// grids that keep the bound too. A host with room for more tiles gets more slots as well.
const LEAST_SLOTS: u64 = 1 << 15;
const SLOTS_PER_TILE: u64 = 8;
/// The slots' edges are listed for one dispatch along x, where Vulkan guarantees 65,535 groups.
const MOST_SLOTS: u64 = (65_535 * GROUP_SIZE / SLOT_HALVES) as u64;
const _: () = assert!(MOST_SLOTS <= ProfileLink::MOST.slot as u64);
/// Knots have room for this many triangles for each tile of room, and for this many at least.
const TRIANGLES_PER_TILE: u64 = 512;
const LEAST_TRIANGLES: u64 = 1 << 20;

pub(super) struct Sizes {
    pub state_texels: u64,
    pub work_words: u64,
}

/// An n × n grid has 2 n² triangles, and lists 4 n knots with its share of its edges'.
fn knot_capacity(slots: u64, max_tiles: u32) -> u64 {
    let triangles = (TRIANGLES_PER_TILE * u64::from(max_tiles)).max(LEAST_TRIANGLES);
    // An open patch has all four edges to itself.
    let all = 6 * u64::from(MAX_SEGMENTS + 2) * slots;
    (4 * (triangles * slots / 2).isqrt()).min(all).min(Knots::MOST.source.into())
}

/// The offsets are right only if the sizes fit 32 bits, which making the views checks.
pub(super) fn lay_out(
    info: &TableInfo,
    desc: &SurfaceDesc,
    displacement: DisplacementKind,
) -> (StateLayout, Sizes) {
    let [patches, edges, instances] =
        [info.patches, info.rim_edges, desc.max_instances].map(u64::from);
    let displaced = u64::from(displacement != DisplacementKind::None);
    // A tree's edge has inner nodes only to hold directions of displacement.
    let with_nodes = if displaced == 1 { edges } else { info.curve_edges.into() };
    let rim = u64::from(info.rim_vertices) + with_nodes * u64::from(info.edge_degree - 1);
    let tangents =
        matches!(displacement, DisplacementKind::TangentVector | DisplacementKind::Custom);
    let need_stride = u64::from(NEED_WORDS) * (edges + patches) + displaced * patches;
    let room = (SLOTS_PER_TILE * u64::from(desc.max_tiles)).clamp(LEAST_SLOTS, MOST_SLOTS);
    let slots =
        if info.primitive() == Primitive::Lines { 0 } else { room.min(patches * instances) };
    let halves = u64::from(SLOT_HALVES) * slots;
    let knots = knot_capacity(slots, desc.max_tiles);

    let mut sizes =
        Sizes { state_texels: info.points.into(), work_words: WORK_HEADER_WORDS.into() };
    let take = |end: &mut u64, each: u32, count: u64| {
        std::mem::replace(end, *end + u64::from(each) * count) as u32
    };
    let (texels, words) = (&mut sizes.state_texels, &mut sizes.work_words);
    let layout = StateLayout {
        cage_points: info.cage_points,
        patch_count: info.patches,
        edge_count: info.rim_edges,
        vertex_count: info.rim_vertices,
        rim_points: take(texels, 1, rim),
        rim_tangents: take(texels, tangents.into(), rim),
        measures: take(texels, MEASURE_TEXELS, patches),
        motion: take(texels, MOTION_TEXELS, u64::from(desc.motion) * patches),
        instances: take(texels, INSTANCE_TEXELS, instances),
        detail: take(texels, DETAIL_TEXELS, displaced),
        profiles: take(texels, HALF_PROFILE_TEXELS, halves),
        slot_capacity: slots as u32,
        direction_words: take(words, DIRECTION_WORDS, displaced * rim),
        need_words: take(words, 1, need_stride * instances),
        need_stride: need_stride as u32,
        tile_words: take(words, TILE_WORDS, desc.max_tiles.into()),
        tile_capacity: desc.max_tiles,
        grade_job_words: take(words, GRADE_JOB_WORDS, slots),
        link_words: take(words, 1, halves),
        edge_job_words: take(words, 1, halves.min(edges * instances)),
        knot_words: take(words, 1, knots),
        knot_capacity: knots as u32,
        ..StateLayout::default()
    };
    (layout, sizes)
}
