//! RADV without hardware compiles pipelines, but lists no memory, and crashes on making an image
//! or recording. A surface needs all three, so stand-ins answer those calls. Shaders, layouts and
//! pipelines still go to the driver.

use super::Result;
use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use vk_subdiv::ash::{self, vk};
use vk_subdiv::gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use vk_subdiv::headless::Gpu;

/// More than any buffer or image of the benchmark's small models.
const RESOURCE_BYTES: u64 = 1 << 20;

type Opaque = *const c_void;

extern "system" fn ignore() -> vk::Result {
    vk::Result::SUCCESS
}

extern "system" fn create(
    _: Opaque,
    _: Opaque,
    _: Opaque,
    out: &mut MaybeUninit<u64>,
) -> vk::Result {
    out.write(1);
    vk::Result::SUCCESS
}

extern "system" fn requirements(
    _: vk::Device,
    _: u64,
    out: &mut MaybeUninit<vk::MemoryRequirements>,
) {
    out.write(vk::MemoryRequirements { size: RESOURCE_BYTES, alignment: 256, memory_type_bits: 1 });
}

extern "system" fn one_heap(
    _: vk::PhysicalDevice,
    out: &mut MaybeUninit<vk::PhysicalDeviceMemoryProperties>,
) {
    use vk::MemoryPropertyFlags as Flags;
    let out = out.write(Default::default());
    (out.memory_type_count, out.memory_heap_count) = (1, 1);
    out.memory_types[0].property_flags =
        Flags::DEVICE_LOCAL | Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
    out.memory_heaps[0].size = u64::MAX;
}

/// A device that ignores commands, and an allocator for it.
pub fn stand_ins(gpu: &Gpu) -> Result<(ash::Device, Allocator)> {
    let (instance, device) = (gpu.instance().handle(), gpu.device().handle());
    let address = |found: vk::PFN_vkVoidFunction| found.map_or(std::ptr::null(), |f| f as *const _);
    let of_instance = |name: &CStr| match name.to_bytes() {
        b"vkGetPhysicalDeviceMemoryProperties" => one_heap as Opaque,
        // SAFETY: the instance is the entry's.
        _ => address(unsafe { gpu.entry().get_instance_proc_addr(instance, name.as_ptr()) }),
    };
    let of_device = |name: &CStr| match name.to_bytes() {
        b"vkGetBufferMemoryRequirements" | b"vkGetImageMemoryRequirements" => {
            requirements as Opaque
        }
        b"vkCreateImage" | b"vkCreateImageView" => create as Opaque,
        b"vkBindImageMemory" | b"vkUpdateDescriptorSets" => ignore as Opaque,
        name if name.starts_with(b"vkCmd") => ignore as Opaque,
        // SAFETY: the device is the instance's.
        _ => address(unsafe { gpu.instance().get_device_proc_addr(device, name.as_ptr()) }),
    };
    // SAFETY: each stand-in has its function's C signature, but for `ignore`, which reads no
    // argument; wherever RADV runs, a caller removes its own.
    let (instance, device) = unsafe {
        (ash::Instance::load_with(of_instance, instance), ash::Device::load_with(of_device, device))
    };
    let allocator = Allocator::new(&AllocatorCreateDesc {
        instance,
        device: device.clone(),
        physical_device: gpu.physical_device(),
        debug_settings: Default::default(),
        buffer_device_address: false,
        allocation_sizes: Default::default(),
    })?;
    Ok((device, allocator))
}
