//! How a model is drawn.

use vk_subdiv::ash::vk;
use vk_subdiv::vulkan::{Culling, Rate, Shading, Spacing};
use vk_subdiv::{Method, Scheme};

pub const DEFAULT_ERROR_PIXELS: f32 = 0.5;

/// Any of these but `subdivision` may change from one frame to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// A change takes new [prototypes](super::Prototype).
    pub subdivision: Subdivision,
    pub rate: Rate,
    pub spacing: Spacing,
    /// Multiplies the scale of every displacement.
    pub displacement_gain: f32,
    pub shading: Shading,
    pub wireframe: bool,
    pub cull: Cull,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            subdivision: Subdivision::default(),
            rate: Rate::ErrorPixels(DEFAULT_ERROR_PIXELS),
            spacing: Spacing::Equal,
            displacement_gain: 1.0,
            shading: Shading::Lit,
            wireframe: false,
            cull: Cull::Frustum,
        }
    }
}

/// The choices that go into tables. Each is automatic when left out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Subdivision {
    pub method: Option<Method>,
    pub scheme: Option<Scheme>,
    pub isolation: Option<u32>,
    pub phong_shape: Option<f32>,
}

/// What is left undrawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cull {
    None,
    /// Patches outside the view.
    Frustum,
    /// Those, and patches and triangles that face away.
    Back,
}

impl Cull {
    /// The control shader's part.
    pub fn patches(self) -> Culling {
        match self {
            Self::None => Culling::None,
            Self::Frustum => Culling::Frustum,
            Self::Back => Culling::FrustumAndBackFaces,
        }
    }

    /// The rasteriser's part.
    pub fn triangles(self) -> vk::CullModeFlags {
        if self == Self::Back { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE }
    }
}
