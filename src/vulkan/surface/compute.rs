//! Records a surface's kernels.

use super::Surface;
use crate::contract::{GROUP_SIZE, Job};
use crate::vulkan::Context;
use crate::vulkan::barrier::{Use, barrier};
use crate::vulkan::device::Device;
use crate::vulkan::shaders::JOB_BYTES;
use ash::vk;
use bytemuck::{Pod, bytes_of};
use std::ops::Range;

/// Below the 65,535 that Vulkan guarantees.
const GROUPS_IN_X: u32 = 1 << 15;

/// A kernel's push constants: its [`Job`], then its arguments.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dispatch {
    count: u32,
    bytes: [u8; JOB_BYTES as usize],
}

impl Dispatch {
    /// `arguments` is the kernel's record from the contract, or `()`.
    pub fn new<A: Pod>(items: Range<u32>, arguments: A) -> Self {
        const { assert!(size_of::<Job>() + size_of::<A>() <= JOB_BYTES as usize) };
        let job = Job { first: items.start, count: items.len() as u32 };
        let mut bytes = [0; JOB_BYTES as usize];
        let (head, rest) = bytes.split_at_mut(size_of::<Job>());
        head.copy_from_slice(bytes_of(&job));
        rest[..size_of::<A>()].copy_from_slice(bytes_of(&arguments));
        Self { count: job.count, bytes }
    }

    /// Work groups along x and y.
    pub fn groups(self) -> [u32; 2] {
        let groups = self.count.div_ceil(GROUP_SIZE);
        let rows = groups.div_ceil(GROUPS_IN_X).max(1);
        [groups.div_ceil(rows), rows]
    }
}

/// A command buffer that is known to be recording outside a render pass.
pub(super) struct Recorder<'a> {
    device: &'a Device,
    layout: vk::PipelineLayout,
    commands: vk::CommandBuffer,
}

impl<'a> Recorder<'a> {
    /// Waits for all earlier uses of surfaces, as frames in flight share their buffers.
    ///
    /// # Safety
    /// `commands` stays recording outside a render pass. What the methods are given belongs to
    /// the surface last bound.
    pub unsafe fn begin(context: &'a Context, commands: vk::CommandBuffer) -> Self {
        let recorder = Self { device: &context.device, layout: context.kernels.layout, commands };
        recorder.barrier(Use::SHADERS.and(Use::TRANSFER), Use::COMPUTE.and(Use::TRANSFER));
        recorder
    }

    pub fn bind(&self, surface: &Surface) {
        self.bind_set(0, surface.sets.sets[0]);
    }

    pub fn bind_set(&self, number: u32, set: vk::DescriptorSet) {
        let point = vk::PipelineBindPoint::COMPUTE;
        // SAFETY: see `begin`.
        unsafe {
            self.device.cmd_bind_descriptor_sets(
                self.commands,
                point,
                self.layout,
                number,
                &[set],
                &[],
            )
        };
    }

    pub fn barrier(&self, before: Use, after: Use) {
        // SAFETY: see `begin`.
        unsafe { barrier(self.device, self.commands, before, after) };
    }

    /// Writes bytes that travel in the command buffer, at most 65,536 of them.
    pub fn write(&self, buffer: vk::Buffer, offset: u64, bytes: &[u8]) {
        // SAFETY: see `begin`.
        unsafe { self.device.cmd_update_buffer(self.commands, buffer, offset, bytes) };
    }

    pub fn copy(&self, from: vk::Buffer, to: vk::Buffer, region: vk::BufferCopy) {
        // SAFETY: see `begin`.
        unsafe { self.device.cmd_copy_buffer(self.commands, from, to, &[region]) };
    }

    pub fn clear_words(&self, buffer: vk::Buffer, words: Range<u32>) {
        if !words.is_empty() {
            // SAFETY: see `begin`.
            unsafe {
                self.device.cmd_fill_buffer(
                    self.commands,
                    buffer,
                    4 * u64::from(words.start),
                    4 * words.len() as u64,
                    0,
                )
            };
        }
    }

    fn load(&self, kernel: vk::Pipeline, job: Dispatch) {
        // SAFETY: see `begin`; every kernel has this layout.
        unsafe {
            self.device.cmd_bind_pipeline(self.commands, vk::PipelineBindPoint::COMPUTE, kernel);
            self.device.cmd_push_constants(
                self.commands,
                self.layout,
                vk::ShaderStageFlags::COMPUTE,
                0,
                &job.bytes,
            );
        }
    }

    pub fn run(&self, kernel: vk::Pipeline, job: Dispatch, instances: u32) {
        let [x, y] = job.groups();
        self.load(kernel, job);
        // SAFETY: see `begin`; the counts are within what Vulkan guarantees.
        unsafe { self.device.cmd_dispatch(self.commands, x, y, instances) };
    }

    /// Its groups are counted at this word of the surface's work.
    pub fn run_indirect(&self, kernel: vk::Pipeline, job: Dispatch, surface: &Surface, word: u32) {
        self.load(kernel, job);
        // SAFETY: see `begin`.
        unsafe {
            self.device.cmd_dispatch_indirect(
                self.commands,
                surface.work.handle,
                4 * u64::from(word),
            )
        };
    }
}
