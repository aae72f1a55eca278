//! Driver work-arounds. Each applies only to the driver that needs it, in every version but those
//! that were seen to do without.

use ash::vk;

/// Lavapipe cuts a draw into batches, and a batch that tessellates to more vertices than this
/// gets wrong triangles, as its indices have 16 bits (seen in Mesa 22.3 and 25.0).
const LAVAPIPE_BATCH_VERTICES: u32 = 1 << 16;
/// Its transform feedback also slows down per triangle as batches grow, in both.
const LAVAPIPE_CAPTURE_VERTICES: u32 = 1 << 12;
/// It cuts unindexed draws at 4,096 vertices; staying below leaves the cutting to us.
const LAVAPIPE_BATCH_PATCHES: u32 = 512;
/// How the description starts of each lavapipe that was seen not to recompile for uniforms. Its
/// `driverVersion` is no help: that is 0.0.1 in Mesa 25.0 too.
const LAVAPIPES_THAT_COMPILE_ONCE: [&str; 1] = ["Mesa 25.0."];

/// Faults to take a device to have, on top of its own, so that tests reach the code for them.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Pretence {
    /// See [`Quirks::indirect_tessellation_is_costly`].
    pub costly_indirect_tessellation: bool,
    /// It lacks `tessellationIsolines`.
    pub no_isolines: bool,
}

/// The work-arounds that a device gets.
#[derive(Clone, Copy, Debug)]
pub struct Quirks {
    lavapipe: bool,
    recompiles_for_uniforms: bool,
    costly_indirect_tessellation: bool,
}

impl Quirks {
    /// `driver` is blank if the device does not tell.
    pub(super) fn new(
        properties: &vk::PhysicalDeviceProperties,
        driver: &vk::PhysicalDeviceDriverProperties,
        pretence: Pretence,
    ) -> Self {
        let mesa = properties.vendor_id == vk::VendorId::MESA.as_raw() as u32;
        let lavapipe = mesa && properties.device_type == vk::PhysicalDeviceType::CPU;
        let version = driver.driver_info_as_c_str().unwrap_or_default().to_string_lossy();
        let compiles_once = LAVAPIPES_THAT_COMPILE_ONCE.iter().any(|it| version.starts_with(it));
        Self {
            lavapipe,
            recompiles_for_uniforms: lavapipe && !compiles_once,
            costly_indirect_tessellation: driver.driver_id == vk::DriverId::MOLTENVK
                || pretence.costly_indirect_tessellation,
        }
    }

    /// Whether each indirect draw of patches takes much memory, even an empty one. MoltenVK sizes
    /// its buffers for 131,072 vertices or more, about 146 MB until the command buffer completes
    /// (read in its `MVKCmdDraw.mm`, not measured).
    pub fn indirect_tessellation_is_costly(self) -> bool {
        self.costly_indirect_tessellation
    }

    /// Whether a kernel is compiled anew at every dispatch, at some milliseconds each, if folding
    /// its uniform branches would halve it (seen in Mesa 22.3).
    pub fn recompiles_for_uniforms(self) -> bool {
        self.recompiles_for_uniforms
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::ffi::CStr;

    fn of_mesa(device_type: vk::PhysicalDeviceType, info: &CStr) -> Quirks {
        let vendor_id = vk::VendorId::MESA.as_raw() as u32;
        let properties =
            vk::PhysicalDeviceProperties { vendor_id, device_type, ..Default::default() };
        let driver = vk::PhysicalDeviceDriverProperties::default().driver_info(info).unwrap();
        Quirks::new(&properties, &driver, Pretence::default())
    }

    #[test]
    fn lavapipe_is_spared_a_work_around_only_in_a_version_that_was_tried() {
        for (info, recompiles) in [
            (c"Mesa 22.3.6 (LLVM 15.0.6)", true),
            (c"Mesa 24.3.4 (LLVM 19.1.7)", true),
            (c"Mesa 25.0.7-2+deb13u1 (LLVM 19.1.7)", false),
            (c"Mesa 25.1.0 (LLVM 19.1.7)", true),
            (c"", true),
        ] {
            let quirks = of_mesa(vk::PhysicalDeviceType::CPU, info);
            assert_eq!(quirks.recompiles_for_uniforms(), recompiles, "{info:?}");
            assert_eq!(quirks.patches_per_instance(64, false), 15, "{info:?}");
        }
    }

    #[test]
    fn a_gpu_gets_none() {
        let quirks = of_mesa(vk::PhysicalDeviceType::INTEGRATED_GPU, c"Mesa 22.3.6");
        assert!(!quirks.recompiles_for_uniforms() && !quirks.indirect_tessellation_is_costly());
        assert_eq!(quirks.patches_per_instance(64, true), u32::MAX);
    }
}
