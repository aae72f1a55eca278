//! Puts the model's picture in the window's top left corner, and the controls over it.

use anyhow::Result;
use egui_ash_renderer::allocator::DefaultAllocator;
use egui_ash_renderer::{Options, RenderMode, Renderer};
use vk_subdiv::ash::vk::{
    self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage,
};
use vk_subdiv::glam::UVec2;
use vk_subdiv::headless::{Gpu, Offscreen};

use super::swapchain::{Swapchain, WHOLE_IMAGE};
use super::window::Layer;

pub struct Screen<'gpu> {
    // Dropped in this order.
    painter: Renderer<DefaultAllocator>,
    swapchain: Swapchain<'gpu>,
    handles: Handles<'gpu>,
    /// Textures that the last layer was the last to use.
    retired: Vec<egui::TextureId>,
}

impl<'gpu> Screen<'gpu> {
    pub fn new(gpu: &'gpu Gpu) -> Result<Self> {
        let swapchain = Swapchain::new(gpu)?;
        let handles = Handles::new(gpu, swapchain.format())?;
        let painter = Renderer::with_default_allocator(
            gpu.instance(),
            gpu.physical_device(),
            gpu.device().clone(),
            RenderMode::RenderPass(handles.pass),
            Options { srgb_framebuffer: true, ..Options::default() },
        )?;
        Ok(Self { painter, swapchain, handles, retired: Vec::new() })
    }

    /// Takes a layer's changes to the font's texture, before the layer is presented.
    pub fn update_textures(&mut self, changes: &mut egui::TexturesDelta) -> Result<()> {
        let (set, free) = (std::mem::take(&mut changes.set), std::mem::take(&mut changes.free));
        for texture in std::mem::replace(&mut self.retired, free.into_iter().collect()) {
            self.painter.free_texture(texture)?;
        }
        for (texture, parts) in set {
            for part in &parts {
                self.painter.set_texture(
                    self.handles.gpu.queue(),
                    self.handles.pool,
                    texture,
                    part,
                )?;
            }
        }
        Ok(())
    }

    /// False if the window was changing, and the frame must be shown again.
    pub fn present(&mut self, size: UVec2, picture: &Offscreen, layer: &Layer) -> Result<bool> {
        let Handles { gpu, pass, .. } = self.handles;
        let Some(slot) = self.swapchain.acquire(size, pass)? else { return Ok(false) };
        let extent = self.swapchain.extent();
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(pass)
            .framebuffer(slot.framebuffer)
            .render_area(extent.into());
        // SAFETY: the slot's image is free, the pass takes it as `copy` leaves it and readies it
        // for presenting, and `try_submit` waits.
        unsafe {
            gpu.try_submit(|commands, _| {
                copy(gpu, commands, picture, slot.image, extent);
                gpu.device().cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
                self.painter.cmd_draw(
                    commands,
                    extent,
                    layer.pixels_per_point,
                    &layer.primitives,
                )?;
                gpu.device().cmd_end_render_pass(commands);
                anyhow::Ok(())
            })?;
            self.swapchain.present(slot)
        }
    }
}

/// Clears `image` and copies what fits of `picture` to it, leaving it in `TRANSFER_DST_OPTIMAL`.
///
/// # Safety
/// `commands` is outside a render pass, and nothing else uses `image`, whose size is `extent`.
unsafe fn copy(
    gpu: &Gpu,
    commands: vk::CommandBuffer,
    picture: &Offscreen,
    image: vk::Image,
    extent: vk::Extent2D,
) {
    let (device, layout) = (gpu.device(), Layout::TRANSFER_DST_OPTIMAL);
    let barrier = |old_layout| {
        let barriers = [vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(WHOLE_IMAGE)
            .old_layout(old_layout)
            .new_layout(layout)
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_access_mask(Access::TRANSFER_WRITE)];
        let (stage, flags) = (Stage::TRANSFER, vk::DependencyFlags::empty());
        // SAFETY: the caller's.
        unsafe { device.cmd_pipeline_barrier(commands, stage, stage, flags, &[], &[], &barriers) };
    };
    let corner = vk::Offset3D {
        x: picture.extent().width.min(extent.width) as i32,
        y: picture.extent().height.min(extent.height) as i32,
        z: 1,
    };
    let layers = vk::ImageSubresourceLayers::default()
        .aspect_mask(vk::ImageAspectFlags::COLOR)
        .layer_count(1);
    let region = vk::ImageBlit::default()
        .src_subresource(layers)
        .dst_subresource(layers)
        .src_offsets([Default::default(), corner])
        .dst_offsets([Default::default(), corner]);
    let black = vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 1.0] };
    // SAFETY: the region is within both images. A blit, unlike a copy, can reorder the channels.
    unsafe {
        barrier(Layout::UNDEFINED);
        device.cmd_clear_color_image(commands, image, layout, &black, &[WHOLE_IMAGE]);
        barrier(layout);
        let (source, from) = (picture.image(), Layout::TRANSFER_SRC_OPTIMAL);
        device.cmd_blit_image(
            commands,
            source,
            from,
            image,
            layout,
            &[region],
            vk::Filter::NEAREST,
        );
    }
}

/// What the painter borrows: the controls' pass, and a pool for its uploads.
struct Handles<'gpu> {
    gpu: &'gpu Gpu,
    pass: vk::RenderPass,
    pool: vk::CommandPool,
}

impl<'gpu> Handles<'gpu> {
    fn new(gpu: &'gpu Gpu, format: vk::Format) -> Result<Self> {
        let attachments = [vk::AttachmentDescription::default()
            .format(format)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::LOAD)
            .initial_layout(Layout::TRANSFER_DST_OPTIMAL)
            .final_layout(Layout::PRESENT_SRC_KHR)];
        let colors = [vk::AttachmentReference::default().layout(Layout::COLOR_ATTACHMENT_OPTIMAL)];
        let subpasses = [vk::SubpassDescription::default().color_attachments(&colors)];
        let after_copy = [vk::SubpassDependency::default()
            .src_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(Stage::TRANSFER)
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_stage_mask(Stage::COLOR_ATTACHMENT_OUTPUT)
            .dst_access_mask(Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE)];
        let pass = vk::RenderPassCreateInfo::default()
            .attachments(&attachments)
            .subpasses(&subpasses)
            .dependencies(&after_copy);
        let pool = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.queue_family());
        let mut this = Self { gpu, pass: Default::default(), pool: Default::default() };
        // SAFETY: the subpass names the one attachment, and the family is the queue's.
        unsafe {
            this.pass = gpu.device().create_render_pass(&pass, None)?;
            this.pool = gpu.device().create_command_pool(&pool, None)?;
        }
        Ok(this)
    }
}

impl Drop for Handles<'_> {
    fn drop(&mut self) {
        // SAFETY: every submission was waited for, and null handles are allowed.
        unsafe {
            self.gpu.device().destroy_command_pool(self.pool, None);
            self.gpu.device().destroy_render_pass(self.pass, None);
        }
    }
}
