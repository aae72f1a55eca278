//! Where points come from: a slice, the host's buffer, morph targets and joints.

use crate::host::{FRAMES, Stage, fine, moved, ring, sheet, tables};
use crate::resources::barrier;
use crate::support::bench::Extras;
use crate::support::reference::Reference;
use crate::support::{shapes, views};
use vk_subdiv::ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Stages};
use vk_subdiv::glam::{Mat4, Quat, Vec3, vec3};
use vk_subdiv::vulkan::{Points, Pose};
use vk_subdiv::{Joints, MorphTarget, Rig};

#[test]
fn each_frame_in_flight_draws_its_own_points() {
    let cage = shapes::cage(sheet());
    let mut stage = Stage::new();
    let mut model = stage.load(&cage);
    let shots = stage.film(2 * FRAMES, |take| {
        take.animate(&mut model.surface, &cage, &fine());
        take.show(&model.surface);
    });
    for (frame, shot) in shots.iter().enumerate() {
        shot.assert_on(&Reference::new(&cage).with_points(&moved(&cage, frame)), Mat4::IDENTITY);
    }
    stage.bench.unload(model);
}

#[test]
fn points_come_from_the_hosts_buffer_at_any_offset_and_stride() {
    let cage = ring();
    let mut stage = Stage::new();
    let mut model = stage.load(&cage);
    for (offset, stride) in [(0, 12), (4, 16), (268, 44)] {
        // The buffer ends with the last point, and all between the points is NaN.
        let mut bytes = vec![255; offset + (cage.points().len() - 1) * stride + 12];
        let usage = vk::BufferUsageFlags::STORAGE_BUFFER | vk::BufferUsageFlags::TRANSFER_DST;
        let buffer = stage.buffer(&bytes, usage);
        let shots = stage.film(FRAMES, |take| {
            for (place, point) in bytes[offset..].chunks_mut(stride).zip(moved(&cage, take.number))
            {
                place[..12].copy_from_slice(bytemuck::bytes_of(&point));
            }
            let (device, commands) = (take.gpu.device(), take.frame.command_buffer);
            let write = (Stages::TRANSFER, Access::TRANSFER_WRITE);
            let read = (Stages::COMPUTE_SHADER, Access::SHADER_READ);
            // SAFETY: staged. These are the two barriers that the host owes.
            unsafe {
                barrier(device, commands, read, write);
                device.cmd_update_buffer(commands, buffer, 0, &bytes);
                barrier(device, commands, write, read);
            }
            let points = Points::Buffer { buffer, offset: offset as u64, stride: stride as u32 };
            take.pose(&mut model.surface, &Pose::new(points));
            take.tessellate(&mut model.surface, &fine());
            take.show(&model.surface);
        });
        for (frame, shot) in shots.iter().enumerate() {
            shot.assert_on(
                &Reference::new(&cage).with_points(&moved(&cage, frame)),
                Mat4::IDENTITY,
            );
        }
    }
    stage.bench.unload(model);
}

/// Six sparse targets, so that their weights pass one vector; five influences a point, some of
/// weight 0, that do not sum to 1; and a point 0 that has no weight at all.
fn random_rig(points: u32, random: &mut fastrand::Rng) -> Rig {
    let mut rig = Rig::default();
    for _ in 0..6 {
        let points: Vec<_> = (0..points).filter(|_| random.bool()).collect();
        let offsets = points.iter().map(|_| 0.1 * random_vector(random)).collect();
        rig.morph_targets.push(MorphTarget::new(points, offsets));
    }
    let indices = (0..5 * points).map(|_| random.u32(0..7)).collect();
    let weight = |at: u32| if at < 5 || random.u32(0..4) == 0 { 0.0 } else { random.f32() };
    let weights = (0..5 * points).map(weight).collect();
    rig.joints = Some(Joints::new(7, 5, indices, weights));
    rig
}

fn random_vector(random: &mut fastrand::Rng) -> Vec3 {
    vec3(random.f32(), random.f32(), random.f32()) - 0.5
}

struct Controls {
    base: Option<Vec<Vec3>>,
    weights: Vec<f32>,
    joints: Vec<Mat4>,
}

impl Controls {
    fn pose(&self) -> Pose<'_> {
        let mut pose = Pose::new(self.base.as_deref().map_or(Points::Rest, Points::Slice));
        (pose.morph_weights, pose.joints) = (&self.weights, &self.joints);
        pose
    }

    /// The textbook's sums, with nothing of the library's.
    fn apply(&self, rig: &Rig, rest: &[Vec3]) -> Vec<Vec3> {
        let mut points = self.base.clone().unwrap_or(rest.to_vec());
        for (target, &weight) in rig.morph_targets.iter().zip(&self.weights) {
            for (&point, &offset) in target.points.iter().zip(&target.offsets) {
                points[point as usize] += weight * offset;
            }
        }
        let skin = rig.joints.as_ref().unwrap();
        let influences = skin.indices.chunks(5).zip(skin.weights.chunks(5));
        for (point, (joints, weights)) in points.iter_mut().zip(influences) {
            let total: f32 = weights.iter().sum();
            if total > 0.0 && !self.joints.is_empty() {
                let pull = |(&joint, weight): (&u32, &f32)| {
                    weight / total * self.joints[joint as usize].transform_point3(*point)
                };
                *point = joints.iter().zip(weights).map(pull).sum();
            }
        }
        points
    }
}

#[test]
fn morphing_and_skinning_agree_with_sums_on_the_cpu() {
    let (cage, random) = (ring(), &mut fastrand::Rng::with_seed(8));
    let rig = random_rig(cage.points().len() as u32, random);
    let joint = |random: &mut fastrand::Rng| {
        let [scale, turn, shift] = [0; 3].map(|_| 0.3 * random_vector(random));
        Mat4::from_scale_rotation_translation(1.0 + scale, Quat::from_scaled_axis(turn), shift)
    };
    // Every combination of given points, morphing and skinning.
    let controls = [7, 0, 1, 2, 3, 4, 5, 6].map(|bits: usize| Controls {
        base: (bits & 1 != 0).then(|| moved(&cage, bits)),
        weights: (0..6 * (bits >> 1 & 1)).map(|_| 2.0 * random.f32() - 0.5).collect(),
        joints: (0..7 * (bits >> 2)).map(|_| joint(random)).collect(),
    });
    let references = controls
        .each_ref()
        .map(|controls| Reference::new(&cage).with_points(&controls.apply(&rig, cage.points())));

    let mut stage = Stage::new();
    let extras = Extras { rig: Some(&rig), ..Extras::default() };
    let [mut filmed, mut captured] = [0; 2].map(|_| stage.bench.load(&tables(&cage), extras));
    let shots = stage.film(controls.len(), |take| {
        take.pose(&mut filmed.surface, &controls[take.number].pose());
        take.tessellate(&mut filmed.surface, &fine());
        take.show(&filmed.surface);
    });
    for ((controls, reference), shot) in controls.iter().zip(&references).zip(&shots) {
        shot.assert_on(reference, Mat4::IDENTITY);
        stage.bench.pose(&mut captured, &controls.pose());
        for vertex in stage.bench.capture_model(&mut captured, &views::uniform(2)).vertices {
            let [u, v] = vertex.ptex_uv.map(f64::from);
            let exact = reference.at(vertex.ptex_face as usize, u, v).position.as_vec3();
            assert!(exact.distance(vertex.position.into()) < 2e-6, "not {exact}: {vertex:?}");
        }
    }
    stage.bench.unload(filmed);
    stage.bench.unload(captured);
}
