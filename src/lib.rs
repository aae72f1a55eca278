//! Watertight, displaced subdivision surfaces on Vulkan tessellation shaders.
//!
//! | Step | How often | Types |
//! |---|---|---|
//! | Describe a control mesh, or [read](formats) one | once | [`CageDesc`], [`Cage`], [`Rig`] |
//! | Build its tables, on any thread | once per topology | [`Tables`] |
//! | Upload them to your device | once per topology | [`vulkan::Context`], [`vulkan::Mesh`] |
//! | Pose, tessellate and draw | each frame | [`vulkan::Surface`], [`vulkan::Pipeline`] |
//!
//! ```
//! use vk_subdiv::glam::vec3;
//! use vk_subdiv::{Cage, CageDesc, Crease, TableOptions, Tables};
//!
//! let points = vec![vec3(1., 1., 1.), vec3(1., -1., -1.), vec3(-1., 1., -1.), vec3(-1., -1., 1.)];
//! let mut desc = CageDesc::new(points, vec![3; 4], vec![0, 1, 2, 0, 2, 3, 0, 3, 1, 1, 3, 2]);
//! desc.creases.push(Crease { vertices: [0, 1], sharpness: 2.0 });
//! let tables = Tables::new(&Cage::new(desc)?, &TableOptions::default())?;
//! assert_eq!(tables.point_count(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The [`vulkan`] module records into your command buffers, and never submits or waits. The
//! package's `docs/integration.md` walks through it, and its `headless` and `engine` examples are
//! whole programs.
//!
//! # Features
//!
//! An engine wants `default-features = false`, which needs no C++ toolchain and no window library.
//!
//! | Feature | Adds |
//! |---|---|
//! | `app` (default) | The command line and the viewer, with all below but `shaderc` |
//! | `headless` | A device and a render target, for programs that have none |
//! | `obj`, `ply`, `gltf`, `fbx`, `usd`, `images` | File formats; `fbx` needs a C compiler |
//! | `draco`, `meshopt` | Compressed glTF |
//! | `tiff`, `webp`, `tga`, `bmp` | More formats of maps |
//! | `demo` | A built-in animated model |
//! | `shaderc` | Displacement functions in your own GLSL |

mod cage;
mod contract;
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
    Curves, CurvesDesc, FaceVarying, HardEdges, INFINITELY_SHARP, Image, ImageError, Joints,
    MorphTarget, Patches, PatchesDesc, Rig, Rules, Sampling, Scheme, SplineGrid, Texels,
    TriangleRule, Udim, UvRule, Wrap, srgb_to_linear,
};
pub use mesh::{CapturedVertex, IndexedMesh, Primitive};
pub use tables::{
    Isolation, LevelStats, Method, PatchCount, Stats, TableError, TableOptions, Tables,
};
pub use {ash, glam, gpu_allocator};

#[cfg(doctest)]
#[doc = include_str!("../docs/integration.md")]
struct IntegrationGuide;
