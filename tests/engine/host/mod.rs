//! The engine that the tests play, and what it draws.

mod screen;
mod shot;
pub mod spy;
mod stage;

pub use screen::{Setup, compile, probe_shader};
pub use shot::{Pixel, Shot};
pub use stage::Stage;

use crate::support::{shapes, views};
use vk_subdiv::glam::{Vec3, vec3};
use vk_subdiv::vulkan::{Camera, Rate, Tessellation};
use vk_subdiv::{BoundaryRule, Cage, CageDesc, Image, TableOptions, Tables, Texels};

/// The width and height of a [`Shot`].
pub const SIDE: u32 = 96;
/// Enough frames for each slot to be used again while another is in flight.
pub const FRAMES: usize = 5;

/// Regular patches only, which compile fastest.
pub fn ring() -> Cage {
    shapes::cage(shapes::torus(8, 4))
}

/// A wavy height field over ±1.5, with two triangles among its quads and so two kinds of patch.
pub fn sheet() -> CageDesc {
    let grid = shapes::grid(6, 6);
    let mut faces = shapes::faces(&grid);
    let quad = faces.remove(7);
    faces.splice(7..7, [vec![quad[0], quad[1], quad[2]], vec![quad[0], quad[2], quad[3]]]);
    let lift = |p: &Vec3| vec3(0.5 * p.x - 1.5, 0.5 * p.y - 1.5, 0.2 * p.x.sin() * p.y.cos());
    let mut desc = shapes::polygons(grid.points.iter().map(lift).collect(), &faces);
    desc.rules.boundary = BoundaryRule::EdgeAndCorner;
    desc
}

/// A height map with detail in every texel.
pub fn bumps() -> Image {
    let heights = (0..256).map(|at| 0.5 + 0.05 * (at as f32 * 1.7).sin()).collect();
    Image::new(16, 16, Texels::Grey32(heights)).unwrap()
}

pub fn tables(cage: &Cage) -> Tables {
    Tables::new(cage, &TableOptions::default()).unwrap()
}

/// A cage's points in a frame. Those of any two frames are far apart.
pub fn moved(cage: &Cage, frame: usize) -> Vec<Vec3> {
    let wave = |p: &Vec3| *p + 0.3 * (2.0 * p.x + 1.3 * frame as f32).sin() * Vec3::Z;
    cage.points().iter().map(wave).collect()
}

pub fn camera_at(eye: Vec3) -> Camera {
    Camera::new(views::camera(eye, Vec3::ZERO).view_projection, SIDE as f32, SIDE as f32)
}

pub fn camera() -> Camera {
    camera_at(vec3(1.0, -2.2, 2.6))
}

/// Fine enough for [`Shot::assert_on`].
pub fn fine() -> Tessellation<'static> {
    views::at_rate(camera(), Rate::Uniform(16))
}
