//! Driver work-arounds. Each applies only to the driver that needs it.

use ash::vk;

/// Lavapipe cuts a draw into batches, and a batch that tessellates to more vertices than this
/// gets wrong triangles, as its indices have 16 bits (seen in Mesa 22.3).
const LAVAPIPE_BATCH_VERTICES: u32 = 1 << 16;
/// Its transform feedback also slows down per triangle as batches grow.
const LAVAPIPE_CAPTURE_VERTICES: u32 = 1 << 12;
/// It cuts unindexed draws at 4,096 vertices; staying below leaves the cutting to us.
const LAVAPIPE_BATCH_PATCHES: u32 = 512;

#[derive(Clone, Copy, Debug)]
pub(super) struct Quirks {
    lavapipe: bool,
}

impl Quirks {
    pub fn new(properties: &vk::PhysicalDeviceProperties) -> Self {
        let mesa = properties.vendor_id == vk::VendorId::MESA.as_raw() as u32;
        Self { lavapipe: mesa && properties.device_type == vk::PhysicalDeviceType::CPU }
    }

    /// Whether a kernel is compiled anew at every dispatch, at some milliseconds each, if folding
    /// its uniform branches would halve it (seen in Mesa 22.3).
    pub fn recompiles_for_uniforms(self) -> bool {
        self.lavapipe
    }

    /// The most patches in one Vulkan instance, when none has more than `segments` a side.
    /// Lavapipe starts a new batch with each instance.
    pub fn patches_per_instance(self, segments: u32, capturing: bool) -> u32 {
        if !self.lavapipe {
            return u32::MAX;
        }
        let vertices = if capturing { LAVAPIPE_CAPTURE_VERTICES } else { LAVAPIPE_BATCH_VERTICES };
        (vertices / (segments + 1).pow(2)).clamp(1, LAVAPIPE_BATCH_PATCHES)
    }
}
