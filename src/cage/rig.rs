//! Morph targets and skin weights: what lets the GPU pose a cage from a few numbers.

use super::{CageError, validate};
use crate::limits::{MAX_JOINTS, MAX_MORPH_TARGETS};
use glam::Vec3;

/// Offsets that a weight adds to the rest pose.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MorphTarget {
    /// The points that move.
    pub points: Vec<u32>,
    /// How far each of them moves at weight 1.
    pub offsets: Vec<Vec3>,
}

impl MorphTarget {
    /// A target that moves each of `points` by its offset.
    pub fn new(points: Vec<u32>, offsets: Vec<Vec3>) -> Self {
        Self { points, offsets }
    }
}

/// Linear-blend skin weights, the same number for every point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Joints {
    /// How many matrices a pose has.
    pub count: u32,
    /// Influences per point.
    pub per_point: u32,
    /// `per_point` joint numbers for each point.
    pub indices: Vec<u32>,
    /// A weight for each index. They are normalised; a point whose weights are all 0 stays put.
    pub weights: Vec<f32>,
}

impl Joints {
    /// A skin of `count` joints, with `per_point` indices and weights for each point.
    pub fn new(count: u32, per_point: u32, indices: Vec<u32>, weights: Vec<f32>) -> Self {
        Self { count, per_point, indices, weights }
    }
}

/// How a cage deforms: morph targets first, then the skin.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rig {
    /// The morph targets.
    pub morph_targets: Vec<MorphTarget>,
    /// The skin.
    pub joints: Option<Joints>,
}

impl Rig {
    /// Checks the rig against a cage of `point_count` points.
    ///
    /// # Errors
    /// The first element that is out of range, not finite or past a [limit](crate::limits).
    pub fn validate(&self, point_count: usize) -> Result<(), CageError> {
        let targets = &self.morph_targets;
        validate::at_most("morph targets", targets.len(), MAX_MORPH_TARGETS)?;
        for target in targets {
            validate::length("morph offsets", target.offsets.len(), target.points.len())?;
        }
        let finite = |target: &MorphTarget| target.offsets.iter().all(validate::is_coordinate);
        validate::numbers("morph target", targets, finite)?;
        let moved = targets.iter().map(|target| target.points.iter().copied());
        validate::indices("morph target", moved, "point", point_count)?;

        let Some(joints) = &self.joints else { return Ok(()) };
        let per_point = joints.per_point as usize;
        validate::at_most("joints", joints.count as usize, MAX_JOINTS)?;
        validate::at_most("influences per point", per_point, MAX_JOINTS)?;
        validate::length("joint indices", joints.indices.len(), per_point * point_count)?;
        validate::length("joint weights", joints.weights.len(), joints.indices.len())?;
        validate::numbers("joint weight", &joints.weights, |weight| weight.is_finite())?;
        let influences = joints.indices.chunks(per_point.max(1)).map(|held| held.iter().copied());
        validate::indices("point", influences, "joint", joints.count as usize)
    }
}
