//! A scene at one time: the few numbers that the GPU poses from, and the same posing on the CPU.

use super::motion::Moment;
use super::{Bounds, Sample, Scene};
use crate::{Joints, Rig};
use glam::{Mat4, Vec3};

impl Scene {
    /// A time clamped to its clip; `None` if there is no such clip.
    pub(super) fn moment(&self, clip: usize, seconds: f32) -> Option<Moment> {
        // Unlike `clamp`, `max` turns NaN into 0 and never panics.
        let seconds = seconds.max(0.0);
        self.clips.get(clip).map(|held| Moment { clip, seconds: seconds.min(held.duration) })
    }

    /// Fills `out` with the state of an object at `seconds` into a clip.
    ///
    /// The time is clamped to the clip. A clip that does not exist gives the rest state, and an
    /// object that does not exist an empty sample. `out` gets exactly as many weights and joints as
    /// the object's rig has; once its lists have grown, nothing is allocated.
    pub fn sample(&self, clip: usize, seconds: f32, object: usize, out: &mut Sample) {
        out.transform = Mat4::IDENTITY;
        out.points.clear();
        out.morph_weights.clear();
        out.joints.clear();
        out.hidden = false;
        let Some(object) = self.objects.get(object) else { return };
        out.transform = object.transform;
        object.motion.sample(self.moment(clip, seconds), out);

        // The caller may have replaced the cage or the rig since the file was read.
        if out.points.len() != object.cage.points().len() {
            out.points.clear();
        }
        let rig = object.rig.as_deref();
        out.morph_weights.resize(rig.map_or(0, |rig| rig.morph_targets.len()), 0.0);
        let joints = rig.and_then(|rig| rig.joints.as_ref());
        out.joints.resize(joints.map_or(0, |joints| joints.count as usize), Mat4::IDENTITY);
    }

    /// An object's cage points as the GPU poses them, for bounds and picking: the sample's points
    /// or the rest pose, plus the morphs, then skinned. [`Sample::transform`] is not applied.
    ///
    /// An object that does not exist has no points.
    pub fn posed_points(&self, object: usize, sample: &Sample) -> Vec<Vec3> {
        let Some(object) = self.objects.get(object) else { return Vec::new() };
        let rest = object.cage.points();
        let mut points =
            if sample.points.len() == rest.len() { &sample.points } else { rest }.to_vec();
        if let Some(rig) = &object.rig {
            morph(rig, &sample.morph_weights, &mut points);
            if let Some(joints) = &rig.joints {
                skin(joints, &sample.joints, &mut points);
            }
        }
        points
    }

    /// The box, in the scene's space, around the posed points that faces use. It holds the
    /// undisplaced subdivision surfaces too. Hidden objects count only while all are hidden. A scene
    /// without objects has none.
    pub fn bounds(&self, clip: usize, seconds: f32) -> Option<Bounds> {
        [false, true].into_iter().find_map(|hidden| self.bounds_of(clip, seconds, hidden))
    }

    fn bounds_of(&self, clip: usize, seconds: f32, hidden: bool) -> Option<Bounds> {
        let (mut min, mut max) = (Vec3::INFINITY, Vec3::NEG_INFINITY);
        let mut sample = Sample::default();
        for (number, object) in self.objects.iter().enumerate() {
            self.sample(clip, seconds, number, &mut sample);
            if sample.hidden != hidden {
                continue;
            }
            let points = self.posed_points(number, &sample);
            for &vertex in &object.cage.desc().face_vertices {
                let point = sample.transform.transform_point3(points[vertex as usize]);
                if point.is_finite() {
                    (min, max) = (min.min(point), max.max(point));
                }
            }
        }
        min.is_finite().then_some(Bounds { min, max })
    }
}

pub(super) fn morph(rig: &Rig, weights: &[f32], points: &mut [Vec3]) {
    for (target, &weight) in rig.morph_targets.iter().zip(weights) {
        for (&moved, &offset) in target.points.iter().zip(&target.offsets) {
            if let Some(point) = points.get_mut(moved as usize) {
                *point += offset * weight;
            }
        }
    }
}

fn skin(joints: &Joints, matrices: &[Mat4], points: &mut [Vec3]) {
    let per_point = joints.per_point.max(1) as usize;
    let influences = joints.indices.chunks(per_point).zip(joints.weights.chunks(per_point));
    for (point, (indices, weights)) in points.iter_mut().zip(influences) {
        let (mut sum, mut total) = (Vec3::ZERO, 0.0);
        for (&joint, &weight) in indices.iter().zip(weights) {
            let matrix = matrices.get(joint as usize).unwrap_or(&Mat4::IDENTITY);
            sum += matrix.transform_point3(*point) * weight;
            total += weight;
        }
        if total != 0.0 {
            *point = sum / total;
        }
    }
}
