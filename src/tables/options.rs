//! What a caller chooses when building tables.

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
        match self {
            Self::Quadtree => "quadtree",
            Self::Fas => "fas",
            Self::Acc => "acc",
            Self::Perturbation => "perturbation",
            Self::Pm => "pm",
            Self::Gregory => "gregory",
            Self::Pn => "pn",
            Self::Phong => "phong",
        }
    }

    /// Whether it draws the limit surface rather than an approximation.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Quadtree | Self::Fas)
    }

    /// Whether it follows the cage's subdivision scheme, rather than curving its triangles.
    pub(crate) fn subdivides(self) -> bool {
        !matches!(self, Self::Pn | Self::Phong)
    }

    /// Whether it can draw a cage of this scheme.
    pub fn supports(self, scheme: Scheme) -> bool {
        self.is_exact() || !self.subdivides() || scheme == Scheme::CatmullClark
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
    /// Enough for half a pixel when the rest pose's diagonal spans 2,000 pixels.
    #[default]
    Auto,
    /// This many levels, up to [`MAX_ISOLATION`](crate::limits::MAX_ISOLATION).
    Levels(u32),
    /// Enough for an error bound of this distance in the rest pose.
    Tolerance(f32),
    /// Enough for every point of a uniform tessellation with this many segments per cage edge.
    Segments(u32),
}

/// Options of [`Tables::new`](crate::Tables::new).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableOptions {
    /// `None` takes the fastest exact method: [`Method::Quadtree`], or [`Method::Fas`] where an
    /// [`Isolation::Tolerance`] is far finer than the faces.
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
