//! What grows from the trunk: fins, horns, eyes and the jaw. Each is given for the +Z flank.

use super::atlas::Chart;
use super::body::Socket;
use super::mesh::{Binding, Mesh, Mover, Tube};
use crate::INFINITELY_SHARP;
use glam::{Vec2, Vec3, vec2, vec3};
use std::f32::consts::TAU;

struct Limb {
    socket: Socket,
    anatomy: Anatomy,
}

/// Places are relative to the middle of the socket.
enum Anatomy {
    /// A webbed fin, with a rib to each tip from tail to head. `bow` bends the ribs.
    Fan {
        tips: &'static [Vec3],
        bow: Vec3,
        flap: Option<usize>,
    },
    /// A cone that leaves the trunk square and curves to its tip.
    Horn {
        tip: Vec3,
        radius: f32,
        steps: usize,
    },
    Eye {
        gaze: Vec3,
        radius: f32,
    },
    Jaw,
}

const fn limb([ring, length]: [usize; 2], [column, width]: [usize; 2], anatomy: Anatomy) -> Limb {
    Limb { socket: Socket { ring, length, column, width }, anatomy }
}

const fn fan(
    ring: usize,
    column: usize,
    tips: &'static [Vec3],
    bow: Vec3,
    flap: Option<usize>,
) -> Limb {
    limb([ring, 2 * tips.len() - 2], [column, 1], Anatomy::Fan { tips, bow, flap })
}

const fn horn(ring: usize, column: usize, tip: Vec3, radius: f32, steps: usize) -> Limb {
    limb([ring, 1], [column, 1], Anatomy::Horn { tip, radius, steps })
}

const WING: [Vec3; 4] =
    [vec3(-1.85, 0.75, 0.6), vec3(-2.1, 1.8, 0.8), vec3(-1.55, 2.75, 0.9), vec3(-0.35, 3.15, 0.75)];
const FLIPPER: [Vec3; 3] =
    [vec3(-1.2, -0.3, 0.45), vec3(-1.15, -0.8, 0.8), vec3(-0.45, -1.05, 1.0)];
const UPPER_FLUKE: [Vec3; 3] = [vec3(0.0, 1.55, 0.0), vec3(0.75, 1.15, 0.0), vec3(0.9, 0.3, 0.0)];
const LOWER_FLUKE: [Vec3; 3] =
    [vec3(-0.8, 1.35, 0.0), vec3(-1.2, 0.6, 0.0), vec3(-0.9, -0.25, 0.0)];
const FRILL: [Vec3; 3] = [vec3(-0.55, -0.45, 0.4), vec3(-0.8, 0.05, 0.6), vec3(-0.5, 0.6, 0.65)];
const CREST: [Vec3; 4] =
    [vec3(-0.55, -0.75, 0.0), vec3(-0.8, -0.1, 0.0), vec3(-0.75, 0.6, 0.0), vec3(-0.25, 1.2, 0.0)];

const LIMBS: [Limb; 14] = [
    fan(10, 4, &WING, vec3(0.35, 0.1, 0.15), Some(0)),
    fan(12, 1, &FLIPPER, vec3(0.2, 0.0, 0.1), Some(1)),
    fan(0, 5, &UPPER_FLUKE, vec3(0.08, -0.05, 0.0), None),
    fan(0, 11, &LOWER_FLUKE, vec3(-0.05, -0.1, 0.0), None),
    fan(21, 2, &FRILL, vec3(0.05, 0.0, 0.08), None),
    fan(19, 5, &CREST, vec3(0.0, 0.08, 0.0), None),
    horn(25, 4, vec3(-0.95, 0.8, 0.25), 0.22, 5),
    horn(5, 5, vec3(-0.05, 0.3, 0.0), 0.11, 3),
    horn(7, 5, vec3(-0.35, 0.22, 0.0), 0.13, 3),
    horn(9, 5, vec3(-0.33, 0.33, 0.0), 0.14, 3),
    horn(11, 5, vec3(-0.15, 0.45, 0.0), 0.14, 3),
    horn(30, 0, vec3(-0.02, -0.2, 0.03), 0.06, 3),
    limb([26, 2], [2, 2], Anatomy::Eye { gaze: vec3(0.55, 0.2, 0.85), radius: 0.28 }),
    limb([25, 2], [10, 3], Anatomy::Jaw),
];

/// Where the trunk is left open, on both flanks.
pub fn sockets() -> Vec<Socket> {
    LIMBS.iter().flat_map(|limb| [limb.socket, limb.socket.mirror()]).collect()
}

pub fn build(mesh: &mut Mesh) {
    for limb in &LIMBS {
        let rim: Vec<_> = limb.socket.rim(false).into_iter().map(|v| mesh.point(v)).collect();
        let rings = limb.anatomy.rings(&rim);
        limb.attach(mesh, &rings, false);
        if !limb.socket.is_central() {
            limb.attach(mesh, &rings, true);
        }
    }
}

impl Limb {
    fn attach(&self, mesh: &mut Mesh, rings: &[Vec<Vec3>], mirrored: bool) {
        let (chart, mover) = match self.anatomy {
            Anatomy::Fan { tips, flap, .. } => (
                if tips.len() == 4 { Chart::Wing } else { Chart::Fin },
                flap.map_or(Mover::Spine, |pair| Mover::Flap { pair, mirrored }),
            ),
            Anatomy::Horn { steps: ..=3, .. } => (Chart::Spike, Mover::Spine),
            Anatomy::Horn { .. } => (Chart::Horn, Mover::Spine),
            Anatomy::Eye { .. } => (Chart::Eye, Mover::Spine),
            Anatomy::Jaw => (Chart::Jaw, Mover::Jaw),
        };
        let flip = vec3(1.0, 1.0, if mirrored { -1.0 } else { 1.0 });
        let mut tube = Tube { rings: vec![self.socket.rim(mirrored)], chart, mirrored };
        for (step, points) in (1..).zip(rings) {
            let share = step as f32 / rings.len() as f32;
            let add = |(&point, &root): (&Vec3, &u32)| {
                let ring = mesh.bindings[root as usize].ring;
                mesh.add_point(point * flip, Binding { ring, mover, share })
            };
            tube.rings.push(points.iter().zip(&tube.rings[0]).map(add).collect());
        }
        mesh.bridge(&tube, |_, _| true);
        mesh.cap(&tube, rings.len());
        self.anatomy.sharpen(mesh, &tube.rings);
    }
}

impl Anatomy {
    /// The rings beyond the socket's `rim`, each with a point for each of the rim's.
    fn rings(&self, rim: &[Vec3]) -> Vec<Vec<Vec3>> {
        let root = Root::new(rim);
        match *self {
            Self::Fan { tips, bow, .. } => fan_rings(rim, root.centre, tips, bow),
            Self::Horn { tip, radius, steps } => {
                let knee = 0.55 * tip.length() * root.normal;
                let ring = |step| {
                    let t = (step as f32 + 0.15) / (steps as f32 - 0.85);
                    let centre = 2.0 * t * (1.0 - t) * knee + t * t * tip;
                    let radii = Vec2::splat(radius * (1.0 - 0.95 * t.powf(1.3)));
                    root.ring(centre, knee.lerp(tip - knee, t), radii)
                };
                (0..steps).map(ring).collect()
            }
            Self::Eye { gaze, radius } => {
                // Radius and height: the lid, its fold, then the ball.
                let profile =
                    [[1.3, 0.28], [1.12, 0.56], [1.0, 0.3], [0.95, 0.6], [0.7, 0.9], [0.3, 1.05]];
                let gaze = gaze.normalize();
                let ring =
                    |[r, h]: [f32; 2]| root.ring(h * radius * gaze, gaze, Vec2::splat(r * radius));
                profile.map(ring).to_vec()
            }
            Self::Jaw => [
                (vec3(0.14, -0.1, 0.0), vec3(0.6, -1.0, 0.0), vec2(0.24, 0.42)),
                (vec3(0.42, -0.13, 0.0), vec3(1.0, -0.4, 0.0), vec2(0.15, 0.39)),
                (vec3(0.76, -0.1, 0.0), Vec3::X, vec2(0.11, 0.32)),
                (vec3(1.08, -0.13, 0.0), Vec3::X, vec2(0.1, 0.28)),
                (vec3(1.24, -0.12, 0.0), Vec3::X, vec2(0.06, 0.17)),
            ]
            .map(|(centre, axis, radii)| root.ring(centre, axis, radii))
            .to_vec(),
        }
    }

    fn sharpen(&self, mesh: &mut Mesh, rings: &[Vec<u32>]) {
        let (end, sides) = (&rings[rings.len() - 1], rings[0].len());
        match self {
            Self::Fan { .. } => {
                for column in (0..sides / 2).step_by(2).flat_map(|rib| [rib, sides - 1 - rib]) {
                    mesh.crease(rings[1..].iter().map(|ring| ring[column]), 1.5);
                    mesh.corner(end[column], 2.0);
                }
            }
            Self::Horn { .. } => mesh.crease_ring(&rings[0], 0.6),
            Self::Eye { .. } => mesh.crease_ring(&rings[3], INFINITELY_SHARP),
            Self::Jaw => {}
        }
    }
}

/// A socket's frame, to carry along a limb.
struct Root {
    centre: Vec3,
    normal: Vec3,
    /// Towards the head.
    forward: Vec3,
    /// The angle from `forward` of each point of a regular ring that lines up with the rim.
    angles: Vec<f32>,
}

impl Root {
    fn new(rim: &[Vec3]) -> Self {
        let count = rim.len() as f32;
        let centre = rim.iter().sum::<Vec3>() / count;
        let even = |k: usize| TAU * k as f32 / count;
        // The rim's first harmonic: the ellipse that fits it best.
        let harmonic = |wave: fn(f32) -> f32| -> Vec3 {
            rim.iter().enumerate().map(|(k, &point)| wave(even(k)) * (point - centre)).sum()
        };
        let (a, b) = (harmonic(f32::cos), harmonic(f32::sin));
        let normal = a.cross(b).normalize();
        let forward = (rim[1] - rim[0] + rim[rim.len() / 2] - rim[rim.len() / 2 + 1])
            .reject_from(normal)
            .normalize();
        let phase = -b.dot(forward).atan2(a.dot(forward));
        Self { centre, normal, forward, angles: (0..rim.len()).map(|k| phase + even(k)).collect() }
    }

    /// An ellipse round `axis`, whose first radius lies where `forward` turns to.
    fn ring(&self, offset: Vec3, axis: Vec3, radii: Vec2) -> Vec<Vec3> {
        let axis = axis.normalize();
        let x = glam::Quat::from_rotation_arc(self.normal, axis) * self.forward;
        let point = |&angle: &f32| {
            let at = Vec2::from_angle(angle) * radii;
            self.centre + offset + at.x * x + at.y * axis.cross(x)
        };
        self.angles.iter().map(point).collect()
    }
}

/// A flat tube. Its even columns are the ribs; between them the web is thinner and cut back.
fn fan_rings(rim: &[Vec3], centre: Vec3, tips: &[Vec3], bow: Vec3) -> Vec<Vec<Vec3>> {
    let columns = rim.len() / 2;
    let across = rim[0] - rim[rim.len() - 1];
    let normal = tips[0].cross(tips[tips.len() - 1]).normalize();
    let normal = normal * normal.dot(across).signum();
    let size = tips.iter().map(|tip| tip.length()).fold(0.0, f32::max).sqrt();
    let point = |t: f32, k: usize| {
        let column = k.min(rim.len() - 1 - k);
        let root = rim[column].midpoint(rim[rim.len() - 1 - column]);
        let tip = centre + tips[column / 2].midpoint(tips[column.div_ceil(2)]);
        let (t, thickness) = if column.is_multiple_of(2) { (t, 0.05) } else { (0.7 * t, 0.015) };
        let side = if k < columns { normal } else { -normal };
        root.lerp(tip, t) + 4.0 * t * (1.0 - t) * bow + size * thickness * (1.0 - 0.8 * t) * side
    };
    [0.12, 0.4, 0.72, 1.0].map(|t| (0..rim.len()).map(|k| point(t, k)).collect()).to_vec()
}
