//! A ring without its points, and the smooth sectors that its sharp edges cut it into.

use super::Mask;
use crate::tables::topology::CAP_SHARP_ABOVE;
use std::f64::consts::{PI, TAU};

/// A float that can be part of a key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bits(u32);

impl From<f32> for Bits {
    fn from(value: f32) -> Self {
        Self(value.to_bits())
    }
}

impl Bits {
    pub fn get(self) -> f32 {
        f32::from_bits(self.0)
    }
}

/// An edge at the ring's centre, and the face after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spoke {
    pub sharpness: Bits,
    pub scalar: Option<Bits>,
    /// Sides of the face; 0 for the last spoke of an open ring.
    pub sides: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct RingTopology {
    /// Counter-clockwise.
    pub spokes: Vec<Spoke>,
    /// Steps for which the centre stays in place whatever the spokes are.
    pub hold: Bits,
    pub convex: bool,
    /// It is on the last level that there can be.
    pub deepest: bool,
}

impl RingTopology {
    pub fn is_open(&self) -> bool {
        self.spokes[self.spokes.len() - 1].sides == 0
    }

    pub fn faces(&self) -> usize {
        self.spokes.len() - usize::from(self.is_open())
    }

    pub fn slots(&self) -> usize {
        1 + self.spokes.iter().map(|spoke| spoke.sides.max(3) - 2).sum::<usize>()
    }

    /// The ring as one sector, whatever semi-sharp edges it has.
    pub fn whole(&self) -> Sector<'_> {
        let slot_after = |slot: &mut usize, spoke: &Spoke| {
            Some(std::mem::replace(slot, *slot + spoke.sides.max(3) - 2))
        };
        Sector {
            topology: self,
            slots: self.spokes.iter().scan(1, slot_after).collect(),
            first: 0,
            faces: self.faces(),
            open: self.is_open(),
            pinned: self.hold.get() > CAP_SHARP_ABOVE,
        }
    }

    /// Collects, in the order of the ring's faces, what `per_face` lists for each smooth sector.
    pub fn by_sector<T>(&self, mut per_face: impl FnMut(&Sector) -> Vec<T>) -> Vec<T> {
        let mut sector = self.whole();
        let mut cuts: Vec<_> =
            (0..self.spokes.len()).filter(|&j| sector.is_sharp(j as isize)).collect();
        if cuts.len() < 2 {
            return per_face(&sector);
        }
        sector.pinned |= cuts.len() > 2;
        sector.open = true;
        if !self.is_open() {
            cuts.push(cuts[0] + self.faces());
        }
        let mut all = Vec::new();
        for cut in cuts.windows(2) {
            (sector.first, sector.faces) = (cut[0], cut[1] - cut[0]);
            all.extend(per_face(&sector));
        }
        all.rotate_right(cuts[0]);
        all
    }
}

/// Faces around the centre p with no sharp edge between them. Face j lies between spokes j and
/// j + 1, whose ends are e(j) and e(j + 1).
pub(crate) struct Sector<'a> {
    pub topology: &'a RingTopology,
    /// The slot of each spoke's end.
    slots: Vec<usize>,
    first: usize,
    pub faces: usize,
    /// Its first and last spokes are sharp, and not the same.
    pub open: bool,
    /// The surface passes through p.
    pub pinned: bool,
}

impl Sector<'_> {
    fn index(&self, j: isize) -> usize {
        (self.first as isize + j).rem_euclid(self.slots.len() as isize) as usize
    }

    pub fn spoke(&self, j: isize) -> Spoke {
        self.topology.spokes[self.index(j)]
    }

    pub fn is_sharp(&self, j: isize) -> bool {
        self.spoke(j).sharpness.get() > CAP_SHARP_ABOVE
    }

    /// Whether the spoke bounds an open sector. A dart's sharp spoke does not.
    pub fn is_border(&self, j: isize) -> bool {
        self.open && (j == 0 || j == self.count())
    }

    pub fn count(&self) -> isize {
        self.faces as isize
    }

    /// The angle between spokes in an even layout.
    pub fn angle(&self) -> f64 {
        (if self.open { PI } else { TAU }) / self.faces as f64
    }

    /// The cosine and sine of spoke j's direction in an even layout.
    pub fn direction(&self, j: isize) -> (f64, f64) {
        let (sin, cos) = (self.angle() * j as f64).sin_cos();
        (cos, sin)
    }

    pub fn p(&self) -> Mask {
        Mask::slot(0)
    }

    pub fn e(&self, j: isize) -> Mask {
        Mask::slot(self.slots[self.index(j)])
    }

    /// The point across face j: a quad's fourth vertex, or the middle of any other face's far side.
    pub fn d(&self, j: isize) -> Mask {
        let far = |step: usize| Mask::slot(self.slots[self.index(j)] + step);
        match self.spoke(j).sides {
            3 => (self.e(j) + self.e(j + 1)) / 2.0,
            4 => far(1),
            _ => (far(1) + far(2)) / 2.0,
        }
    }

    pub fn sum(&self, term: impl Fn(isize) -> Mask) -> Mask {
        (0..self.count()).map(term).sum()
    }

    pub fn each_face<T>(&self, item: impl Fn(isize) -> T) -> Vec<T> {
        (0..self.count()).map(item).collect()
    }

    /// The inner Bézier point of quad j, when p counts `weight` times; 4 is the B-spline's.
    pub fn inner_point(&self, j: isize, weight: f64) -> Mask {
        (weight * self.p() + 2.0 * (self.e(j) + self.e(j + 1)) + self.d(j)) / (weight + 5.0)
    }

    /// The Bézier point next to p on the cubic B-spline of a sharp spoke.
    pub fn crease_point(&self, j: isize) -> Mask {
        (2.0 * self.p() + self.e(j)) / 3.0
    }

    /// The derivative of an open sector's crease curve, along the first spoke.
    pub fn crease_tangent(&self) -> Mask {
        (self.e(0) - self.e(self.count())) / 2.0
    }
}
