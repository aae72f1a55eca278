//! Room for the tiles of patches that need more segments than the tessellator has.
//!
//! A surface that runs out must be loaded and drawn again, so these estimates are generous.

use vk_subdiv::Cage;
use vk_subdiv::vulkan::{Rate, SurfaceDesc};

use crate::camera::View;

/// A little under the tessellator's 64, since spacing and transitions round up.
const SEGMENTS_PER_TILE: u32 = 60;
/// The library's default room is taken to serve this many rows of pixels per pixel of error.
const DEFAULT_FINENESS: f32 = 720.0 / 0.5;
/// More tiles than this hold billions of triangles.
const MAX_TILES: u32 = 1 << 22;

#[derive(Clone, Copy)]
pub enum Tiles {
    /// A uniform rate gives every instance the same triangles.
    EachInstance(u32),
    /// Under a pixel rate, only the few instances that are large in the picture need tiles.
    TimesDefault(f32),
}

impl Tiles {
    pub fn estimate(cage: &Cage, rate: Rate, view: &View) -> Self {
        let rows = view.size.y as f32;
        match rate {
            Rate::Uniform(segments) if segments > SEGMENTS_PER_TILE => {
                // Counting by corners leaves room for faces that are split into several patches.
                let corners = cage.desc().face_vertices.len() as u32;
                Self::EachInstance(
                    corners.saturating_mul(segments.div_ceil(SEGMENTS_PER_TILE).pow(2)),
                )
            }
            // Triangles grow in number as the error shrinks, and as the square of an edge does.
            Rate::ErrorPixels(pixels) => Self::TimesDefault(rows / pixels / DEFAULT_FINENESS),
            Rate::EdgePixels(pixels) => {
                Self::TimesDefault((rows / pixels / DEFAULT_FINENESS).powi(2))
            }
            _ => Self::TimesDefault(1.0),
        }
    }

    /// For [`SurfaceDesc::max_tiles`].
    pub fn room(self, instances: u32) -> u32 {
        let default = SurfaceDesc::default().max_tiles;
        let wanted = match self {
            Self::EachInstance(tiles) => tiles.saturating_mul(instances),
            Self::TimesDefault(factor) => (factor * default as f32) as u32,
        };
        wanted.clamp(default, MAX_TILES)
    }
}
