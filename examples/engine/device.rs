//! The engine's own instance and device. The library's only say in them is `Support`.

use crate::renderer::Handles;
use crate::resources::Result;
use vk_subdiv::ash::{self, khr, vk};
use vk_subdiv::gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use vk_subdiv::vulkan::Support;

pub struct Device {
    _loader: ash::Entry,
    instance: ash::Instance,
    physical: vk::PhysicalDevice,
    device: ash::Device,
    family: u32,
}

impl Device {
    pub fn open() -> Result<Self> {
        // SAFETY: the system's loader is trusted, and each handle comes from the call before.
        unsafe {
            let loader = ash::Entry::load()?;
            let instance = create_instance(&loader)?;
            let (physical, support) = choose(&instance)?;
            let work = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
            let families = instance.get_physical_device_queue_family_properties(physical);
            let family = families.iter().position(|family| family.queue_flags.contains(work));
            let family = family.ok_or("the device has no graphics and compute queue")? as u32;

            let features = support.with_required(vk::PhysicalDeviceFeatures::default());
            let queues = [vk::DeviceQueueCreateInfo::default()
                .queue_family_index(family)
                .queue_priorities(&[1.0])];
            let mut info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_features(&features);
            let subset_name = [khr::portability_subset::NAME.as_ptr()];
            let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
            if support.portability_subset {
                // All that it has: isolines for curves, and the shadow map's comparing sampler.
                let mut chain = vk::PhysicalDeviceFeatures2::default().push_next(&mut subset);
                instance.get_physical_device_features2(physical, &mut chain);
                info = info.enabled_extension_names(&subset_name).push_next(&mut subset);
            }
            let device = instance.create_device(physical, &info, None)?;
            Ok(Self { _loader: loader, instance, physical, device, family })
        }
    }

    pub fn handles(&self) -> Handles<'_> {
        let Self { instance, physical, device, family, .. } = self;
        Handles { instance, physical: *physical, device, family: *family }
    }

    pub fn allocator(&self) -> Result<Allocator> {
        Ok(Allocator::new(&AllocatorCreateDesc {
            instance: self.instance.clone(),
            device: self.device.clone(),
            physical_device: self.physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: Default::default(),
        })?)
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: `main` drops all that uses the device first.
        unsafe {
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}

/// The loader hides MoltenVK and its like from an instance that does not ask for them.
fn create_instance(loader: &ash::Entry) -> Result<ash::Instance> {
    let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_1);
    let mut info = vk::InstanceCreateInfo::default().application_info(&application);
    let portability = khr::portability_enumeration::NAME;
    let names = [portability.as_ptr()];
    // SAFETY: the extension is enabled only if the loader offers it.
    unsafe {
        let offered = loader.enumerate_instance_extension_properties(None)?;
        if offered.iter().any(|found| found.extension_name_as_c_str() == Ok(portability)) {
            info = info
                .enabled_extension_names(&names)
                .flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }
        Ok(loader.create_instance(&info, None)?)
    }
}

/// The first device that the library can draw on, or why the last cannot.
fn choose(instance: &ash::Instance) -> Result<(vk::PhysicalDevice, Support)> {
    let mut refusal = "there is no Vulkan device".into();
    // SAFETY: the instance asked for Vulkan 1.1, and the devices are its own.
    unsafe {
        for physical in instance.enumerate_physical_devices()? {
            match Support::query(instance, physical) {
                Ok(support) => return Ok((physical, support)),
                Err(error) => refusal = error.into(),
            }
        }
    }
    Err(refusal)
}
