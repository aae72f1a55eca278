//! What flags, reports and menus call the library's choices.

use vk_subdiv::scene::UpAxis;
use vk_subdiv::vulkan::{Rate, Shading, Spacing, TextureUse};
use vk_subdiv::{Method, Scheme};

use crate::renderer::Cull;

/// A choice among values with fixed names.
pub trait Named: Copy + PartialEq + Send + Sync + 'static {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)>;

    fn label(self) -> &'static str {
        let found = Self::choices().into_iter().find(|(_, value)| *value == self);
        found.map_or("other", |(name, _)| name)
    }
}

impl Named for Method {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        Self::ALL.iter().map(|&method| (method.name(), method))
    }
}

impl Named for Scheme {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        [("catmark", Self::CatmullClark), ("loop", Self::Loop), ("bilinear", Self::Bilinear)]
    }
}

impl Named for UpAxis {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        [("y", Self::Y), ("z", Self::Z)]
    }
}

impl Named for Spacing {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        [
            ("equal", Self::Equal),
            ("fractional-even", Self::FractionalEven),
            ("fractional-odd", Self::FractionalOdd),
        ]
    }
}

impl Named for Shading {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        [
            ("lit", Self::Lit),
            ("headlight", Self::Headlight),
            ("normals", Self::Normals),
            ("levels", Self::Levels),
            ("patches", Self::Patches),
            ("reflection-lines", Self::ReflectionLines),
        ]
    }
}

impl Named for Cull {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        [("none", Self::None), ("frustum", Self::Frustum), ("back", Self::Back)]
    }
}

/// The uses that displace.
impl Named for TextureUse {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        [
            ("height", Self::Height),
            ("object-vector", Self::ObjectVector),
            ("tangent-vector", Self::TangentVector),
        ]
    }
}

/// A rate as `--rates` spells it.
pub fn rate_label(rate: Rate) -> String {
    match rate {
        Rate::Uniform(segments) => format!("tess={segments}"),
        Rate::EdgePixels(pixels) => format!("edge-pixels={pixels}"),
        Rate::ErrorPixels(pixels) => format!("error-pixels={pixels}"),
        other => format!("{other:?}"),
    }
}
