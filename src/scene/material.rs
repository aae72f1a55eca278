//! How the faces of an object look.

use crate::{Image, Sampling, Texels};
use glam::Vec4;
use std::sync::Arc;

/// How a subset looks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Material {
    /// The name in the file.
    pub name: String,
    /// Linear RGBA; it multiplies the colour map. Where a file's colour map cannot be read, this is
    /// the fallback that the file gives for it.
    pub color: Option<Vec4>,
    /// The base colour, with the opacity in its fourth channel.
    pub color_map: Option<Arc<Image>>,
    /// How the colour map lies over the UVs.
    pub color_sampling: Sampling,
    /// Tangent-space normals, green towards +v.
    pub normal_map: Option<Arc<Image>>,
    /// How the normal map lies over the UVs.
    pub normal_sampling: Sampling,
    /// Heights.
    pub height_map: Option<HeightMap>,
    /// The surface is cut away where its opacity, the fourth channel of the colour times that of
    /// the colour map, is below this. Without it the surface is opaque.
    pub cutout: Option<f32>,
}

/// A scalar displacement: the surface moves by `scale` × (height − `midpoint`) along its normal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HeightMap {
    /// Heights, in the first channel.
    pub image: Arc<Image>,
    /// Cage units per unit of height.
    pub scale: f32,
    /// The height that stays on the surface.
    pub midpoint: f32,
    /// How the image lies over the UVs.
    pub sampling: Sampling,
}

impl HeightMap {
    /// The given heights, scale and midpoint.
    pub fn new(image: Arc<Image>, scale: f32, midpoint: f32) -> Self {
        Self { image, scale, midpoint, sampling: Sampling::default() }
    }

    /// Moves the whole surface by `offset`, in cage units.
    pub fn constant(offset: f32) -> Self {
        // One image for all, so that equal offsets make equal materials.
        static ONE: std::sync::LazyLock<Arc<Image>> = std::sync::LazyLock::new(|| {
            Arc::new(Image::new(1, 1, Texels::Grey32(vec![1.0])).expect("one texel fills 1 × 1"))
        });
        Self::new(ONE.clone(), offset, 0.0)
    }
}
