//! The host's camera, and what the shaders need that its matrix holds.

use super::{Error, Result};
use glam::{DMat3, DVec4, Mat4, Vec2, Vec4, Vec4Swizzles};

/// A view in the host's own conventions: reverse or infinite Z, either Y direction, mirrored and
/// orthographic all work.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// From world space to Vulkan's clip space.
    pub view_projection: Mat4,
    /// The viewport's width and height in pixels. The height is negative if the viewport's is.
    pub viewport: Vec2,
}

impl Camera {
    /// A camera for a viewport of `width` × `height` pixels.
    pub fn new(view_projection: Mat4, width: f32, height: f32) -> Self {
        Self { view_projection, viewport: Vec2::new(width, height) }
    }

    pub(super) fn check(&self) -> Result<()> {
        let matrix = self.view_projection;
        let eye = self.null_vector();
        Error::unless(
            matrix.is_finite() && eye != DVec4::ZERO,
            "the camera's matrix is singular or not finite",
        )?;
        let sized = self.viewport.is_finite() && self.viewport.x > 0.0 && self.viewport.y != 0.0;
        Error::unless(sized, "the camera's viewport is empty or not finite")
    }

    fn row(&self, index: usize) -> DVec4 {
        self.view_projection.row(index).as_dvec4()
    }

    /// The homogeneous point that has clip-space x, y and w all 0.
    fn null_vector(&self) -> DVec4 {
        let [x, y, w] = [0, 1, 3].map(|index| self.row(index));
        let minor = |pick: fn(DVec4) -> glam::DVec3| {
            DMat3::from_cols(pick(x), pick(y), pick(w)).determinant()
        };
        DVec4::new(-minor(|r| r.yzw()), minor(|r| r.xzw()), -minor(|r| r.xyw()), minor(|r| r.xyz()))
    }

    /// The eye with w = 1, or for a parallel projection the direction towards it with w = 0.
    /// Only the winding that counts as the front tells that direction from its opposite.
    pub(super) fn eye(&self, counter_clockwise: bool) -> Vec4 {
        let null = self.null_vector();
        if null.w != 0.0 {
            return (null / null.w).as_vec4();
        }
        let towards = if counter_clockwise == (self.viewport.y > 0.0) { 1.0 } else { -1.0 };
        (towards * null.normalize()).as_vec4()
    }

    /// Clip-space w at the nearer depth plane.
    pub(super) fn near_w(&self) -> f32 {
        let (z, w) = (self.row(2), self.row(3));
        if w.xyz() == glam::DVec3::ZERO {
            return w.w.abs() as f32;
        }
        // Along the line of sight z = slope × w + offset, and the planes are z = 0 and z = w.
        let slope = z.xyz().dot(w.xyz()) / w.xyz().length_squared();
        let offset = z.w - slope * w.w;
        let planes = [-offset / slope, offset / (1.0 - slope)];
        planes.into_iter().filter(|w| w.is_finite() && *w > 0.0).reduce(f64::min).unwrap_or(1e-30)
            as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::Vec3;

    /// Looks along −z from (1, 2, 3); clip z is `slope` × depth + `offset`.
    fn perspective(slope: f32, offset: f32) -> Camera {
        let columns = [Vec4::X, -Vec4::Y, Vec4::new(0.0, 0.0, -slope, -1.0), Vec4::Z * offset];
        let projection = Mat4::from_cols(columns[0], columns[1], columns[2], columns[3]);
        Camera::new(projection * Mat4::from_translation(-Vec3::new(1.0, 2.0, 3.0)), 64.0, 64.0)
    }

    #[test]
    fn finds_the_eye_and_the_near_plane_in_every_depth_convention() {
        for (slope, offset) in [(1.25, -0.625), (1.0, -0.5), (0.0, 0.5), (-0.25, 0.625)] {
            let camera = perspective(slope, offset);
            assert_eq!(camera.eye(true), Vec4::new(1.0, 2.0, 3.0, 1.0));
            assert_eq!(camera.near_w(), 0.5, "z = {slope} w + {offset}");
        }
    }

    #[test]
    fn a_parallel_projection_looks_from_where_front_faces_point() {
        let flipped = Mat4::from_scale(Vec3::new(1.0, -1.0, -0.1));
        assert_eq!(Camera::new(flipped, 8.0, 8.0).eye(true), Vec4::Z);
        assert_eq!(Camera::new(Mat4::IDENTITY, 8.0, -8.0).eye(true), Vec4::Z);
        assert_eq!(Camera::new(Mat4::IDENTITY, 8.0, 8.0).eye(false), Vec4::Z);
    }
}
