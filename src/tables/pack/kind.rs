//! The kinds of hardware patch. Each is one file of `glsl/kinds` and one set of pipelines.

/// The tessellator's domain. The values count the sides that it shares with neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Isoline = 0,
    Triangle = 3,
    Quad = 4,
}

/// Patches are sorted by kind, and the first to use an edge or a vertex owns it. Kinds that are
/// the limit surface therefore come before those that approximate it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    #[default]
    Regular,
    Quartic,
    QuadTree,
    TriangleTree,
    Acc,
    Gregory,
    Perturbed,
    Bicubic,
    Polar,
    Triangle,
    Quadrilateral,
    Pentagon,
    Pn,
    Phong,
    Bezier,
    Rational,
    BezierTriangle,
    Curve,
}

impl Kind {
    /// The name in statistics, and of the kind's shaders.
    pub fn name(self) -> &'static str {
        match self {
            Self::Regular => "regular",
            Self::Quartic => "quartic",
            Self::QuadTree => "quadtree",
            Self::TriangleTree => "triangle_tree",
            Self::Acc => "acc",
            Self::Gregory => "gregory",
            Self::Perturbed => "perturbed",
            Self::Bicubic => "bicubic",
            Self::Polar => "polar",
            Self::Triangle => "p3",
            Self::Quadrilateral => "p4",
            Self::Pentagon => "p5",
            Self::Pn => "pn",
            Self::Phong => "phong",
            Self::Bezier => "bezier",
            Self::Rational => "rational",
            Self::BezierTriangle => "bezier_triangle",
            Self::Curve => "curve",
        }
    }

    pub fn domain(self) -> Domain {
        match self {
            Self::Quartic | Self::TriangleTree | Self::Polar | Self::Triangle | Self::Pentagon => {
                Domain::Triangle
            }
            Self::Pn | Self::Phong | Self::BezierTriangle => Domain::Triangle,
            Self::Curve => Domain::Isoline,
            _ => Domain::Quad,
        }
    }

    /// Vertex shader runs per patch.
    pub fn corners(self) -> u32 {
        match self {
            Self::Pentagon => 5,
            Self::Curve => 1,
            _ => self.domain() as u32,
        }
    }

    /// The degree of the curve along a side. A tree's sides are no single curve, but where it
    /// meets a regular patch they are that patch's.
    pub fn edge_degree(self) -> u32 {
        match self {
            Self::Perturbed => 5,
            Self::Quartic | Self::TriangleTree | Self::Pentagon => 4,
            _ => 3,
        }
    }

    pub fn is_tree(self) -> bool {
        matches!(self, Self::QuadTree | Self::TriangleTree)
    }
}
