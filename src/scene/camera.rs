//! The cameras that a file names, and which way is up in it.

use super::Scene;
use super::motion::Motion;
use glam::{Mat4, Vec4};

/// A camera of a scene. It looks along its own −Z, with +Y up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Camera {
    /// The name in the file; in USD, the prim's path.
    pub name: String,
    /// From the camera's space to the scene's, at rest. It may scale.
    /// [`Scene::camera_transform`] follows the animation.
    pub transform: Mat4,
    /// How much it sees, at rest.
    pub lens: Lens,
    pub(crate) motion: Motion,
}

/// How much a camera sees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// Rays from one point.
    Perspective {
        /// The angle from the picture's bottom to its top, in radians.
        vertical_fov: f32,
    },
    /// Parallel rays.
    Orthographic {
        /// The distance from the picture's bottom to its top, in the camera's units.
        height: f32,
    },
}

impl Camera {
    /// A camera that stands still.
    pub fn new(name: impl Into<String>, transform: Mat4, lens: Lens) -> Self {
        Self { name: name.into(), transform, lens, motion: Motion::default() }
    }
}

/// The axis of a file that points up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UpAxis {
    /// As in a [`Scene`].
    #[default]
    Y,
    /// As in Blender and 3ds Max.
    Z,
}

impl UpAxis {
    /// The turn that takes this axis to +Y, exactly.
    pub(crate) fn to_y_up(self) -> Mat4 {
        match self {
            Self::Y => Mat4::IDENTITY,
            Self::Z => Mat4::from_cols(Vec4::X, Vec4::NEG_Z, Vec4::Y, Vec4::W),
        }
    }
}

impl Scene {
    /// From a camera's space to the scene's at `seconds` into a clip, with times and clips as in
    /// [`sample`](Self::sample). `None` if there is no such camera.
    pub fn camera_transform(&self, clip: usize, seconds: f32, camera: usize) -> Option<Mat4> {
        let camera = self.cameras.get(camera)?;
        Some(camera.motion.placement(self.moment(clip, seconds)).unwrap_or(camera.transform))
    }

    /// Turns the objects and cameras as if the file had said that `up` points up.
    pub fn set_up_axis(&mut self, up: UpAxis) {
        if up == self.up_axis {
            return;
        }
        let turn = up.to_y_up() * self.up_axis.to_y_up().transpose();
        let objects = self.objects.iter_mut().map(|it| (&mut it.transform, &mut it.motion));
        let cameras = self.cameras.iter_mut().map(|it| (&mut it.transform, &mut it.motion));
        for (transform, motion) in objects.chain(cameras) {
            *transform = turn * *transform;
            motion.turn = Some(turn * motion.turn.unwrap_or(Mat4::IDENTITY));
        }
        self.up_axis = up;
    }
}
