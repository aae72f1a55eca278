//! What a device must have, asked before it is created.

use super::{Error, Result};
use ash::vk;
use std::ffi::CStr;

/// What a physical device offers this library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Support {
    /// [`Capture`](super::Capture) works if the host enables [`CAPTURE_EXTENSION`](Self::CAPTURE_EXTENSION)
    /// and its `transformFeedback` feature.
    pub capture: bool,
}

impl Support {
    /// The device extension that capture needs.
    pub const CAPTURE_EXTENSION: &CStr = ash::ext::transform_feedback::NAME;

    /// Checks a device.
    ///
    /// # Errors
    /// It lacks something that every surface needs.
    ///
    /// # Safety
    /// `physical_device` belongs to `instance`, which asked for Vulkan 1.1 or later.
    pub unsafe fn query(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
    ) -> Result<Self> {
        // SAFETY: the caller's handles are valid, and these calls only read.
        let (properties, features, extensions) = unsafe {
            (
                instance.get_physical_device_properties(physical_device),
                instance.get_physical_device_features(physical_device),
                instance.enumerate_device_extension_properties(physical_device)?,
            )
        };
        if properties.api_version < vk::API_VERSION_1_1 {
            return Err(Error::Unsupported("Vulkan 1.1"));
        }
        if features.tessellation_shader == vk::FALSE {
            return Err(Error::Unsupported("tessellation shaders"));
        }
        let mut feedback = vk::PhysicalDeviceTransformFeedbackPropertiesEXT::default();
        if extensions
            .iter()
            .any(|found| found.extension_name_as_c_str() == Ok(Self::CAPTURE_EXTENSION))
        {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut feedback);
            // SAFETY: the device has Vulkan 1.1 and the structure's extension.
            unsafe { instance.get_physical_device_properties2(physical_device, &mut chain) };
        }
        Ok(Self { capture: feedback.transform_feedback_queries == vk::TRUE })
    }

    /// `features`, with those added that the host must enable.
    pub fn with_required(self, features: vk::PhysicalDeviceFeatures) -> vk::PhysicalDeviceFeatures {
        features.tessellation_shader(true)
    }
}
