//! A window and its swapchain, with frames in flight. Nothing here is about subdivision.

use std::ffi::CStr;
use std::time::Duration;

use anyhow::{Context, Result};
use vk_subdiv::ash::vk::{self, ImageLayout as Layout, PipelineStageFlags as Stage};
use vk_subdiv::ash::{self, khr};
use vk_subdiv::headless::{Gpu, GpuDesc, Offscreen};
use vk_subdiv::vulkan::Frame;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::{WindowAttributes, WindowId};

pub const FRAMES_IN_FLIGHT: u32 = 2;

pub struct Window {
    raw: winit::window::Window,
    events: EventLoop<()>,
}

#[derive(Default)]
struct Handler {
    wanted: Option<WindowAttributes>,
    made: Option<Result<winit::window::Window, winit::error::OsError>>,
    closed: bool,
}

impl ApplicationHandler for Handler {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.made = self.wanted.take().map(|attributes| events.create_window(attributes));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.closed |= event == WindowEvent::CloseRequested;
    }
}

impl Window {
    pub fn open(title: &str) -> Result<Self> {
        let mut events = EventLoop::new().context("cannot open a window")?;
        let wanted = Some(WindowAttributes::default().with_title(title));
        let mut handler = Handler { wanted, ..Handler::default() };
        loop {
            events.pump_app_events(Some(Duration::ZERO), &mut handler);
            if let Some(made) = handler.made.take() {
                return Ok(Self { raw: made?, events });
            }
        }
    }

    /// The device must be closed before the window.
    pub fn open_device(&self, validate: bool) -> Result<Gpu> {
        let (display, window) = (self.raw.display_handle()?, self.raw.window_handle()?);
        let names = ash_window::enumerate_required_extensions(display.as_raw())?.iter();
        // SAFETY: the names are static C strings.
        let names: Vec<_> = names.map(|&name| unsafe { CStr::from_ptr(name) }).collect();
        // SAFETY: the instance has those extensions, and the window outlives the surface.
        let create = |entry: &ash::Entry, instance: &ash::Instance| unsafe {
            ash_window::create_surface(entry, instance, display.as_raw(), window.as_raw(), None)
        };
        let mut desc = GpuDesc::default();
        (desc.validate, desc.instance_extensions) = (validate, &names);
        desc.surface = Some(&create);
        Ok(Gpu::new(&desc)?)
    }

    /// Handles events. While the window is minimised, it waits for one.
    pub fn is_open(&mut self) -> bool {
        let size = self.raw.inner_size();
        let timeout = (size.width > 0 && size.height > 0).then_some(Duration::ZERO);
        let mut handler = Handler::default();
        self.events.pump_app_events(timeout, &mut handler);
        !handler.closed
    }
}

/// Frames are drawn to an [`Offscreen`], which has depth and samples, and blitted to the window.
pub struct Swapchain<'gpu> {
    gpu: &'gpu Gpu,
    api: khr::swapchain::Device,
    samples: u32,
    raw: vk::SwapchainKHR,
    images: Vec<SwapImage>,
    /// `None` while the images are out of date.
    picture: Option<Offscreen<'gpu>>,
    pool: vk::CommandPool,
    slots: Vec<Slot>,
    frames: u64,
}

struct SwapImage {
    raw: vk::Image,
    /// One for each image, since only acquiring it again shows that presenting has used this.
    drawn: vk::Semaphore,
}

/// What each frame in flight has of its own.
#[derive(Clone, Copy)]
struct Slot {
    commands: vk::CommandBuffer,
    acquired: vk::Semaphore,
    finished: vk::Fence,
}

impl<'gpu> Swapchain<'gpu> {
    pub fn new(gpu: &'gpu Gpu, samples: u32) -> Result<Self> {
        let (device, api) =
            (gpu.device(), khr::swapchain::Device::new(gpu.instance(), gpu.device()));
        let pool = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER)
            .queue_family_index(gpu.queue_family());
        let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
        let mut slots = Vec::new();
        // SAFETY: the family is the device's.
        unsafe {
            let pool = device.create_command_pool(&pool, None)?;
            let buffers = vk::CommandBufferAllocateInfo::default()
                .command_pool(pool)
                .command_buffer_count(FRAMES_IN_FLIGHT);
            for commands in device.allocate_command_buffers(&buffers)? {
                let acquired = device.create_semaphore(&Default::default(), None)?;
                slots.push(Slot {
                    commands,
                    acquired,
                    finished: device.create_fence(&signalled, None)?,
                });
            }
            let (raw, images, picture) = Default::default();
            Ok(Self { gpu, api, samples, raw, images, picture, pool, slots, frames: 0 })
        }
    }

    /// How many have been submitted.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Has `record` draw a picture, and shows it. It is not called while the window changes.
    pub fn frame(
        &mut self,
        window: &Window,
        record: impl FnOnce(Frame, &Offscreen) -> Result<()>,
    ) -> Result<()> {
        let size = window.raw.inner_size();
        let size = vk::Extent2D { width: size.width, height: size.height };
        if self.picture.as_ref().map(Offscreen::extent) != Some(size) {
            self.remake(size)?;
        }
        let Some(picture) = &self.picture else { return Ok(()) };
        let (device, slot) =
            (self.gpu.device(), self.slots[self.frames as usize % self.slots.len()]);
        // SAFETY: the fence guards the slot, and the semaphores guard the image.
        let stale = unsafe {
            device.wait_for_fences(&[slot.finished], true, u64::MAX)?;
            let number = match self.api.acquire_next_image(
                self.raw,
                u64::MAX,
                slot.acquired,
                vk::Fence::null(),
            ) {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                    self.picture = None;
                    return Ok(());
                }
                next => next?.0,
            };
            let image = &self.images[number as usize];
            device.begin_command_buffer(slot.commands, &Default::default())?;
            record(Frame::new(slot.commands, self.frames), picture)?;
            blit(device, slot.commands, picture, image.raw);
            device.end_command_buffer(slot.commands)?;

            let (acquired, commands, drawn) = ([slot.acquired], [slot.commands], [image.drawn]);
            let submit = vk::SubmitInfo::default()
                .wait_semaphores(&acquired)
                .wait_dst_stage_mask(&[Stage::TRANSFER])
                .command_buffers(&commands)
                .signal_semaphores(&drawn);
            device.reset_fences(&[slot.finished])?;
            device.queue_submit(self.gpu.queue(), &[submit], slot.finished)?;
            let (swapchains, numbers) = ([self.raw], [number]);
            let present = vk::PresentInfoKHR::default()
                .wait_semaphores(&drawn)
                .swapchains(&swapchains)
                .image_indices(&numbers);
            match self.api.queue_present(self.gpu.queue(), &present) {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => true,
                suboptimal => suboptimal?,
            }
        };
        self.picture.take_if(|_| stale);
        self.frames += 1;
        Ok(())
    }

    fn remake(&mut self, size: vk::Extent2D) -> Result<()> {
        self.destroy_images();
        let (gpu, surface) = (self.gpu, self.gpu.surface().context("the device has no window")?);
        let api = khr::surface::Instance::new(gpu.entry(), gpu.instance());
        // SAFETY: the surface is this instance's, and the swapchain is as it offers.
        unsafe {
            let offer =
                api.get_physical_device_surface_capabilities(gpu.physical_device(), surface)?;
            let size =
                if offer.current_extent.width == u32::MAX { size } else { offer.current_extent };
            if size.width == 0 || size.height == 0 {
                return Ok(());
            }
            let srgb = [vk::Format::B8G8R8A8_SRGB, vk::Format::R8G8B8A8_SRGB];
            let formats =
                api.get_physical_device_surface_formats(gpu.physical_device(), surface)?;
            let format = formats
                .iter()
                .find(|it| srgb.contains(&it.format))
                .context("the window has no sRGB format")?;
            let info = vk::SwapchainCreateInfoKHR::default()
                .surface(surface)
                .min_image_count(offer.min_image_count)
                .image_format(format.format)
                .image_color_space(format.color_space)
                .image_extent(size)
                .image_array_layers(1)
                .image_usage(vk::ImageUsageFlags::TRANSFER_DST)
                .pre_transform(offer.current_transform)
                .composite_alpha(vk::CompositeAlphaFlagsKHR::OPAQUE)
                .present_mode(vk::PresentModeKHR::FIFO);
            self.raw = self.api.create_swapchain(&info, None)?;
            for raw in self.api.get_swapchain_images(self.raw)? {
                let drawn = gpu.device().create_semaphore(&Default::default(), None)?;
                self.images.push(SwapImage { raw, drawn });
            }
            self.picture = Some(Offscreen::new(gpu, size.width, size.height, self.samples)?);
        }
        Ok(())
    }

    fn destroy_images(&mut self) {
        self.gpu.wait_idle();
        self.picture = None;
        // SAFETY: the GPU is idle, and a null swapchain is allowed.
        unsafe {
            self.api.destroy_swapchain(std::mem::take(&mut self.raw), None);
            self.images
                .drain(..)
                .for_each(|image| self.gpu.device().destroy_semaphore(image.drawn, None));
        }
    }
}

impl Drop for Swapchain<'_> {
    fn drop(&mut self) {
        self.destroy_images();
        // SAFETY: the GPU is idle.
        unsafe {
            for slot in &self.slots {
                self.gpu.device().destroy_semaphore(slot.acquired, None);
                self.gpu.device().destroy_fence(slot.finished, None);
            }
            self.gpu.device().destroy_command_pool(self.pool, None);
        }
    }
}

/// Copies `picture` to an acquired image of the same size, and readies that for presenting.
unsafe fn blit(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    picture: &Offscreen,
    image: vk::Image,
) {
    let color = vk::ImageAspectFlags::COLOR;
    let whole =
        vk::ImageSubresourceRange::default().aspect_mask(color).level_count(1).layer_count(1);
    let layers = vk::ImageSubresourceLayers::default().aspect_mask(color).layer_count(1);
    let vk::Extent2D { width, height } = picture.extent();
    let corners =
        [vk::Offset3D::default(), vk::Offset3D { x: width as i32, y: height as i32, z: 1 }];
    let region = vk::ImageBlit {
        src_subresource: layers,
        src_offsets: corners,
        dst_subresource: layers,
        dst_offsets: corners,
    };
    let (source, target) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
    let change = vk::ImageMemoryBarrier::default().image(image).subresource_range(whole);
    let before = change.new_layout(target).dst_access_mask(vk::AccessFlags::TRANSFER_WRITE);
    let after = change
        .old_layout(target)
        .new_layout(Layout::PRESENT_SRC_KHR)
        .src_access_mask(vk::AccessFlags::TRANSFER_WRITE);
    let (transfer, flags) = (Stage::TRANSFER, vk::DependencyFlags::empty());
    // SAFETY: the caller's; the picture's pass left it ready to be read.
    unsafe {
        device.cmd_pipeline_barrier(commands, transfer, transfer, flags, &[], &[], &[before]);
        device.cmd_blit_image(
            commands,
            picture.image(),
            source,
            image,
            target,
            &[region],
            vk::Filter::NEAREST,
        );
        device.cmd_pipeline_barrier(
            commands,
            transfer,
            Stage::BOTTOM_OF_PIPE,
            flags,
            &[],
            &[],
            &[after],
        );
    }
}
