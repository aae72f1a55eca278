//! What a caller chooses when building tables.

use super::methods::Approach;
use crate::Scheme;
use std::fmt;

/// How faces become patches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The exact surface: one patch per face, which descends a tree of polynomial pieces.
    Quadtree,
    /// The exact surface: one patch per piece, smaller and smaller around features.
    Fas,
    /// Loop and Schaefer's bicubic approximation, with separate tangent patches. Catmull-Clark only.
    Acc,
    /// A bicubic plus a biquintic perturbation, tangent-continuous. Catmull-Clark only.
    Perturbation,
    /// Tangent-continuous patches straight from triangles, quads and pentagons. Catmull-Clark only.
    Pm,
    /// Tangent-continuous Gregory patches. Catmull-Clark only.
    Gregory,
    /// Cubic PN triangles through the cage's points, shaped by its normals. Any scheme.
    Pn,
    /// Quadratic Phong tessellation through the cage's points, shaped by its normals. Any scheme.
    Phong,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Quadtree,
        Self::Fas,
        Self::Acc,
        Self::Perturbation,
        Self::Pm,
        Self::Gregory,
        Self::Pn,
        Self::Phong,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.info().name
    }

    /// Whether it draws the limit surface rather than an approximation.
    pub fn is_exact(self) -> bool {
        matches!(self.info().approach, Approach::Trees | Approach::Pieces)
    }

    /// Whether it can draw a cage of this scheme.
    pub fn supports(self, scheme: Scheme) -> bool {
        match self.info().approach {
            Approach::Trees | Approach::Pieces | Approach::Curved(_) => true,
            Approach::OnePatch(_) | Approach::Polygons => scheme == Scheme::CatmullClark,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// How deep features are refined before end caps stand in for the surface.
///
/// The approximating methods refine as little as they can, unless given [`Levels`](Self::Levels).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Isolation {
    /// By topology alone, so the same for any pose: enough for half a pixel while no edge of a cage
    /// of *n* faces spans more than 6,000 / √*n* pixels, or 2,048. A view that needs more gets a
    /// [`Shortfall`](crate::vulkan::Shortfall).
    #[default]
    Auto,
    /// This many levels, up to [`MAX_ISOLATION`](crate::limits::MAX_ISOLATION).
    Levels(u32),
    /// Enough for an error bound of this distance, in any pose whose edges are no longer than the
    /// rest pose's.
    Tolerance(f32),
    /// Enough for every point of a uniform tessellation with this many segments per cage edge.
    Segments(u32),
}

/// Options of [`Tables::new`](crate::Tables::new).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableOptions {
    /// `None` takes the fastest exact method, [`Method::Quadtree`].
    pub method: Option<Method>,
    /// The depth of refinement.
    pub isolation: Isolation,
    /// How far [`Method::Phong`] bulges, from 0 (flat) to 1. Default 0.75.
    pub phong_shape: f32,
}

impl Default for TableOptions {
    fn default() -> Self {
        Self { method: None, isolation: Isolation::default(), phong_shape: 0.75 }
    }
}

impl TableOptions {
    /// Options that name a method and a depth.
    pub fn new(method: Method, isolation: Isolation) -> Self {
        Self { method: Some(method), isolation, ..Self::default() }
    }
}
