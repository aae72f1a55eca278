//! A device with its queue and allocator.

use std::cell::{RefCell, RefMut};
use std::ffi::CStr;
use std::fmt;
use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use super::adapter::Adapter;
use super::instance::Instance;
use super::{DeviceInfo, GpuError};

/// Blocks start small because a software device's memory is the process's own.
const FIRST_BLOCK_BYTES: u64 = 8 << 20;
const LARGEST_BLOCK_BYTES: u64 = 64 << 20;

/// Makes a window's surface on a new instance.
pub type CreateSurface<'a> = &'a dyn Fn(&ash::Entry, &ash::Instance) -> VkResult<vk::SurfaceKHR>;

/// Which device [`Gpu::new`] opens, and how.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct GpuDesc<'a> {
    /// Part of the device's name, in any letter case. By default a discrete GPU comes first and a
    /// software rasteriser last.
    pub device_name: Option<&'a str>,
    /// Turns on the validation layer with its synchronization checks; see [`Gpu::messages`].
    pub validate: bool,
    /// Instance extensions to require, such as those a window needs.
    pub instance_extensions: &'a [&'a CStr],
    /// Device extensions to require.
    pub device_extensions: &'a [&'a CStr],
    /// For a window, which must outlive the [`Gpu`]. The queue can then present to
    /// [`Gpu::surface`], and `VK_KHR_swapchain` is enabled.
    pub surface: Option<CreateSurface<'a>>,
}

impl fmt::Debug for GpuDesc<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GpuDesc")
            .field("device_name", &self.device_name)
            .field("validate", &self.validate)
            .finish_non_exhaustive()
    }
}

/// An instance and a device, with one graphics and compute queue and an allocator.
pub struct Gpu {
    // Dropped in this order.
    allocator: RefCell<Allocator>,
    device: Device,
    instance: Instance,
    physical_device: vk::PhysicalDevice,
    queue_family: u32,
    queue: vk::Queue,
    commands: vk::CommandBuffer,
    info: DeviceInfo,
}

struct Device {
    raw: ash::Device,
    pool: vk::CommandPool,
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: the queue is idle, the allocator is gone, and a null pool is allowed.
        unsafe {
            self.raw.destroy_command_pool(self.pool, None);
            self.raw.destroy_device(None);
        }
    }
}

impl Gpu {
    /// Opens a device that has Vulkan 1.1 and tessellation shaders.
    ///
    /// # Errors
    /// There is no loader, driver, validation layer or fitting device; the message says what to
    /// install or what each device lacks.
    pub fn new(desc: &GpuDesc) -> Result<Self, GpuError> {
        let instance = Instance::new(desc)?;
        let adapter = Adapter::choose(&instance, desc)?;
        let (raw, info) = adapter.create_device(&instance, desc)?;
        let mut device = Device { raw, pool: vk::CommandPool::null() };

        let pool = vk::CommandPoolCreateInfo::default().queue_family_index(adapter.queue_family);
        // SAFETY: the device was made with one queue of this family.
        let (queue, commands) = unsafe {
            device.pool = device.raw.create_command_pool(&pool, None)?;
            let one = vk::CommandBufferAllocateInfo::default()
                .command_pool(device.pool)
                .command_buffer_count(1);
            let queue = device.raw.get_device_queue(adapter.queue_family, 0);
            (queue, device.raw.allocate_command_buffers(&one)?[0])
        };
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: device.raw.clone(),
            physical_device: adapter.handle,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(FIRST_BLOCK_BYTES, FIRST_BLOCK_BYTES)
                .with_max_device_memblock_size(LARGEST_BLOCK_BYTES)
                .with_max_host_memblock_size(LARGEST_BLOCK_BYTES),
        })?;
        Ok(Self {
            allocator: RefCell::new(allocator),
            device,
            instance,
            physical_device: adapter.handle,
            queue_family: adapter.queue_family,
            queue,
            commands,
            info,
        })
    }

    /// The loader.
    pub fn entry(&self) -> &ash::Entry {
        &self.instance.entry
    }

    /// The instance.
    pub fn instance(&self) -> &ash::Instance {
        &self.instance.raw
    }

    /// The surface that [`GpuDesc::surface`] made. It is destroyed with the `Gpu`.
    pub fn surface(&self) -> Option<vk::SurfaceKHR> {
        self.instance.surface
    }

    /// The physical device.
    pub fn physical_device(&self) -> vk::PhysicalDevice {
        self.physical_device
    }

    /// The device.
    pub fn device(&self) -> &ash::Device {
        &self.device.raw
    }

    /// The graphics and compute queue.
    pub fn queue(&self) -> vk::Queue {
        self.queue
    }

    /// The queue's family.
    pub fn queue_family(&self) -> u32 {
        self.queue_family
    }

    /// The device's names, limits and enabled features.
    pub fn info(&self) -> &DeviceInfo {
        &self.info
    }

    /// Borrows the allocator.
    ///
    /// # Panics
    /// It is already borrowed, as it is while [`submit`](Self::submit) records.
    pub fn allocator(&self) -> RefMut<'_, Allocator> {
        self.allocator.borrow_mut()
    }

    /// Records a command buffer, submits it and waits until the queue is idle.
    ///
    /// # Errors
    /// The device ran out of memory or was lost.
    ///
    /// # Panics
    /// The [allocator](Self::allocator) is borrowed.
    pub fn submit<T>(
        &self,
        record: impl FnOnce(vk::CommandBuffer, &mut Allocator) -> T,
    ) -> Result<T, GpuError> {
        self.try_submit(|commands, allocator| Ok(record(commands, allocator)))
    }

    /// Like [`submit`](Self::submit), but submits nothing if `record` fails.
    ///
    /// # Errors
    /// That of `record`, or the device ran out of memory or was lost.
    ///
    /// # Panics
    /// The [allocator](Self::allocator) is borrowed.
    pub fn try_submit<T, E: From<GpuError>>(
        &self,
        record: impl FnOnce(vk::CommandBuffer, &mut Allocator) -> Result<T, E>,
    ) -> Result<T, E> {
        // Borrowed first, so that a nested call cannot reset the buffer while it records.
        let mut allocator = self.allocator();
        self.begin_commands()?;
        let value = record(self.commands, &mut allocator)?;
        self.run_commands()?;
        Ok(value)
    }

    fn begin_commands(&self) -> Result<(), GpuError> {
        let once = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: every submission of the buffer was waited for, and `Gpu` is not `Sync`.
        unsafe {
            self.device().reset_command_pool(self.device.pool, Default::default())?;
            Ok(self.device().begin_command_buffer(self.commands, &once)?)
        }
    }

    fn run_commands(&self) -> Result<(), GpuError> {
        let buffers = [self.commands];
        let submit = vk::SubmitInfo::default().command_buffers(&buffers);
        // SAFETY: the buffer is recording, and whoever recorded into it vouched for its commands.
        unsafe {
            self.device().end_command_buffer(self.commands)?;
            self.device().queue_submit(self.queue, &[submit], vk::Fence::null())?;
            Ok(self.device().queue_wait_idle(self.queue)?)
        }
    }

    /// Waits for all submitted work, so that what it used can be destroyed.
    pub fn wait_idle(&self) {
        // SAFETY: `Gpu` is not `Sync`, so nothing else is submitting.
        // A lost device runs nothing any more, which is as good as idle.
        let _ = unsafe { self.device().device_wait_idle() };
    }

    /// The validation layer's warnings and errors so far.
    pub fn messages(&self) -> Vec<String> {
        self.instance.log.messages().clone()
    }

    /// Destroys the device and returns all [messages](Self::messages), with those about objects and
    /// allocations that were left behind.
    #[must_use = "drop the `Gpu` to ignore its messages"]
    pub fn close(self) -> Vec<String> {
        let log = Arc::clone(&self.instance.log);
        let leaks = self.allocator().generate_report().allocations;
        drop(self);
        let mut messages = std::mem::take(&mut *log.messages());
        messages.extend(leaks.iter().map(|leak| {
            format!("the allocation {:?} of {} bytes was not freed", leak.name, leak.size)
        }));
        messages
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.wait_idle();
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gpu").field("name", &self.info.name).finish_non_exhaustive()
    }
}
