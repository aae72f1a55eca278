//! Watertight, displaced subdivision surfaces on Vulkan tessellation shaders.

mod cage;
#[cfg(feature = "demo")]
pub mod demo;
pub mod formats;
#[cfg(feature = "headless")]
pub mod headless;
pub mod limits;
mod mesh;
pub mod scene;
mod tables;
pub mod vulkan;

pub use cage::{
    BoundaryRule, Cage, CageDesc, CageError, Corner, Crease, CreaseRule, CreaseScalar, CurveBasis,
    Curves, CurvesDesc, FaceVarying, INFINITELY_SHARP, Image, ImageError, Joints, MorphTarget,
    Patches, PatchesDesc, Rig, Rules, Scheme, SplineGrid, Texels, TriangleRule, UvRule,
};
pub use mesh::{CapturedVertex, IndexedMesh, Primitive};
pub use tables::{
    Isolation, LevelStats, Method, PatchCount, Stats, TableError, TableOptions, Tables,
};
pub use {ash, glam, gpu_allocator};
