//! Cameras and tessellations for the bench's pictures.

use super::bench::SIDE;
use vk_subdiv::glam::{Mat4, Vec3, Vec4, vec3};
use vk_subdiv::vulkan::{Camera, Rate, Tessellation};

/// The distance from the eye to the near plane.
pub const NEAR: f32 = 0.05;

/// A view 53° wide with +Z up, and infinite reverse Z.
pub fn camera(eye: Vec3, target: Vec3) -> Camera {
    let back = (eye - target).normalize();
    let right = Vec3::Z.cross(back).normalize_or(Vec3::X);
    let axes = [right, back.cross(right), back].map(|axis| axis.extend(0.0));
    let view = Mat4::from_cols(axes[0], axes[1], axes[2], eye.extend(1.0)).inverse();
    let projection = Mat4::from_cols(2.0 * Vec4::X, -2.0 * Vec4::Y, -Vec4::W, NEAR * Vec4::Z);
    Camera::new(projection * view, SIDE as f32, SIDE as f32)
}

/// Shows all of the cube ±1.
pub fn overview() -> Camera {
    camera(vec3(2.1, -3.3, 1.7), Vec3::ZERO)
}

pub fn at_rate(camera: Camera, rate: Rate) -> Tessellation<'static> {
    let mut view = Tessellation::new(camera);
    view.rate = rate;
    view
}

/// `segments` per cage edge, seen from the [`overview`].
pub fn uniform(segments: u32) -> Tessellation<'static> {
    at_rate(overview(), Rate::Uniform(segments))
}
