//! A right-handed camera with reversed depth, and where it stands when the user does not say.

mod fit;
mod hull;

use anyhow::{Result, bail, ensure};
use vk_subdiv::glam::{DVec3, DVec4, Mat4, UVec2, Vec3, dcamera};
use vk_subdiv::scene::{Bounds, Lens};

/// The vertical angle, in degrees.
pub const DEFAULT_FOV: f32 = 40.0;
const DEFAULT_DIRECTION: DVec3 = DVec3::new(0.6, 0.45, 1.0);
/// In diagonals of the subject's box.
const DEFAULT_DISTANCE: f64 = 1.3;
/// The near plane, as a share of the subject's size or of its distance, whichever is less.
const NEAR_SHARE: f64 = 1e-3;
/// A camera within the subject, or looking away, aims this share of the subject's size ahead.
const NEAREST_TARGET: f64 = 0.1;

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
    /// Towards the picture's top. It need not be at right angles to the line of sight.
    pub up: Vec3,
    pub rays: Rays,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rays {
    FromEye,
    /// The picture is as high as the angle of view makes it at the target.
    Parallel,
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
        let view = Self {
            eye,
            target,
            fov,
            size,
            subject_size: diagonal as f32,
            up: Vec3::Y,
            rays: Rays::FromEye,
        };
        ensure!(view.view_projection().is_finite(), "the camera is too far from the origin");
        Ok(view)
    }

    /// Through a file's camera, which stands at `placement` and looks along its own -Z.
    pub fn through(lens: Lens, placement: Mat4, subject: Bounds, size: UVec2) -> Result<Self> {
        let around = Self::framing(subject, None, None, DEFAULT_FOV, size)?;
        let [up, back, eye] = [placement.y_axis, placement.z_axis, placement.w_axis]
            .map(|axis| axis.truncate().as_dvec3());
        let forward = -back.normalize();
        // The target is abreast of the subject's centre, so that the viewer orbits about that.
        let subject_size = f64::from(around.subject_size);
        let depth =
            (around.target.as_dvec3() - eye).dot(forward).max(NEAREST_TARGET * subject_size);
        let (angle, rays) = match lens {
            Lens::Perspective { vertical_fov } => (vertical_fov.into(), Rays::FromEye),
            Lens::Orthographic { height } => {
                (2.0 * (0.5 * f64::from(height) * up.length() / depth).atan(), Rays::Parallel)
            }
            _ => bail!("its lens is of an unknown kind"),
        };
        let view = Self {
            eye: eye.as_vec3(),
            target: (eye + depth * forward).as_vec3(),
            fov: f64::to_degrees(angle) as f32,
            up: up.normalize().as_vec3(),
            rays,
            ..around
        };
        ensure!(view.view_projection().is_finite(), "its transform gives it no direction");
        Ok(view)
    }

    /// From the eye to the target.
    pub fn distance(&self) -> f64 {
        self.eye.as_dvec3().distance(self.target.as_dvec3())
    }

    /// From the scene to Vulkan's clip space, where w is the depth in front of the eye; with
    /// parallel rays, always that of the target.
    pub fn view_projection(&self) -> Mat4 {
        let forward = (self.target.as_dvec3() - self.eye.as_dvec3()).normalize();
        let up = self.up.as_dvec3();
        // Seen from straight above, -Z is up, as it is from just in front of the pole.
        let up = if forward.cross(up).length() < 1e-9 { DVec3::Z * forward.y } else { up };
        let view = dcamera::rh::view::look_to_mat4(self.eye.as_dvec3(), forward, up);
        let mut projection = dcamera::rh::proj::vulkan::perspective_infinite_reverse(
            f64::from(self.fov).to_radians(),
            f64::from(self.size.x) / f64::from(self.size.y),
            NEAR_SHARE * self.distance().min(self.subject_size.into()),
        );
        if self.rays == Rays::Parallel {
            // Depth falls from 1 at the eye to 0 well behind the subject.
            let (w, far) = (self.distance(), self.distance() + 2.0 * f64::from(self.subject_size));
            projection.z_axis = DVec4::new(0.0, 0.0, w / far, 0.0);
            projection.w_axis = DVec4::new(0.0, 0.0, w, w);
        }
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
    fn a_files_camera_keeps_its_roll_and_its_parallel_rays() {
        let on_its_side =
            Mat4::from_translation(Vec3::Z * 5.0) * Mat4::from_rotation_z(90f32.to_radians());
        let view = View::through(Lens::Orthographic { height: 4.0 }, on_its_side, cube(1.0), SIZE);
        let view = view.unwrap();
        let [near, far] =
            [1.0, -1.0].map(|z| view.view_projection().project_point3(Vec3::new(-1.0, 2.0, z)));
        for point in [near, far] {
            assert!(point.truncate().abs_diff_eq([0.5, -0.5].into(), 1e-6), "{point}");
        }
        assert!(0.0 < far.z && far.z < near.z && near.z < 1.0);
        assert!((view.pixel_length(5.0) - 0.04).abs() < 1e-7);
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
