//! Dual-quaternion skins, which keep their volume where joints twist. They are posed on the CPU.
//!
//! Kavan, Collins, Žára and O'Sullivan, "Geometric Skinning with Approximate Dual Quaternion
//! Blending". As in UsdSkel, the joints' stretch is blended linearly and applied first.

use super::Sample;
use super::motion::{Joint, Moment, Skin, inverse};
use super::pose::morph;
use crate::Rig;
use glam::{Mat3, Mat4, Quat, Vec3, Vec4, Vec4Swizzles};
use std::sync::Arc;

/// Steps towards the rotation nearest a matrix. Each at least halves the stretch that is left, so
/// this is enough for a scale of a million.
const POLAR_STEPS: usize = 32;

#[derive(Debug)]
pub(crate) struct DualSkin {
    rest: Vec<Vec3>,
    rig: Rig,
    skin: Arc<Skin>,
    /// From the cage's rest pose to the space that the joints bind from.
    to_bound: Mat4,
    /// From the space that the joints' roots stand in to the posed cage's.
    to_cage: Mat4,
}

impl DualSkin {
    /// `rig` is valid for `rest` and `joints`. `placement` leads from the posed cage's space to the
    /// one that the joints' roots stand in.
    pub fn new(
        rest: Vec<Vec3>,
        rig: Rig,
        joints: &[Joint],
        to_bound: Mat4,
        placement: Mat4,
    ) -> Self {
        let to_cage = inverse(placement).unwrap_or(Mat4::IDENTITY);
        Self { rest, rig, skin: Skin::new(joints, Mat4::IDENTITY), to_bound, to_cage }
    }

    /// Poses the points of `out`, or the rest points, and uses up its morph weights.
    pub(super) fn pose(&self, moment: Option<Moment>, out: &mut Sample) {
        let Some(joints) = &self.rig.joints else { return };
        if out.points.is_empty() {
            out.points.extend(&self.rest);
        }
        morph(&self.rig, &out.morph_weights, &mut out.points);
        // The list of joints is borrowed for the stretches, followed by the dual quaternions.
        self.skin.pose(moment, &mut out.joints);
        let count = out.joints.len();
        for joint in 0..count {
            let (stretch, dual) = split(out.joints[joint]);
            out.joints[joint] = stretch;
            out.joints.push(dual);
        }
        let (stretches, duals) = out.joints.split_at(count);
        let per_point = joints.per_point.max(1) as usize;
        let influences = joints.indices.chunks(per_point).zip(joints.weights.chunks(per_point));
        for (point, (indices, weights)) in out.points.iter_mut().zip(influences) {
            let bound = self.to_bound.transform_point3(*point);
            let pulls = indices.iter().map(|&joint| joint as usize).zip(weights.iter().copied());
            *point = self.to_cage.transform_point3(blend(bound, pulls, stretches, duals));
        }
        out.joints.clear();
        out.morph_weights.clear();
    }
}

/// A transform as a stretch, and the rigid motion after it as a dual quaternion in two columns.
fn split(transform: Mat4) -> (Mat4, Mat4) {
    let linear = Mat3::from_mat4(transform).as_dmat3();
    // A mirror belongs to the stretch.
    let mut turn = linear * linear.determinant().signum();
    for _ in 0..POLAR_STEPS {
        turn = (turn + turn.inverse().transpose()) * 0.5;
    }
    let real = if turn.is_finite() { Quat::from_mat3(&turn.as_mat3()) } else { Quat::IDENTITY };
    let dual = Quat::from_vec4(transform.w_axis.with_w(0.0)) * real * 0.5;
    let stretch = Mat3::from_quat(real.conjugate()) * linear.as_mat3();
    (Mat4::from_mat3(stretch), Mat4::from_cols(real.into(), dual.into(), Vec4::ZERO, Vec4::ZERO))
}

fn blend(
    point: Vec3,
    pulls: impl Iterator<Item = (usize, f32)> + Clone,
    stretches: &[Mat4],
    duals: &[Mat4],
) -> Vec3 {
    let total: f32 = pulls.clone().map(|(_, weight)| weight).sum();
    let strongest = pulls.clone().reduce(|best, next| if next.1 > best.1 { next } else { best });
    let Some((strongest, _)) = strongest.filter(|_| total != 0.0) else { return point };
    let (mut stretched, mut sum) = (Vec3::ZERO, Mat4::ZERO);
    for (joint, weight) in pulls {
        stretched += stretches[joint].transform_vector3(point) * (weight / total);
        // A quaternion and its negative are one rotation; the nearer one turns the short way.
        sum += duals[joint] * (weight * duals[joint].x_axis.dot(duals[strongest].x_axis).signum());
    }
    let length = sum.x_axis.length().max(f32::MIN_POSITIVE);
    let [real, dual] = [sum.x_axis, sum.y_axis].map(|part| Quat::from_vec4(part / length));
    real * stretched + 2.0 * Vec4::from(dual * real.conjugate()).xyz()
}
