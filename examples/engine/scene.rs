//! What is drawn: six-armed jacks that flex above a floor, a camera and a sun.

use std::f32::consts::TAU;
use vk_subdiv::glam::camera::rh::{proj::vulkan, view};
use vk_subdiv::glam::{Mat4, Quat, Vec3, vec3};
use vk_subdiv::vulkan::Instance;
use vk_subdiv::{CageDesc, Corner, Crease};

pub const JACKS: usize = 7;
/// The linear colour of each of a jack's subsets: its body, and its tips.
pub const JACK_COLORS: [[f32; 4]; 2] = [[0.08, 0.3, 0.55, 1.0], [0.85, 0.3, 0.05, 1.0]];
pub const FLOOR_COLOR: [f32; 4] = [0.5, 0.48, 0.44, 1.0];
pub const TO_SUN: Vec3 = vec3(-0.48, 0.8, 0.36);

/// A cube with an arm drawn out of each face, and a crease round each arm's end.
pub fn jack() -> CageDesc {
    let corner = |k: u32| (vec3((k & 1) as f32, (k >> 1 & 1) as f32, (k >> 2) as f32) - 0.5) * 0.5;
    let cube = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let mut cage = CageDesc::new((0..8).map(corner).collect(), Vec::new(), Vec::new());
    for face in cube {
        let axis = face.map(corner).into_iter().sum::<Vec3>().normalize();
        let mut ring = face;
        for (subset, along, width) in [(0, 0.65, 0.5), (1, 1.0, 1.1)] {
            let next = [0, 1, 2, 3].map(|k| cage.points.len() as u32 + k);
            cage.points.extend(face.map(|k| along * axis + width * corner(k).reject_from(axis)));
            for (a, b) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
                cage.face_vertices.extend([ring[a], ring[b], next[b], next[a]]);
                cage.subsets.push(subset);
            }
            ring = next;
        }
        cage.face_vertices.extend(ring);
        cage.subsets.push(1);
        let crease = |k: usize| Crease { vertices: [ring[k], ring[(k + 1) % 4]], sharpness: 1.5 };
        cage.creases.extend((0..4).map(crease));
    }
    cage.face_sizes = vec![4; cage.subsets.len()];
    cage
}

pub fn floor() -> CageDesc {
    let points = [(-1., -1.), (-1., 1.), (1., 1.), (1., -1.)].map(|(x, z)| 5.0 * vec3(x, 0.0, z));
    let mut cage = CageDesc::new(points.to_vec(), vec![4], vec![0, 1, 2, 3]);
    cage.corners = (0..4).map(|vertex| Corner { vertex, sharpness: 2.0 }).collect();
    cage
}

/// Twists a point of the jack's cage, the more the further out it is.
pub fn flex(rest: Vec3, time: f32) -> Vec3 {
    Quat::from_axis_angle(vec3(0.6, 0.8, 0.0), 0.5 * time.sin() * rest.length_squared()) * rest
}

/// One large jack, and a ring of small ones of which every other is mirrored.
pub fn jack_instances(time: f32) -> [Instance; JACKS] {
    std::array::from_fn(|number| {
        let angle = TAU * number as f32 / (JACKS - 1) as f32 + 0.2 * time;
        let mirror = vec3(if number % 2 == 0 { 1.0 } else { -1.0 }, 1.0, 1.0);
        let (size, radius) = if number == 0 { (1.5, 0.0) } else { (0.8, 3.2) };
        Instance::new(Mat4::from_scale_rotation_translation(
            size * mirror,
            Quat::from_rotation_y(angle) * Quat::from_rotation_x(0.6 + angle),
            vec3(radius * angle.cos(), size, radius * angle.sin()),
        ))
    })
}

pub fn view_projection(aspect: f32) -> Mat4 {
    vulkan::perspective_infinite_reverse(0.6, aspect, 0.1)
        * view::look_at_mat4(vec3(0.0, 5.0, 10.0), 0.6 * Vec3::Y, Vec3::Y)
}

/// Far comes before near, for reverse Z.
pub fn sun_view_projection() -> Mat4 {
    vulkan::orthographic(-5.0, 5.0, -5.0, 5.0, 20.0, 0.0)
        * view::look_at_mat4(10.0 * TO_SUN, Vec3::ZERO, Vec3::Y)
}
