//! The rig and its clip: a wave runs down the spine, the fins beat and the jaw opens.

use super::body::SPINE;
use super::mesh::{Binding, Mesh, Mover};
use crate::scene::motion::{Joint, Keys, Motion, Node, Skin, first_clip};
use crate::scene::track::{Blend, Curve, Track};
use crate::{Joints, MorphTarget, Rig};
use glam::{Mat4, Quat, Vec3, vec3};
use std::f32::consts::TAU;
use std::sync::Arc;

/// The length of the loop, in seconds.
pub const PERIOD: f32 = 4.0;

/// The rings that have a joint, from tail to head.
const VERTEBRAE: [usize; 9] = [0, 3, 6, 9, 12, 16, 19, 22, 24];
/// The vertebra that the others, and the fins, hang from.
const ROOT: usize = 4;
/// Where each flapping pair turns, on the +Z flank.
const SHOULDERS: [Vec3; 2] = [vec3(-0.4, 0.55, 0.3), vec3(0.0, -0.4, 0.55)];
const JAW_HINGE: Vec3 = vec3(2.0, 2.05, 0.0);

pub fn rig(mesh: &Mesh) -> Rig {
    let count = (VERTEBRAE.len() + 2 * SHOULDERS.len()) as u32;
    let mut joints = Joints { count, per_point: 3, ..Joints::default() };
    let mut gape = MorphTarget::default();
    for (point, &Binding { ring, mover, share }) in (0..).zip(&mesh.bindings) {
        let ahead = VERTEBRAE.partition_point(|&at| at as f32 <= ring).min(VERTEBRAE.len() - 1);
        let [from, to] = [ahead - 1, ahead].map(|joint| VERTEBRAE[joint] as f32);
        let blend = ((ring - from) / (to - from)).min(1.0);
        let (fin, flap) = match mover {
            Mover::Flap { pair, mirrored } => {
                (VERTEBRAE.len() + 2 * pair + usize::from(mirrored), share)
            }
            _ => (ROOT, 0.0),
        };
        joints.indices.extend([ahead - 1, ahead, fin].map(|joint| joint as u32));
        joints.weights.extend([(1.0 - blend) * (1.0 - flap), blend * (1.0 - flap), flap]);
        if mover == Mover::Jaw {
            let arm = mesh.point(point) - JAW_HINGE;
            gape.points.push(point);
            gape.offsets.push(Quat::from_rotation_z(-0.45 * share.sqrt()) * arm - arm);
        }
    }
    Rig { morph_targets: vec![gape], joints: Some(joints) }
}

pub fn motion() -> Motion {
    let bend = |joint: usize| {
        looping(move |phase| {
            let wave = phase + 0.8 * joint as f32;
            if joint > ROOT {
                // The neck also turns the face a little towards +Z.
                Quat::from_rotation_y(0.06 * wave.sin() - 0.08)
                    * Quat::from_rotation_z(0.04 * wave.cos())
            } else {
                Quat::from_rotation_y(0.16 * wave.sin())
                    * Quat::from_rotation_z(0.06 * (wave + phase).sin())
            }
        })
    };
    let vertebra = |joint: usize, parent: Option<&Joint>| {
        pivot(SPINE[VERTEBRAE[joint]].centre, parent, bend(joint))
    };
    let mut joints = vec![vertebra(ROOT, None)];
    for joint in (0..ROOT).rev() {
        joints.insert(0, vertebra(joint, joints.first()));
    }
    for joint in ROOT + 1..VERTEBRAE.len() {
        joints.push(vertebra(joint, joints.last()));
    }
    for (pair, shoulder) in SHOULDERS.into_iter().enumerate() {
        for side in [1.0, -1.0] {
            let beat = |phase: f32| {
                Quat::from_rotation_x(side * (0.3 - 0.35 * (2.0 * phase - pair as f32).cos()))
            };
            joints.push(pivot(shoulder * vec3(1.0, 1.0, side), joints.get(ROOT), looping(beat)));
        }
    }
    let gape = looping(|phase| 0.28 + 0.28 * phase.sin());
    Motion {
        skin: Some(Skin::new(&joints, Mat4::IDENTITY)),
        weights: first_clip(Arc::from([gape])),
        ..Motion::default()
    }
}

/// A joint that turns about a point of the rest pose.
fn pivot(centre: Vec3, parent: Option<&Joint>, rotation: Track<Quat>) -> Joint {
    let offset = parent.map_or(centre, |parent| parent.inverse_bind.transform_point3(centre));
    let keys = first_clip(Keys::pivoting(offset, rotation));
    let node = Node::new(parent.map(|parent| &parent.node), Mat4::from_translation(offset), keys);
    Joint { node, inverse_bind: Mat4::from_translation(-centre) }
}

/// Keys from a function of the loop's phase, in radians.
fn looping<T: Blend>(value: impl Fn(f32) -> T) -> Track<T> {
    const KEYS: u32 = 96;
    let times = (0..=KEYS).map(|key| PERIOD * key as f32 / KEYS as f32);
    let values = (0..=KEYS).map(|key| value(TAU * (key % KEYS) as f32 / KEYS as f32));
    Track::new(times.collect(), values.collect(), Curve::Linear).expect("the keys are in order")
}
