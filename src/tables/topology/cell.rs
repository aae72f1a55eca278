//! Where a refined face lies in its Ptex face.

use crate::Scheme;
use crate::contract::Place;

/// A dyadic square or triangle of one Ptex face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell {
    pub ptex: u32,
    /// The first corner, in units of the cell's side.
    pub origin: [u16; 2],
    /// Halvings of the Ptex face.
    pub depth: u8,
    /// A triangle whose axes run against the Ptex face's.
    pub flipped: bool,
    /// The Ptex face is one corner of a polygon, so its sides are half cage edges.
    pub sub_face: bool,
}

impl Cell {
    pub fn whole(ptex: u32) -> Self {
        Self { ptex, ..Self::default() }
    }

    /// Its own fields of a [`Place`].
    pub fn place(self) -> Place {
        let Self { origin: [u, v], depth, flipped, sub_face, .. } = self;
        let (depth, u, v) = (depth.into(), u.into(), v.into());
        Place { depth, u, v, flipped, sub_face, ..Place::default() }
    }

    /// The part of a non-quad at its `corner`.
    pub fn polygon_child(self, corner: usize) -> Self {
        Self { sub_face: true, ..Self::whole(self.ptex + corner as u32) }
    }

    pub fn quad_child(self, corner: usize) -> Self {
        self.child([[0, 0], [1, 0], [1, 1], [0, 1]][corner])
    }

    /// The triangle at corner 0, 1 or 2, or the middle one for 3.
    pub fn triangle_child(self, which: usize) -> Self {
        let child = self.child([[0, 0], [1, 0], [0, 1], [1, 1]][which]);
        Self { flipped: self.flipped != (which == 3), ..child }
    }

    fn child(self, offset: [u16; 2]) -> Self {
        let step = |axis: usize| match self.flipped {
            true => 2 * self.origin[axis] - offset[axis],
            false => 2 * self.origin[axis] + offset[axis],
        };
        Self { origin: [step(0), step(1)], depth: self.depth + 1, ..self }
    }
}

/// The sides of a scheme's regular face.
pub(crate) fn regular_sides(scheme: Scheme) -> usize {
    if scheme == Scheme::Loop { 3 } else { 4 }
}

/// A regular face is one Ptex face, and any other is one for each corner.
pub(crate) fn ptex_face_count(scheme: Scheme, sides: u32) -> u32 {
    if sides as usize == regular_sides(scheme) { 1 } else { sides }
}
