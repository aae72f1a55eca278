//! A vertex and index buffer in the GPU's own memory.

use vk_subdiv::ash::vk::{self, BufferUsageFlags as Usage};
use vk_subdiv::gpu_allocator::MemoryLocation;
use vk_subdiv::gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use vk_subdiv::headless::{Gpu, GpuError};

/// The most that `vkCmdUpdateBuffer` takes at once.
const UPDATE_BYTES: usize = 65_536;
/// Bounds the memory of one command buffer, which holds a copy of its updates.
const SUBMIT_BYTES: usize = 256 * UPDATE_BYTES;

pub struct GeometryBuffer<'a> {
    gpu: &'a Gpu,
    pub raw: vk::Buffer,
    memory: Allocation,
}

impl<'a> GeometryBuffer<'a> {
    /// `bytes` is a whole number of words, and not empty.
    pub fn upload(gpu: &'a Gpu, bytes: &[u8]) -> Result<Self, GpuError> {
        let this = Self::new(gpu, bytes.len() as u64)?;
        let written = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::VERTEX_ATTRIBUTE_READ | vk::AccessFlags::INDEX_READ);
        let (from, to) = (vk::PipelineStageFlags::TRANSFER, vk::PipelineStageFlags::VERTEX_INPUT);
        let (device, mut offset) = (gpu.device(), 0);
        for batch in bytes.chunks(SUBMIT_BYTES) {
            // SAFETY: the updates are whole words within the buffer.
            gpu.submit(|commands, _| unsafe {
                for update in batch.chunks(UPDATE_BYTES) {
                    device.cmd_update_buffer(commands, this.raw, offset, update);
                    offset += update.len() as u64;
                }
                let flags = vk::DependencyFlags::empty();
                device.cmd_pipeline_barrier(commands, from, to, flags, &[written], &[], &[]);
            })?;
        }
        Ok(this)
    }

    fn new(gpu: &'a Gpu, size: u64) -> Result<Self, GpuError> {
        let usage = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::TRANSFER_DST;
        let (device, info) =
            (gpu.device(), vk::BufferCreateInfo::default().size(size).usage(usage));
        // SAFETY: the size is not zero, and the memory is made for this buffer.
        unsafe {
            let raw = device.create_buffer(&info, None)?;
            let mut this = Self { gpu, raw, memory: Allocation::default() };
            this.memory = gpu.allocator().allocate(&AllocationCreateDesc {
                name: "plain geometry",
                requirements: device.get_buffer_memory_requirements(raw),
                location: MemoryLocation::GpuOnly,
                linear: true,
                allocation_scheme: AllocationScheme::GpuAllocatorManaged,
            })?;
            device.bind_buffer_memory(raw, this.memory.memory(), this.memory.offset())?;
            Ok(this)
        }
    }

    pub fn size(&self) -> u64 {
        self.memory.size()
    }
}

impl Drop for GeometryBuffer<'_> {
    fn drop(&mut self) {
        // SAFETY: every frame was waited for.
        unsafe { self.gpu.device().destroy_buffer(self.raw, None) };
        // This fails only for another allocator's memory.
        let _ = self.gpu.allocator().free(std::mem::take(&mut self.memory));
    }
}
