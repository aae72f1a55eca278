//! Drawing on the host's device.
//!
//! The library records into the host's command buffers. It never creates a device, submits, waits
//! or locks. A frame is three calls on a [`Surface`]: [`pose`](Surface::pose) and
//! [`tessellate`](Surface::tessellate) outside a render pass, [`draw`](Surface::draw) inside one.
//!
//! # Safety
//!
//! Every `unsafe` function here relies on these rules, as well as on its own:
//!
//! - Handles are valid and belong to the [`Context`]'s device, and each object is used only with
//!   the context that made it. An allocator is the same one at creation and destruction.
//! - Command buffers are recording, come from a graphics and compute queue family, and are all
//!   submitted, to one queue, in the order they were recorded. A frame may be dropped instead:
//!   see [`Surface::forget_frames`].
//! - An object is destroyed only when the GPU has finished with it, and after all that was made
//!   from it. Dropping one without `destroy` leaks its Vulkan objects.
//!
//! A constructor that fails has recorded nothing and leaves nothing allocated.

mod barrier;
mod camera;
mod capture;
mod context;
mod descriptors;
mod device;
mod error;
mod material;
mod memory;
mod mesh;
mod pipeline;
mod quirks;
mod shaders;
mod support;
mod surface;
mod texture;

pub use camera::Camera;
pub use capture::{Capture, CaptureCounts, CaptureDesc, CaptureTarget};
pub use context::Context;
pub use device::ContextDesc;
pub use error::Error;
pub use material::{Material, MaterialDesc};
pub use mesh::Mesh;
pub use pipeline::{DepthBias, Fragment, Outputs, Pipeline, PipelineDesc, Shading, Target};
#[cfg(feature = "shaderc")]
pub use shaders::DisplacementFunction;
pub use shaders::glsl_source;
pub use support::Support;
pub use surface::{
    Culling, Displacement, Draw, Frame, Instance, Points, Pose, Rate, Shortfall, Spacing, Surface,
    SurfaceDesc, Tessellation,
};
pub use texture::{Texture, TextureUse};

#[doc(hidden)]
pub use quirks::{Pretence, Quirks};
#[cfg(feature = "headless")]
pub(crate) use {pipeline::take_forward_depth_note, support::lists};

type Result<T> = std::result::Result<T, Error>;
