//! Frames in flight: a command buffer and a fence for each.

use vk_subdiv::ash::{self, prelude::VkResult, vk};
use vk_subdiv::vulkan::Frame;

pub struct InFlight {
    device: ash::Device,
    queue: vk::Queue,
    pool: vk::CommandPool,
    commands: Vec<vk::CommandBuffer>,
    fences: Vec<vk::Fence>,
    index: u64,
}

impl InFlight {
    /// # Safety
    /// `device` has a queue of `family`, which nothing else submits to at the same time, and
    /// outlives the result.
    pub unsafe fn new(device: &ash::Device, family: u32, count: u32) -> VkResult<Self> {
        let pool = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER)
            .queue_family_index(family);
        let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
        // SAFETY: the caller's.
        unsafe {
            let pool = device.create_command_pool(&pool, None)?;
            let buffers = vk::CommandBufferAllocateInfo::default().command_pool(pool);
            let fences = (0..count).map(|_| device.create_fence(&signalled, None));
            Ok(Self {
                device: device.clone(),
                queue: device.get_device_queue(family, 0),
                pool,
                commands: device.allocate_command_buffers(&buffers.command_buffer_count(count))?,
                fences: fences.collect::<VkResult<_>>()?,
                index: 0,
            })
        }
    }

    /// Waits for the oldest frame only, then records the next and submits it.
    pub fn frame<T, E: From<vk::Result>>(
        &mut self,
        record: impl FnOnce(Frame) -> Result<T, E>,
    ) -> Result<T, E> {
        let slot = (self.index % self.fences.len() as u64) as usize;
        let (commands, fence) = ([self.commands[slot]], self.fences[slot]);
        let once = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the fence guards the command buffer, and `record` vouches for its commands.
        unsafe {
            self.device.wait_for_fences(&[fence], true, u64::MAX)?;
            self.device.reset_command_buffer(commands[0], Default::default())?;
            self.device.begin_command_buffer(commands[0], &once)?;
            let value = record(Frame::new(commands[0], self.index))?;
            self.device.end_command_buffer(commands[0])?;
            self.device.reset_fences(&[fence])?;
            let submit = vk::SubmitInfo::default().command_buffers(&commands);
            self.device.queue_submit(self.queue, &[submit], fence)?;
            self.index += 1;
            Ok(value)
        }
    }

    /// Waits for every frame.
    pub fn finish(&self) -> VkResult<()> {
        // SAFETY: each fence is signalled or submitted.
        unsafe { self.device.wait_for_fences(&self.fences, true, u64::MAX) }
    }
}

impl Drop for InFlight {
    fn drop(&mut self) {
        // A lost device runs nothing any more, which is as good as finished.
        let _ = self.finish();
        // SAFETY: no frame is running.
        unsafe {
            self.fences.iter().for_each(|&fence| self.device.destroy_fence(fence, None));
            self.device.destroy_command_pool(self.pool, None);
        }
    }
}
