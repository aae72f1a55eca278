//! Where things lie in a surface's two buffers: texels of *state*, and words of *work*.

use super::SurfaceDesc;
use crate::tables::Outline;
use crate::vulkan::shaders::DisplacementKind;
use crate::vulkan::texture::DETAIL_TEXELS;
use bytemuck::{Pod, Zeroable};

/// Texels of each record; see `measure.glsl`, `motion.glsl` and `instance.glsl`.
const MEASURE_TEXELS: u64 = 5;
const MOTION_TEXELS: u64 = 32;
const INSTANCE_TEXELS: u64 = 9;

/// The start of the work buffer. Mirrors the `*_WORD` constants of `params.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct WorkHeader {
    /// A `VkDrawIndirectCommand` with an instance per tile.
    pub draw_tiles: [u32; 4],
    /// A `VkDispatchIndirectCommand`, whose z stays 0 unless a patch may need tiles.
    pub list_tiles: [u32; 3],
    pub demand: Demand,
}

/// What a view asked for, whether or not it got it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Demand {
    pub tiles_wanted: u32,
    /// Not 0 if a patch in view wanted more than the most segments.
    pub capped: u32,
}

/// Mirrors `StateLayout` in `params.glsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct StateLayout {
    pub cage_points: u32,
    pub patch_count: u32,
    pub edge_count: u32,
    pub vertex_count: u32,
    pub rim_points: u32,
    pub rim_tangents: u32,
    pub measures: u32,
    pub motion: u32,
    pub instances: u32,
    pub detail: u32,
    pub direction_words: u32,
    pub need_words: u32,
    pub need_stride: u32,
    pub tile_words: u32,
    pub tile_capacity: u32,
    pub unused: u32,
}
const _: () = assert!(size_of::<StateLayout>() == 64);

pub(super) struct Sizes {
    pub state_texels: u64,
    pub work_words: u64,
}

impl StateLayout {
    /// The offsets are right only if the sizes fit 32 bits, which making the views checks.
    pub fn new(
        outline: &Outline,
        desc: &SurfaceDesc,
        displacement: DisplacementKind,
    ) -> (Self, Sizes) {
        let [patches, edges] = [outline.patches, outline.rim_edges].map(u64::from);
        let displaced = u64::from(displacement != DisplacementKind::None);
        // A tree's edge has inner nodes only to hold directions of displacement.
        let with_nodes = if displaced == 1 { edges } else { outline.curve_edges.into() };
        let rim = u64::from(outline.rim_vertices) + with_nodes * u64::from(outline.edge_degree - 1);
        let tangents = u64::from(displacement as u32 >= DisplacementKind::TangentVector as u32);
        let need_stride = edges + (1 + displaced) * patches;
        let instances = u64::from(desc.max_instances);

        let mut sizes = Sizes {
            state_texels: outline.points.into(),
            work_words: size_of::<WorkHeader>() as u64 / 4,
        };
        let take = |end: &mut u64, count: u64| std::mem::replace(end, *end + count) as u32;
        let (texels, words) = (&mut sizes.state_texels, &mut sizes.work_words);
        let layout = Self {
            cage_points: outline.cage_points,
            patch_count: outline.patches,
            edge_count: outline.rim_edges,
            vertex_count: outline.rim_vertices,
            rim_points: take(texels, rim),
            rim_tangents: take(texels, tangents * rim),
            measures: take(texels, MEASURE_TEXELS * patches),
            motion: take(texels, u64::from(desc.motion) * MOTION_TEXELS * patches),
            instances: take(texels, INSTANCE_TEXELS * instances),
            detail: take(texels, displaced * DETAIL_TEXELS),
            direction_words: take(words, displaced * 3 * rim),
            need_words: take(words, need_stride * instances),
            need_stride: need_stride as u32,
            tile_words: take(words, 2 * u64::from(desc.max_tiles)),
            tile_capacity: desc.max_tiles,
            unused: 0,
        };
        (layout, sizes)
    }
}
