//! Linear combinations of a ring's points, with the arithmetic to write formulas as printed.

use crate::contract::Corner;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Sub};

/// Weights by ring slot. A slot may occur more than once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mask(Vec<(usize, f64)>);

impl Mask {
    pub fn slot(slot: usize) -> Self {
        Self(vec![(slot, 1.0)])
    }

    fn dense(&self, slots: usize) -> Vec<f32> {
        let mut weights = vec![0.0; slots];
        self.0.iter().for_each(|&(slot, weight)| weights[slot] += weight);
        // What is left of a cosine of 90° would only lengthen the rows.
        weights.iter().map(|&w: &f64| if w.abs() < 1e-13 { 0.0 } else { w as f32 }).collect()
    }
}

impl Add<&Mask> for Mask {
    type Output = Mask;
    fn add(mut self, other: &Mask) -> Mask {
        self.0.extend(&other.0);
        self
    }
}

impl Add for Mask {
    type Output = Mask;
    fn add(self, other: Mask) -> Mask {
        self + &other
    }
}

impl Sub<&Mask> for Mask {
    type Output = Mask;
    fn sub(mut self, other: &Mask) -> Mask {
        self.0.extend(other.0.iter().map(|&(slot, weight)| (slot, -weight)));
        self
    }
}

impl Sub for Mask {
    type Output = Mask;
    fn sub(self, other: Mask) -> Mask {
        self - &other
    }
}

impl Mul<Mask> for f64 {
    type Output = Mask;
    fn mul(self, mut mask: Mask) -> Mask {
        mask.0.iter_mut().for_each(|term| term.1 *= self);
        mask
    }
}

impl Mul<&Mask> for f64 {
    type Output = Mask;
    fn mul(self, mask: &Mask) -> Mask {
        self * mask.clone()
    }
}

impl Div<f64> for Mask {
    type Output = Mask;
    fn div(self, divisor: f64) -> Mask {
        (1.0 / divisor) * self
    }
}

impl Sum for Mask {
    fn sum<I: Iterator<Item = Mask>>(masks: I) -> Mask {
        masks.fold(Mask::default(), Add::add)
    }
}

/// What the vertex shader makes of one corner: a vector for each mask, and three numbers.
pub(crate) struct CornerMasks {
    /// Per mask, a weight for each slot of the ring.
    pub weights: Vec<Vec<f32>>,
    pub constants: [f32; 3],
}

impl CornerMasks {
    pub fn new(slots: usize, corner: impl Corner<Mask>) -> Self {
        let (masks, constants) = corner.into_slots();
        let weights = masks.iter().map(|mask| mask.dense(slots)).collect();
        Self { weights, constants: constants.map(|constant| constant as f32) }
    }
}
