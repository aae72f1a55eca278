use ash::vk;

use crate::ImageError;

const INSTALL: &str = if cfg!(target_os = "windows") {
    "install your GPU vendor's current driver"
} else if cfg!(target_vendor = "apple") {
    "install the Vulkan SDK, which brings MoltenVK"
} else {
    "install the Vulkan loader and a driver (Debian, Ubuntu: libvulkan1 mesa-vulkan-drivers)"
};

/// Why a device or a render target could not be made or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the fields")]
pub enum GpuError {
    /// The Vulkan loader is missing, or older than version 1.1.
    #[error("no Vulkan 1.1 loader was found ({cause}); {INSTALL}")]
    NoLoader { cause: String },
    /// The loader knows of no device.
    #[error("no Vulkan driver was found; {INSTALL}")]
    NoDriver,
    /// Validation was asked for, and the layer is not installed.
    #[error(
        "the Vulkan validation layer is missing; install vulkan-validationlayers (Debian, Ubuntu) or the Vulkan SDK"
    )]
    NoValidationLayer,
    /// The loader lacks an instance extension that was asked for.
    #[error("the Vulkan loader does not offer {name}")]
    NoInstanceExtension { name: String },
    /// No device has the name that was asked for.
    #[error("no Vulkan device's name contains {name:?}; the devices are: {}", available.join("; "))]
    NoSuchDevice { name: String, available: Vec<String> },
    /// Every device lacks something.
    #[error("no Vulkan device will do: {}", reasons.join("; "))]
    Unsuitable { reasons: Vec<String> },
    /// The size is past one of the library's [limits](crate::limits).
    #[error(transparent)]
    Image(#[from] ImageError),
    /// The size is past the device's limit.
    #[error("a picture of {width}x{height} is past the device's limit of {max_side} a side")]
    TargetSize { width: u32, height: u32, max_side: u32 },
    /// The device does not have this sample count.
    #[error("the device cannot draw with {samples} samples a pixel; it offers {offered:?}")]
    Samples { samples: u32, offered: Vec<u32> },
    /// A pipeline for forward depth, as a default one is, left an [`Offscreen`](super::Offscreen)
    /// empty.
    #[error(
        "nothing was drawn: the pipeline keeps the smaller depth, but `Offscreen::begin` clears depth to 0; \
         start from `Offscreen::pipeline_desc` for a camera with reversed depth, or else use `begin_with_depth` and 1"
    )]
    ReversedDepth,
    /// Memory ran out.
    #[error("cannot allocate GPU memory: {0}")]
    Allocation(#[from] gpu_allocator::AllocationError),
    /// A Vulkan call failed.
    #[error("a Vulkan call failed: {0} ({0:?})")]
    Vulkan(#[from] vk::Result),
}
