//! Buffers and their views. Every object starts empty and can be destroyed at any point of its
//! making, which is how a failed constructor leaves nothing behind.

use super::device::Device;
use super::{Error, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator};

/// Bytes of a four-word texel.
pub(super) const TEXEL: u64 = 16;

pub(super) struct MemoryDesc {
    pub name: &'static str,
    pub location: MemoryLocation,
    /// False for an image of optimal tiling.
    pub linear: bool,
}

pub(super) fn allocate(
    allocator: &mut Allocator,
    requirements: vk::MemoryRequirements,
    MemoryDesc { name, location, linear }: MemoryDesc,
) -> Result<Allocation> {
    let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
    allocator
        .allocate(&AllocationCreateDesc { name, requirements, location, linear, allocation_scheme })
        .map_err(|source| Error::Allocation { what: name, bytes: requirements.size, source })
}

pub(super) fn free(allocator: &mut Allocator, allocation: &mut Allocation) {
    // Fails only for another allocator's memory, which the module's rules exclude.
    let _ = allocator.free(std::mem::take(allocation));
}

#[derive(Debug, Default)]
pub(super) struct Buffer {
    pub handle: vk::Buffer,
    pub size: u64,
    allocation: Allocation,
    views: Vec<vk::BufferView>,
    name: &'static str,
}

impl Buffer {
    /// Fills an empty `Buffer`.
    pub fn create(
        &mut self,
        device: &Device,
        allocator: &mut Allocator,
        name: &'static str,
        size: u64,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<()> {
        Error::at_most(name, size, device.max_allocation)?;
        let info = vk::BufferCreateInfo::default().size(size).usage(usage);
        // SAFETY: the device outlives its context, and the memory meets the buffer's requirements.
        unsafe {
            self.handle = device.create_buffer(&info, None)?;
            let requirements = device.get_buffer_memory_requirements(self.handle);
            self.allocation =
                allocate(allocator, requirements, MemoryDesc { name, location, linear: true })?;
            device.bind_buffer_memory(
                self.handle,
                self.allocation.memory(),
                self.allocation.offset(),
            )?;
        }
        (self.size, self.name) = (size, name);
        device.name(self.handle, name);
        Ok(())
    }

    /// Fills an empty `Buffer` with a copy of `parts`, one after the other, for a transfer to read.
    pub fn stage(
        &mut self,
        device: &Device,
        allocator: &mut Allocator,
        parts: &[&[u8]],
    ) -> Result<()> {
        let size = parts.iter().map(|part| part.len() as u64).sum();
        let usage = vk::BufferUsageFlags::TRANSFER_SRC;
        self.create(device, allocator, "upload", size, usage, MemoryLocation::CpuToGpu)?;
        let mut rest = self.bytes_mut();
        for part in parts {
            let (to, after) = rest.split_at_mut(part.len());
            to.copy_from_slice(part);
            rest = after;
        }
        Ok(())
    }

    /// A view of the whole buffer, destroyed with it.
    pub fn view(
        &mut self,
        device: &Device,
        format: vk::Format,
        texel_bytes: u64,
    ) -> Result<vk::BufferView> {
        let most = u64::from(device.limits.max_texel_buffer_elements.min(i32::MAX as u32));
        Error::at_most(self.name, self.size, most * texel_bytes)?;
        let info =
            vk::BufferViewCreateInfo::default().buffer(self.handle).format(format).range(self.size);
        // SAFETY: the buffer is bound, and these formats are mandatory for texel buffers.
        let view = unsafe { device.create_buffer_view(&info, None)? };
        device.name(view, self.name);
        self.views.push(view);
        Ok(view)
    }

    /// Empty unless the host can see the memory.
    pub fn bytes(&self) -> &[u8] {
        self.allocation.mapped_slice().unwrap_or_default()
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.allocation.mapped_slice_mut().unwrap_or_default()
    }

    /// Leaves the `Buffer` empty.
    ///
    /// # Safety
    /// The GPU has finished with it.
    pub unsafe fn destroy(&mut self, device: &Device, allocator: &mut Allocator) {
        let mut old = std::mem::take(self);
        // SAFETY: the caller's; destroying a null handle does nothing.
        unsafe {
            old.views.iter().for_each(|&view| device.destroy_buffer_view(view, None));
            device.destroy_buffer(old.handle, None);
        }
        free(allocator, &mut old.allocation);
    }
}
