//! What a file holds: cages with their placement, materials and animation.

mod camera;
#[cfg_attr(not(feature = "usd"), allow(dead_code))]
pub(crate) mod dual;
mod material;
// Each source of animation uses only some of these two.
#[cfg_attr(not(feature = "app"), allow(dead_code))]
pub(crate) mod motion;
mod pose;
#[cfg_attr(not(feature = "app"), allow(dead_code))]
pub(crate) mod track;

pub use camera::{Camera, Lens, UpAxis};
pub use material::{HeightMap, Material};

use crate::{Cage, Patches, Rig};
use glam::{Mat4, Vec3};
use motion::Motion;
use std::sync::Arc;

/// Objects in one right-handed, Y-up space.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// The things to draw.
    pub objects: Vec<Object>,
    /// The animations to choose from; none for a still scene.
    pub clips: Vec<Clip>,
    /// What the file has that was ignored or changed, one sentence each.
    pub warnings: Vec<String>,
    /// The file's cameras.
    pub cameras: Vec<Camera>,
    /// The axis of the file that has been turned to +Y. [`Scene::set_up_axis`] chooses another.
    pub up_axis: UpAxis,
}

/// One animation of a whole scene.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Clip {
    /// The name in the file.
    pub name: String,
    /// Its length in seconds. Time starts at 0.
    pub duration: f32,
}

/// A cage in a scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// The name in the file.
    pub name: String,
    /// The cage. Objects that are instances of one mesh share it.
    pub cage: Arc<Cage>,
    /// Explicit patches to draw in place of the cage, which is then their control nets over the
    /// same points.
    pub patches: Option<Arc<Patches>>,
    /// Morph targets and skin weights.
    pub rig: Option<Arc<Rig>>,
    /// One material for each subset of the cage; subsets past the end take the default.
    pub materials: Vec<Material>,
    /// The file asks for no subdivision: its scheme is `none`, read as bilinear.
    pub polygonal: bool,
    /// The format stores only triangles, so the faces may be quads that were cut in two.
    pub triangulated: bool,
    /// From the cage's space to the scene's, at rest. Where a file animates the placement,
    /// [`Scene::sample`] does not read this.
    pub transform: Mat4,
    pub(crate) motion: Motion,
}

/// One object at one time. [`Scene::sample`] fills it, reusing its lists.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// From the posed cage's space to the scene's.
    pub transform: Mat4,
    /// Points from a cache or a dual-quaternion skin, which replace the rest pose; otherwise empty.
    pub points: Vec<Vec3>,
    /// A weight for each morph target of the rig.
    pub morph_weights: Vec<f32>,
    /// For each joint of the rig, the matrix from the rest pose to the posed cage's space.
    pub joints: Vec<Mat4>,
    /// The object is not to be drawn at this time.
    pub hidden: bool,
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least coordinates.
    pub min: Vec3,
    /// The greatest coordinates.
    pub max: Vec3,
}

impl Object {
    /// A still object at the origin with the default material.
    pub fn new(name: impl Into<String>, cage: Cage) -> Self {
        Self {
            name: name.into(),
            cage: Arc::new(cage),
            patches: None,
            rig: None,
            materials: Vec::new(),
            polygonal: false,
            triangulated: false,
            transform: Mat4::IDENTITY,
            motion: Motion::default(),
        }
    }
}
