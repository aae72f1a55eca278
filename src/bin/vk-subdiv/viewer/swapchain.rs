//! The window's images, at one size.

use anyhow::{Context, Result, ensure};
use vk_subdiv::ash::prelude::VkResult;
use vk_subdiv::ash::{khr, vk};
use vk_subdiv::glam::UVec2;
use vk_subdiv::headless::Gpu;

const USAGE: vk::ImageUsageFlags = vk::ImageUsageFlags::from_raw(
    vk::ImageUsageFlags::COLOR_ATTACHMENT.as_raw() | vk::ImageUsageFlags::TRANSFER_DST.as_raw(),
);

/// An image that may be drawn to at once.
#[derive(Clone, Copy)]
pub struct Slot {
    number: u32,
    pub image: vk::Image,
    view: vk::ImageView,
    pub framebuffer: vk::Framebuffer,
}

/// The viewer waits for each submission, so it needs no semaphores.
pub struct Swapchain<'gpu> {
    gpu: &'gpu Gpu,
    api: khr::swapchain::Device,
    surface_api: khr::surface::Instance,
    surface: vk::SurfaceKHR,
    format: vk::SurfaceFormatKHR,
    acquired: vk::Fence,
    raw: vk::SwapchainKHR,
    slots: Vec<Slot>,
    extent: vk::Extent2D,
    /// The window's size when the images were made; `None` if they are out of date.
    made_for: Option<UVec2>,
}

impl<'gpu> Swapchain<'gpu> {
    /// It has no images until the first [`acquire`](Self::acquire).
    pub fn new(gpu: &'gpu Gpu) -> Result<Self> {
        let surface = gpu.surface().context("the device was opened without a window")?;
        let surface_api = khr::surface::Instance::new(gpu.entry(), gpu.instance());
        // SAFETY: the surface and the device are this instance's.
        let formats = unsafe {
            surface_api.get_physical_device_surface_formats(gpu.physical_device(), surface)
        }?;
        let is_srgb = |offer: &vk::SurfaceFormatKHR| {
            matches!(offer.format, vk::Format::B8G8R8A8_SRGB | vk::Format::R8G8B8A8_SRGB)
                && offer.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR
        };
        Ok(Self {
            gpu,
            api: khr::swapchain::Device::new(gpu.instance(), gpu.device()),
            surface_api,
            surface,
            format: formats
                .into_iter()
                .find(is_srgb)
                .context("the window has no 8-bit sRGB format")?,
            // SAFETY: the call has no preconditions.
            acquired: unsafe { gpu.device().create_fence(&Default::default(), None) }?,
            raw: vk::SwapchainKHR::null(),
            slots: Vec::new(),
            extent: vk::Extent2D::default(),
            made_for: None,
        })
    }

    pub fn format(&self) -> vk::Format {
        self.format.format
    }

    pub fn extent(&self) -> vk::Extent2D {
        self.extent
    }

    /// Waits for an image of a window of `size`, with a framebuffer for `pass`.
    /// There is none while the window changes.
    pub fn acquire(&mut self, size: UVec2, pass: vk::RenderPass) -> Result<Option<Slot>> {
        if self.made_for != Some(size) {
            self.remake(size, pass)?;
        }
        if self.made_for.is_none() {
            return Ok(None);
        }
        let (device, none) = (self.gpu.device(), vk::Semaphore::null());
        // SAFETY: no image is held, and the fence is unsignalled and idle.
        let next = unsafe { self.api.acquire_next_image(self.raw, u64::MAX, none, self.acquired) };
        let Some(number) = self.unless_out_of_date(next)? else { return Ok(None) };
        // SAFETY: the acquisition succeeded, so it will signal the fence.
        unsafe {
            device.wait_for_fences(&[self.acquired], true, u64::MAX)?;
            device.reset_fences(&[self.acquired])?;
        }
        Ok(Some(self.slots[number as usize]))
    }

    /// # Safety
    /// The GPU has finished drawing to the slot, and has left it in `PRESENT_SRC_KHR`.
    pub unsafe fn present(&mut self, slot: Slot) -> Result<bool> {
        let (swapchains, numbers) = ([self.raw], [slot.number]);
        let info = vk::PresentInfoKHR::default().swapchains(&swapchains).image_indices(&numbers);
        // SAFETY: the caller's.
        let shown = unsafe { self.api.queue_present(self.gpu.queue(), &info) };
        Ok(self.unless_out_of_date(shown.map(|suboptimal| ((), suboptimal)))?.is_some())
    }

    /// Notes when the images need to be made again.
    fn unless_out_of_date<T>(&mut self, result: VkResult<(T, bool)>) -> Result<Option<T>> {
        let (value, stale) = match result {
            Ok((value, suboptimal)) => (Some(value), suboptimal),
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => (None, true),
            Err(error) => return Err(error).context("cannot show a frame in the window"),
        };
        self.made_for = self.made_for.filter(|_| !stale);
        Ok(value)
    }

    fn remake(&mut self, size: UVec2, pass: vk::RenderPass) -> Result<()> {
        self.made_for = None;
        self.destroy_images();
        let (device, physical) = (self.gpu.device(), self.gpu.physical_device());
        // SAFETY: the surface and the device are this instance's.
        let offer = unsafe {
            self.surface_api.get_physical_device_surface_capabilities(physical, self.surface)
        }?;
        ensure!(
            offer.supported_usage_flags.contains(USAGE),
            "the window's images cannot be copied to"
        );
        let (min, max) = (offer.min_image_extent, offer.max_image_extent);
        let UVec2 { x: width, y: height } =
            size.max(UVec2::new(min.width, min.height)).min(UVec2::new(max.width, max.height));
        if width == 0 || height == 0 {
            return Ok(());
        }
        self.extent = vk::Extent2D { width, height };
        // The lowest bit, which is `OPAQUE` wherever that is offered.
        let alpha = 1 << offer.supported_composite_alpha.as_raw().trailing_zeros();
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface)
            .min_image_count(offer.min_image_count)
            .image_format(self.format.format)
            .image_color_space(self.format.color_space)
            .image_extent(self.extent)
            .image_array_layers(1)
            .image_usage(USAGE)
            .pre_transform(offer.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(vk::PresentModeKHR::FIFO)
            .clipped(true);
        // SAFETY: all is as the surface offers, and `pass` has one attachment of this format.
        unsafe {
            self.raw = self
                .api
                .create_swapchain(&info, None)
                .context("cannot make the window's images")?;
            for (number, image) in (0..).zip(self.api.get_swapchain_images(self.raw)?) {
                let view = vk::ImageViewCreateInfo::default()
                    .image(image)
                    .view_type(vk::ImageViewType::TYPE_2D)
                    .format(self.format.format)
                    .subresource_range(WHOLE_IMAGE);
                let views = [device.create_image_view(&view, None)?];
                self.slots.push(Slot {
                    number,
                    image,
                    view: views[0],
                    framebuffer: Default::default(),
                });
                let framebuffer = vk::FramebufferCreateInfo::default()
                    .render_pass(pass)
                    .attachments(&views)
                    .width(width)
                    .height(height)
                    .layers(1);
                self.slots[number as usize].framebuffer =
                    device.create_framebuffer(&framebuffer, None)?;
            }
        }
        self.made_for = Some(size);
        Ok(())
    }

    fn destroy_images(&mut self) {
        self.gpu.wait_idle();
        // SAFETY: the GPU is idle, and null handles are allowed.
        unsafe {
            for slot in self.slots.drain(..) {
                self.gpu.device().destroy_framebuffer(slot.framebuffer, None);
                self.gpu.device().destroy_image_view(slot.view, None);
            }
            self.api.destroy_swapchain(std::mem::take(&mut self.raw), None);
        }
    }
}

impl Drop for Swapchain<'_> {
    fn drop(&mut self) {
        self.destroy_images();
        // SAFETY: every acquisition was waited for.
        unsafe { self.gpu.device().destroy_fence(self.acquired, None) };
    }
}

pub const WHOLE_IMAGE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};
