//! A device and a render target for programs that have none of their own: tools, tests, benchmarks.
//!
//! An engine needs nothing from here.
//!
//! ```
//! use vk_subdiv::headless::{Gpu, GpuDesc, Offscreen};
//!
//! let gpu = Gpu::new(&GpuDesc::default())?;
//! let target = Offscreen::new(&gpu, 64, 64, 1)?;
//! // SAFETY: the command buffer is recording, and the pass is begun and ended once.
//! gpu.submit(|commands, _| unsafe {
//!     target.begin(commands, [0.0, 0.0, 1.0, 1.0]);
//!     target.end(commands);
//! })?;
//! assert_eq!(target.read()?.width(), 64);
//! # Ok::<(), vk_subdiv::headless::GpuError>(())
//! ```

mod adapter;
mod depth_check;
mod error;
mod gpu;
mod instance;
mod offscreen;
#[cfg(test)]
mod tests;

pub use adapter::DeviceInfo;
pub use error::GpuError;
pub use gpu::{CreateSurface, Gpu, GpuDesc};
pub use offscreen::Offscreen;
