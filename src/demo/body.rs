//! The trunk: one tube from tail to snout along a spine in the XY plane, facing +X.

use super::atlas::Chart;
use super::mesh::{Binding, Mesh, Mover, Tube};
use glam::{Vec3, vec3};
use std::f32::consts::TAU;

/// Vertices in a ring. Faces 0 to 4 climb the +Z flank, 5 is the back and 11 the belly.
pub const SIDES: usize = 12;

/// A cross-section of the trunk.
pub struct Section {
    pub centre: Vec3,
    pub half_height: f32,
    half_width: f32,
}

const fn section(x: f32, y: f32, half_height: f32, half_width: f32) -> Section {
    Section { centre: vec3(x, y, 0.0), half_height, half_width }
}

pub const SPINE: [Section; 33] = [
    // Tail.
    section(-3.92, 1.05, 0.03, 0.03),
    section(-3.82, 0.75, 0.07, 0.06),
    section(-3.68, 0.42, 0.11, 0.09),
    section(-3.50, 0.08, 0.14, 0.12),
    section(-3.27, -0.25, 0.17, 0.15),
    section(-2.96, -0.50, 0.21, 0.18),
    section(-2.58, -0.60, 0.25, 0.22),
    section(-2.20, -0.50, 0.30, 0.26),
    section(-1.88, -0.27, 0.35, 0.31),
    section(-1.60, -0.06, 0.41, 0.36),
    // Belly and chest, from ring 10.
    section(-1.30, 0.06, 0.48, 0.43),
    section(-1.00, 0.08, 0.55, 0.50),
    section(-0.70, 0.03, 0.62, 0.57),
    section(-0.40, -0.04, 0.68, 0.63),
    section(-0.08, -0.08, 0.72, 0.66),
    section(0.26, -0.05, 0.72, 0.66),
    section(0.58, 0.08, 0.68, 0.63),
    section(0.85, 0.31, 0.62, 0.57),
    // Neck, from ring 18.
    section(1.02, 0.62, 0.54, 0.50),
    section(1.08, 0.96, 0.46, 0.43),
    section(1.04, 1.29, 0.40, 0.38),
    section(0.97, 1.61, 0.36, 0.35),
    section(0.97, 1.94, 0.35, 0.34),
    section(1.09, 2.25, 0.37, 0.37),
    // Head, from ring 24.
    section(1.32, 2.48, 0.46, 0.48),
    section(1.62, 2.60, 0.58, 0.62),
    section(1.94, 2.62, 0.62, 0.66),
    section(2.24, 2.58, 0.55, 0.58),
    section(2.50, 2.48, 0.36, 0.43),
    section(2.76, 2.42, 0.25, 0.35),
    section(3.02, 2.41, 0.26, 0.36),
    section(3.24, 2.39, 0.26, 0.35),
    section(3.36, 2.35, 0.15, 0.20),
];

/// A block of the trunk's faces, left out so that a limb can grow there.
#[derive(Clone, Copy)]
pub struct Socket {
    pub ring: usize,
    pub length: usize,
    pub column: usize,
    pub width: usize,
}

impl Socket {
    /// The same block on the other flank.
    pub fn mirror(self) -> Self {
        Self { column: (2 * SIDES - 1 - self.column - self.width) % SIDES, ..self }
    }

    /// Whether the block is its own mirror image.
    pub fn is_central(self) -> bool {
        self.mirror().column == self.column
    }

    /// The vertices round the block, counter-clockwise from outside: first its lower side from
    /// tail to head. Mirrored, they are the images of those.
    pub fn rim(self, mirrored: bool) -> Vec<u32> {
        let Self { ring, length, column, width } = self;
        let vertex = |i: usize, j: usize| {
            let j = (column + j) % SIDES;
            ((ring + i) * SIDES + if mirrored { SIDES - 1 - j } else { j }) as u32
        };
        ((0..length).map(|i| vertex(i, 0)))
            .chain((0..width).map(|j| vertex(length, j)))
            .chain((0..length).map(|i| vertex(length - i, width)))
            .chain((0..width).map(|j| vertex(0, width - j)))
            .collect()
    }

    fn holds(self, ring: usize, column: usize) -> bool {
        (self.ring..self.ring + self.length).contains(&ring)
            && (column + SIDES - self.column) % SIDES < self.width
    }
}

/// Starts the mesh, so that [`Socket::rim`] knows the trunk's vertices by number.
pub fn build(mesh: &mut Mesh, sockets: &[Socket]) {
    let last = SPINE.len() - 1;
    let ring = |(number, section): (usize, &Section)| {
        let forward = SPINE[last.min(number + 1)].centre - SPINE[number.saturating_sub(1)].centre;
        let up = Vec3::Z.cross(forward).normalize();
        let binding = Binding { ring: number as f32, mover: Mover::Spine, share: 0.0 };
        let vertex = |column| {
            let (sin, cos) = (TAU * (column as f32 + 0.5) / SIDES as f32).sin_cos();
            let offset = sin * section.half_width * Vec3::Z - cos * section.half_height * up;
            mesh.add_point(section.centre + offset, binding)
        };
        (0..SIDES).map(vertex).collect()
    };
    let rings = SPINE.iter().enumerate().map(ring).collect();
    let tube = Tube { rings, chart: Chart::Body, mirrored: true };
    mesh.bridge(&tube, |ring, column| !sockets.iter().any(|socket| socket.holds(ring, column)));
    mesh.cap(&tube, 0);
    mesh.cap(&tube, last);
}
