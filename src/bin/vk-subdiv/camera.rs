//! A right-handed, Y-up perspective camera with reversed, infinite depth.

use anyhow::{Result, ensure};
use vk_subdiv::glam::{DVec3, Mat4, UVec2, Vec3, dcamera};
use vk_subdiv::scene::Bounds;

const DEFAULT_DIRECTION: DVec3 = DVec3::new(0.6, 0.45, 1.0);
/// In diagonals of the subject's box.
const DEFAULT_DISTANCE: f64 = 1.3;
/// The near plane, as a share of the subject's size or of its distance, whichever is less.
const NEAR_SHARE: f64 = 1e-3;

/// What a picture sees. Its arithmetic is in double precision, so any scale of model will do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub eye: Vec3,
    pub target: Vec3,
    /// The vertical angle, in degrees.
    pub fov: f32,
    /// In pixels.
    pub size: UVec2,
    /// The diagonal of the subject's box, which places the near plane.
    pub subject_size: f32,
}

impl View {
    /// Frames `subject`, as far as `eye` and `target` leave open.
    pub fn framing(
        subject: Bounds,
        eye: Option<Vec3>,
        target: Option<Vec3>,
        fov: f32,
        size: UVec2,
    ) -> Result<Self> {
        let (min, max) = (subject.min.as_dvec3(), subject.max.as_dvec3());
        // A subject that is a single point has no scale of its own.
        let diagonal = if min == max { min.length().max(1.0) } else { min.distance(max) };
        let target = target.unwrap_or(min.midpoint(max).as_vec3());
        let back = DEFAULT_DIRECTION.normalize() * DEFAULT_DISTANCE * diagonal;
        let eye = eye.unwrap_or((target.as_dvec3() + back).as_vec3());
        check_apart(eye, target)?;
        let view = Self { eye, target, fov, size, subject_size: diagonal as f32 };
        ensure!(view.view_projection().is_finite(), "the camera is too far from the origin");
        Ok(view)
    }

    /// From the eye to the target.
    pub fn distance(&self) -> f64 {
        self.eye.as_dvec3().distance(self.target.as_dvec3())
    }

    /// From the scene to Vulkan's clip space, where w is the depth in front of the eye.
    pub fn view_projection(&self) -> Mat4 {
        let forward = (self.target.as_dvec3() - self.eye.as_dvec3()).normalize();
        // Seen from straight above, -Z is up, as it is from just in front of the pole.
        let vertical = forward.x.hypot(forward.z) < 1e-9;
        let up = if vertical { DVec3::Z * forward.y } else { DVec3::Y };
        let view = dcamera::rh::view::look_to_mat4(self.eye.as_dvec3(), forward, up);
        let projection = dcamera::rh::proj::vulkan::perspective_infinite_reverse(
            f64::from(self.fov).to_radians(),
            f64::from(self.size.x) / f64::from(self.size.y),
            NEAR_SHARE * self.distance().min(self.subject_size.into()),
        );
        (projection * view).as_mat4()
    }

    /// The length that one pixel covers at `depth` in front of the eye.
    pub fn pixel_length(&self, depth: f32) -> f32 {
        2.0 * depth * (0.5 * self.fov.to_radians()).tan() / self.size.y as f32
    }
}

pub fn check_apart(eye: Vec3, target: Vec3) -> Result<()> {
    ensure!(eye != target, "the camera has no direction: its eye and target are both at {eye}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: UVec2 = UVec2::new(200, 100);

    fn cube(half: f32) -> Bounds {
        Bounds { min: Vec3::splat(-half), max: Vec3::splat(half) }
    }

    #[test]
    fn up_is_towards_the_top_row_and_near_is_deeper() {
        let view = View::framing(cube(1.0), Some(Vec3::Z * 2.0), None, 90.0, SIZE).unwrap();
        let project = |x, y, z| view.view_projection().project_point3(Vec3::new(x, y, z));
        assert!(project(4.0, 2.0, 0.0).truncate().abs_diff_eq([1.0, -1.0].into(), 1e-6));
        assert!(project(0.0, 0.0, 1.0).z > project(0.0, 0.0, 0.0).z);
        assert!((view.pixel_length(2.0) - 0.04).abs() < 1e-7);
    }

    #[test]
    fn any_scale_and_a_view_from_above_have_a_camera() {
        for half in [0.0, 1e-25, 1.0, 1e18] {
            View::framing(cube(half), None, None, 40.0, SIZE).unwrap();
        }
        let view = View::framing(cube(1.0), Some(Vec3::Y * 5.0), None, 40.0, SIZE).unwrap();
        assert!(view.view_projection().project_point3(Vec3::NEG_Z).y < 0.0);
    }
}
