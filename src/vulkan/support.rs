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
    /// [`Curves`](crate::Curves) can be drawn. Only a device of the
    /// [`portability_subset`](Self::portability_subset) can lack the isolines that they need.
    pub curves: bool,
    /// The device is layered on another API, as MoltenVK is. The host must enable
    /// `VK_KHR_portability_subset`, and if [`curves`](Self::curves) its `tessellationIsolines`.
    pub portability_subset: bool,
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
        if lists(&extensions, Self::CAPTURE_EXTENSION) {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut feedback);
            // SAFETY: the device has Vulkan 1.1 and the structure's extension.
            unsafe { instance.get_physical_device_properties2(physical_device, &mut chain) };
        }
        let portability_subset = lists(&extensions, ash::khr::portability_subset::NAME);
        let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
        if portability_subset {
            let mut chain = vk::PhysicalDeviceFeatures2::default().push_next(&mut subset);
            // SAFETY: the device has Vulkan 1.1 and the structure's extension.
            unsafe { instance.get_physical_device_features2(physical_device, &mut chain) };
        }
        Ok(Self {
            capture: feedback.transform_feedback_queries == vk::TRUE,
            curves: !portability_subset || subset.tessellation_isolines == vk::TRUE,
            portability_subset,
        })
    }

    /// `features`, with those added that the host must enable.
    pub fn with_required(self, features: vk::PhysicalDeviceFeatures) -> vk::PhysicalDeviceFeatures {
        features.tessellation_shader(true)
    }
}

pub(crate) fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}
