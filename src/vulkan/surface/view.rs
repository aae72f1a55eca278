//! What decides a surface's triangles in a view.

use crate::cage::validate;
use crate::contract::{RateKind, SpacingKind};
use crate::limits::MAX_SEGMENTS;
use crate::vulkan::{Camera, Error, Result};
use glam::Mat4;

/// What rounding may leave in the last row of a matrix that was inverted.
const AFFINE_SLACK: f32 = 1e-4;

/// How fine the triangles are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// This many segments per cage edge, rounded up where a split needs it.
    Uniform(u32),
    /// About this many pixels per segment.
    EdgePixels(f32),
    /// Triangles within this many pixels of the surface, graded inside each face. Curvature is
    /// sampled: up to one point in a thousand is further, by less than as much again.
    ErrorPixels(f32),
    /// This many segments per cage edge at one world unit from the eye; half as many at two.
    Distance(f32),
}

impl Default for Rate {
    fn default() -> Self {
        Self::ErrorPixels(0.5)
    }
}

impl Rate {
    pub(super) fn kind_and_amount(self) -> (RateKind, f32) {
        match self {
            Self::Uniform(segments) => (RateKind::Uniform, segments as f32),
            Self::EdgePixels(pixels) => (RateKind::EdgePixels, pixels),
            Self::ErrorPixels(pixels) => (RateKind::ErrorPixels, pixels),
            Self::Distance(segments) => (RateKind::Distance, segments),
        }
    }
}

/// How points are spread along an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spacing {
    /// Evenly. The fewest triangles, but points jump when a count changes.
    #[default]
    Equal,
    /// An even count; new segments grow from nothing.
    FractionalEven,
    /// An odd count; new segments grow from nothing.
    FractionalOdd,
}

impl Spacing {
    pub(super) fn kind(self) -> SpacingKind {
        match self {
            Self::Equal => SpacingKind::Equal,
            Self::FractionalEven => SpacingKind::FractionalEven,
            Self::FractionalOdd => SpacingKind::FractionalOdd,
        }
    }
}

/// One place where a surface is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// An affine map from the cage's space to the world. It may scale unevenly, and mirror.
    pub transform: Mat4,
    /// The same a frame ago, for motion vectors.
    pub previous_transform: Mat4,
}

impl Instance {
    /// The cage's space is the world's.
    pub const IDENTITY: Self = Self::new(Mat4::IDENTITY);

    /// An instance that stood at the same place a frame ago.
    pub const fn new(transform: Mat4) -> Self {
        Self { transform, previous_transform: transform }
    }
}

/// What decides a surface's triangles.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tessellation<'a> {
    /// The view that the rate is measured in. Draws may use others.
    pub camera: Camera,
    /// Default: half a pixel of error.
    pub rate: Rate,
    /// Default: equal.
    pub spacing: Spacing,
    /// Default: one, untransformed.
    pub instances: &'a [Instance],
    /// A map's offset is `scale` × (texel − `midpoint`), in the cage's units. Default 1.
    pub displacement_scale: f32,
    /// Default 0.5.
    pub displacement_midpoint: f32,
    /// For motion vectors: the drawing camera's matrix a frame ago. Default: `camera`'s.
    pub previous_view_projection: Option<Mat4>,
    /// The fewest segments per cage edge for what lies outside the camera's view, such as shadow
    /// casters. [`Rate::Uniform`] ignores it. Default 0: such parts are as coarse as they can be.
    pub unseen_segments: f32,
}

impl Tessellation<'_> {
    /// One instance, within half a pixel of the surface as `camera` sees it.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            rate: Rate::default(),
            spacing: Spacing::default(),
            instances: &[Instance::IDENTITY],
            displacement_scale: 1.0,
            displacement_midpoint: 0.5,
            previous_view_projection: None,
            unseen_segments: 0.0,
        }
    }

    pub(super) fn check(&self, max_instances: u32) -> Result<()> {
        self.camera.check()?;
        let previous = self.previous_view_projection.is_none_or(|matrix| matrix.is_finite());
        Error::unless(previous, "the previous camera's matrix is not finite")?;
        Error::at_most("instances", self.instances.len() as u64, max_instances.into())?;
        let both = |instance: &Instance, holds: fn(&Mat4) -> bool| {
            holds(&instance.transform) && holds(&instance.previous_transform)
        };
        validate::numbers("the transform of instance", self.instances, |instance| {
            both(instance, Mat4::is_finite)
        })?;
        let affine = |matrix: &Mat4| matrix.row(3).truncate().abs().max_element() <= AFFINE_SLACK;
        if let Some(number) = self.instances.iter().position(|instance| !both(instance, affine)) {
            return Err(Error::Invalid(format!(
                "the transform of instance {number} is not affine; is it transposed?"
            )));
        }
        if let Rate::Uniform(segments) = self.rate {
            Error::at_most("segments per edge", segments.into(), MAX_SEGMENTS.into())?;
        }
        let (_, amount) = self.rate.kind_and_amount();
        Error::unless(amount.is_finite() && amount > 0.0, "the rate must be a number above 0")?;
        let floor = (0.0..=MAX_SEGMENTS as f32).contains(&self.unseen_segments);
        Error::unless(floor, "the segments outside the view must be 0 to 496")?;
        Error::unless(
            self.displacement_scale.is_finite() && self.displacement_midpoint.is_finite(),
            "the displacement's scale and midpoint must be finite",
        )
    }
}
