//! How a map lies over UV space.

use glam::{UVec2, Vec4};

/// What a map shows past its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The map again.
    #[default]
    Repeat,
    /// The map again, mirrored each time.
    Mirror,
    /// The texels of the nearest edge.
    Clamp,
    /// Zero in every channel.
    Black,
}

/// How a map lies over UV space. By default it fills the unit square and repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// Along u and along v. UDIM tiles never wrap.
    pub wrap: [Wrap; 2],
    /// The map is a set of UDIM tiles, laid side by side in one image.
    pub udim: Option<Udim>,
}

impl Sampling {
    /// A map over the unit square that wraps in these ways.
    pub fn wrapping(along_u: Wrap, along_v: Wrap) -> Self {
        Self { wrap: [along_u, along_v], udim: None }
    }
}

/// The rectangle of UDIM tiles that an image holds. Each tile is a unit square of UV space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Udim {
    /// The UV of the image's bottom left corner: (0, 0) for tile 1001, (1, 0) for tile 1002.
    pub first: UVec2,
    /// The columns and rows of tiles.
    pub count: UVec2,
    /// The linear value outside the rectangle.
    pub fallback: Vec4,
}

impl Udim {
    /// `count` tiles from `first` on, with opaque black around them.
    pub fn new(first: UVec2, count: UVec2) -> Self {
        Self { first, count, fallback: Vec4::W }
    }
}
