//! The host's device, and what the host says of it.

use super::quirks::{Pretence, Quirks};
use super::support::lists;
use super::{Result, Support};
use ash::vk;
use std::ffi::CString;

/// What the host tells of itself and of the device that it made.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ContextDesc {
    /// How many frames the host records before it waits for the oldest: 1 to 16. Default 2.
    pub frames_in_flight: u32,
    /// The host's cache, or null.
    pub pipeline_cache: vk::PipelineCache,
    /// The device was made with what [`Support::capture`] names.
    pub capture: bool,
    /// The instance was made with `VK_EXT_debug_utils`, so objects get names.
    pub debug_names: bool,
    /// The anisotropy of material maps; above 1 it needs `samplerAnisotropy`. Default 1.
    pub max_anisotropy: f32,
    /// Added to every pipeline's flags, such as `CAPTURE_STATISTICS_KHR`.
    pub pipeline_flags: vk::PipelineCreateFlags,
    /// For the library's tests; not part of the stable API.
    #[doc(hidden)]
    pub pretence: Pretence,
}

impl Default for ContextDesc {
    fn default() -> Self {
        Self {
            frames_in_flight: 2,
            pipeline_cache: vk::PipelineCache::null(),
            capture: false,
            debug_names: false,
            max_anisotropy: 1.0,
            pipeline_flags: vk::PipelineCreateFlags::empty(),
            pretence: Pretence::default(),
        }
    }
}

/// The host's device, with what is known of it.
pub(super) struct Device {
    raw: ash::Device,
    names: Option<ash::ext::debug_utils::Device>,
    pub feedback: Option<ash::ext::transform_feedback::Device>,
    pub desc: ContextDesc,
    pub limits: vk::PhysicalDeviceLimits,
    pub max_allocation: u64,
    pub max_capture: u64,
    pub filters_floats: bool,
    pub has_isolines: bool,
    pub quirks: Quirks,
}

impl std::ops::Deref for Device {
    type Target = ash::Device;
    fn deref(&self) -> &ash::Device {
        &self.raw
    }
}

impl Device {
    /// # Safety
    /// As for [`Context::new`](super::Context::new).
    pub unsafe fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
        desc: &ContextDesc,
    ) -> Result<Self> {
        // SAFETY: the caller's.
        let (support, extensions) = unsafe {
            (
                Support::query(instance, physical_device)?,
                instance.enumerate_device_extension_properties(physical_device)?,
            )
        };
        let capture = support.capture && desc.capture;
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut memory = vk::PhysicalDeviceMaintenance3Properties::default();
        let mut feedback = vk::PhysicalDeviceTransformFeedbackPropertiesEXT::default();
        let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut memory);
        if capture {
            chain = chain.push_next(&mut feedback);
        }
        if lists(&extensions, ash::khr::driver_properties::NAME) {
            chain = chain.push_next(&mut driver);
        }
        // SAFETY: the device has Vulkan 1.1, and the extension of each structure in the chain.
        unsafe { instance.get_physical_device_properties2(physical_device, &mut chain) };
        let properties = chain.properties;
        let filters = |format| {
            // SAFETY: the caller's.
            let found =
                unsafe { instance.get_physical_device_format_properties(physical_device, format) };
            found
                .optimal_tiling_features
                .contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR)
        };
        Ok(Self {
            raw: device.clone(),
            names: desc.debug_names.then(|| ash::ext::debug_utils::Device::new(instance, device)),
            feedback: capture.then(|| ash::ext::transform_feedback::Device::new(instance, device)),
            desc: *desc,
            limits: properties.limits,
            max_allocation: memory.max_memory_allocation_size,
            max_capture: feedback.max_transform_feedback_buffer_size,
            filters_floats: filters(vk::Format::R32_SFLOAT)
                && filters(vk::Format::R32G32B32A32_SFLOAT),
            has_isolines: support.curves && !desc.pretence.no_isolines,
            quirks: Quirks::new(&properties, &driver, desc.pretence),
        })
    }

    pub fn name(&self, object: impl vk::Handle, name: &str) {
        let Some(names) = &self.names else { return };
        let name = CString::new(format!("vk-subdiv {name}")).unwrap_or_default();
        let info =
            vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
        // SAFETY: callers pass an object that they have just made. A name is not worth an error.
        let _ = unsafe { names.set_debug_utils_object_name(&info) };
    }
}
