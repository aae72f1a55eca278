//! Choosing a physical device, and what to enable on it.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::instance::Instance;
use super::{GpuDesc, GpuError};
use crate::vulkan::lists;

/// What a [`Gpu`](super::Gpu) runs on, and which optional features it has enabled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The device's name.
    pub name: String,
    /// The driver's name and version.
    pub driver: String,
    /// Whether the device is a rasteriser on the CPU, such as lavapipe.
    pub software: bool,
    /// The device's limits.
    pub limits: vk::PhysicalDeviceLimits,
    /// The core features that are enabled.
    pub features: vk::PhysicalDeviceFeatures,
    /// The valid bits of the queue's timestamps; 0 if it has none.
    pub timestamp_bits: u32,
    /// Whether `VK_EXT_transform_feedback` is enabled, which capture needs.
    pub transform_feedback: bool,
    /// Whether dynamic rendering is enabled, as part of Vulkan 1.3.
    pub dynamic_rendering: bool,
    /// Whether `VK_EXT_debug_utils` is enabled, which debug names need.
    pub debug_utils: bool,
}

impl DeviceInfo {
    /// The samples a pixel that colour and depth targets can have, in rising order.
    pub fn sample_counts(&self) -> Vec<u32> {
        let both = self.limits.framebuffer_color_sample_counts
            & self.limits.framebuffer_depth_sample_counts;
        (0..7).map(|bit| 1 << bit).filter(|count| both.as_raw() & count != 0).collect()
    }
}

/// A physical device that has all that is required.
pub(super) struct Adapter {
    pub handle: vk::PhysicalDevice,
    pub queue_family: u32,
    timestamp_bits: u32,
    properties: vk::PhysicalDeviceProperties,
    extensions: Vec<vk::ExtensionProperties>,
}

impl Adapter {
    pub fn choose(instance: &Instance, desc: &GpuDesc) -> Result<Self, GpuError> {
        // SAFETY: the instance is live.
        let handles = match unsafe { instance.raw.enumerate_physical_devices() } {
            Ok(handles) if !handles.is_empty() => handles,
            Ok(_) | Err(vk::Result::ERROR_INITIALIZATION_FAILED) => return Err(GpuError::NoDriver),
            Err(error) => return Err(error.into()),
        };
        let mut devices: Vec<_> = handles
            .into_iter()
            // SAFETY: the handle is this instance's.
            .map(|handle| (handle, unsafe { instance.raw.get_physical_device_properties(handle) }))
            .collect();
        devices.sort_by_key(|(_, properties)| rank(properties.device_type));

        let wanted = desc.device_name.unwrap_or_default();
        let mut reasons = Vec::new();
        for &(handle, properties) in &devices {
            let name = name_of(&properties);
            if name.to_lowercase().contains(&wanted.to_lowercase()) {
                match Self::examine(instance, desc, handle, properties) {
                    Ok(adapter) => return Ok(adapter),
                    Err(lack) => reasons.push(format!("{name} lacks {lack}")),
                }
            }
        }
        if reasons.is_empty() {
            let available = devices.iter().map(|(_, properties)| name_of(properties)).collect();
            return Err(GpuError::NoSuchDevice { name: wanted.to_owned(), available });
        }
        Err(GpuError::Unsuitable { reasons })
    }

    /// The error names what the device lacks.
    fn examine(
        instance: &Instance,
        desc: &GpuDesc,
        handle: vk::PhysicalDevice,
        properties: vk::PhysicalDeviceProperties,
    ) -> Result<Self, String> {
        // SAFETY: the handle is this instance's.
        let (features, families, extensions) = unsafe {
            (
                instance.raw.get_physical_device_features(handle),
                instance.raw.get_physical_device_queue_family_properties(handle),
                instance.raw.enumerate_device_extension_properties(handle).unwrap_or_default(),
            )
        };
        if properties.api_version < vk::API_VERSION_1_1 {
            return Err("Vulkan 1.1".into());
        }
        if features.tessellation_shader == vk::FALSE {
            return Err("tessellation shaders".into());
        }
        if let Some(name) = required_extensions(desc).find(|name| !lists(&extensions, name)) {
            return Err(name.to_string_lossy().into_owned());
        }
        let presents = |family| {
            instance.surface.is_none_or(|surface| {
                let api = khr::surface::Instance::new(&instance.entry, &instance.raw);
                // SAFETY: the surface, the device and its family are this instance's.
                unsafe { api.get_physical_device_surface_support(handle, family, surface) }
                    .unwrap_or(false)
            })
        };
        let work = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let (queue_family, family) = (0..)
            .zip(families)
            .find(|(index, family)| family.queue_flags.contains(work) && presents(*index))
            .ok_or(match instance.surface {
                Some(_) => "a graphics and compute queue that can present to the window",
                None => "a graphics and compute queue",
            })?;
        let timestamp_bits = family.timestamp_valid_bits;
        Ok(Self { handle, queue_family, timestamp_bits, properties, extensions })
    }

    pub fn create_device(
        &self,
        instance: &Instance,
        desc: &GpuDesc,
    ) -> Result<(ash::Device, DeviceInfo), GpuError> {
        let mut extensions: Vec<_> = required_extensions(desc).collect();
        let optional = [ext::transform_feedback::NAME, khr::portability_subset::NAME];
        extensions.extend(optional.into_iter().filter(|name| lists(&self.extensions, name)));
        extensions.sort_unstable();
        extensions.dedup();

        // Each struct is asked what the device has, and then handed back to enable just that.
        let mut draw_parameters = vk::PhysicalDeviceShaderDrawParametersFeatures::default();
        let mut feedback = vk::PhysicalDeviceTransformFeedbackFeaturesEXT::default();
        let mut dynamic = vk::PhysicalDeviceDynamicRenderingFeatures::default();
        let mut portability = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
        let mut executables = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default();
        let mut chain = vk::PhysicalDeviceFeatures2::default().push_next(&mut draw_parameters);
        if extensions.contains(&ext::transform_feedback::NAME) {
            chain = chain.push_next(&mut feedback);
        }
        if extensions.contains(&khr::portability_subset::NAME) {
            chain = chain.push_next(&mut portability);
        }
        if extensions.contains(&khr::pipeline_executable_properties::NAME) {
            chain = chain.push_next(&mut executables);
        }
        if self.api_version(instance) >= vk::API_VERSION_1_3 {
            chain = chain.push_next(&mut dynamic);
        }
        // SAFETY: the chain holds only structs that the device knows.
        unsafe { instance.raw.get_physical_device_features2(self.handle, &mut chain) };
        let features = wanted_features(&chain.features);
        chain.features = features;

        let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(self.queue_family)
            .queue_priorities(&[1.0])];
        let create = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&names)
            .push_next(&mut chain);
        // SAFETY: every extension and feature was found on this device.
        let device = unsafe { instance.raw.create_device(self.handle, &create, None) }?;
        let info = DeviceInfo {
            name: name_of(&self.properties),
            driver: self.driver(instance),
            software: self.properties.device_type == vk::PhysicalDeviceType::CPU,
            limits: self.properties.limits,
            features,
            timestamp_bits: self.timestamp_bits,
            transform_feedback: feedback.transform_feedback == vk::TRUE,
            dynamic_rendering: dynamic.dynamic_rendering == vk::TRUE,
            debug_utils: instance.debug_utils,
        };
        Ok((device, info))
    }

    fn api_version(&self, instance: &Instance) -> u32 {
        self.properties.api_version.min(instance.api_version)
    }

    fn driver(&self, instance: &Instance) -> String {
        if self.api_version(instance) < vk::API_VERSION_1_2
            && !lists(&self.extensions, khr::driver_properties::NAME)
        {
            return format!("version {:#x}", self.properties.driver_version);
        }
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
        // SAFETY: the device knows the chained struct.
        unsafe { instance.raw.get_physical_device_properties2(self.handle, &mut chain) };
        let parts = [driver.driver_name_as_c_str(), driver.driver_info_as_c_str()];
        parts.map(|part| part.unwrap_or_default().to_string_lossy()).join(" ").trim().to_owned()
    }
}

fn required_extensions<'a>(desc: &GpuDesc<'a>) -> impl Iterator<Item = &'a CStr> + use<'a> {
    desc.device_extensions.iter().copied().chain(desc.surface.map(|_| khr::swapchain::NAME))
}

/// Leaves out what would cost time, such as robust buffer access.
fn wanted_features(has: &vk::PhysicalDeviceFeatures) -> vk::PhysicalDeviceFeatures {
    vk::PhysicalDeviceFeatures {
        tessellation_shader: has.tessellation_shader,
        multi_draw_indirect: has.multi_draw_indirect,
        draw_indirect_first_instance: has.draw_indirect_first_instance,
        fill_mode_non_solid: has.fill_mode_non_solid,
        pipeline_statistics_query: has.pipeline_statistics_query,
        sampler_anisotropy: has.sampler_anisotropy,
        depth_clamp: has.depth_clamp,
        ..Default::default()
    }
}

fn name_of(properties: &vk::PhysicalDeviceProperties) -> String {
    properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned()
}

fn rank(kind: vk::PhysicalDeviceType) -> u32 {
    match kind {
        vk::PhysicalDeviceType::DISCRETE_GPU => 0,
        vk::PhysicalDeviceType::INTEGRATED_GPU => 1,
        vk::PhysicalDeviceType::CPU => 3,
        _ => 2,
    }
}
