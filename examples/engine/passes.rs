//! The engine's own render passes. Nothing here knows of subdivision.

use crate::resources::{Attachment, DEPTH_FORMAT, Result};
use vk_subdiv::ash::Device;
use vk_subdiv::ash::vk::{
    self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage,
};
use vk_subdiv::gpu_allocator::vulkan::Allocator;

/// A render pass with its images. It leaves depth ready to be sampled, and colour to be copied.
pub struct Pass {
    pub render_pass: vk::RenderPass,
    pub depth: Attachment,
    pub color: Option<Attachment>,
    pub extent: vk::Extent2D,
    framebuffer: vk::Framebuffer,
}

impl Pass {
    pub unsafe fn new(
        device: &Device,
        allocator: &mut Allocator,
        extent: vk::Extent2D,
        color_format: Option<vk::Format>,
    ) -> Result<Self> {
        // SAFETY: the caller's; the images have the pass's formats.
        unsafe {
            let mut image = |format| Attachment::new(device, allocator, format, extent);
            let (depth, color) = (image(DEPTH_FORMAT)?, color_format.map(image).transpose()?);
            let render_pass = create_render_pass(device, color_format)?;
            let views: Vec<_> =
                [&depth].into_iter().chain(&color).map(|image| image.view).collect();
            let info = vk::FramebufferCreateInfo::default()
                .render_pass(render_pass)
                .attachments(&views)
                .width(extent.width)
                .height(extent.height)
                .layers(1);
            let framebuffer = device.create_framebuffer(&info, None)?;
            Ok(Self { render_pass, depth, color, extent, framebuffer })
        }
    }

    /// Clears depth to 0, the far end of reverse Z, and sets the viewport and the scissor.
    pub unsafe fn begin(&self, device: &Device, commands: vk::CommandBuffer) {
        let sky = vk::ClearColorValue { float32: [0.32, 0.42, 0.55, 1.0] };
        let values = [vk::ClearValue::default(), vk::ClearValue { color: sky }];
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(self.render_pass)
            .framebuffer(self.framebuffer)
            .render_area(self.extent.into())
            .clear_values(&values[..1 + usize::from(self.color.is_some())]);
        let viewport = vk::Viewport::default()
            .width(self.extent.width as f32)
            .height(self.extent.height as f32)
            .max_depth(1.0);
        // SAFETY: the caller's.
        unsafe {
            device.cmd_begin_render_pass(commands, &info, vk::SubpassContents::INLINE);
            device.cmd_set_viewport(commands, 0, &[viewport]);
            device.cmd_set_scissor(commands, 0, &[self.extent.into()]);
        }
    }

    pub unsafe fn destroy(self, device: &Device, allocator: &mut Allocator) -> Result<()> {
        // SAFETY: the caller's.
        unsafe {
            device.destroy_framebuffer(self.framebuffer, None);
            device.destroy_render_pass(self.render_pass, None);
            let mut images = [self.depth].into_iter().chain(self.color);
            images.try_for_each(|image| image.destroy(device, allocator))
        }
    }
}

unsafe fn create_render_pass(device: &Device, color: Option<vk::Format>) -> Result<vk::RenderPass> {
    let describe = |format, last| {
        vk::AttachmentDescription::default()
            .format(format)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
            .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE)
            .final_layout(last)
    };
    let mut attachments = vec![describe(DEPTH_FORMAT, Layout::SHADER_READ_ONLY_OPTIMAL)];
    attachments.extend(color.map(|format| describe(format, Layout::TRANSFER_SRC_OPTIMAL)));
    let reference = |attachment, layout| vk::AttachmentReference { attachment, layout };
    let depth = reference(0, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    let color = color.map(|_| reference(1, Layout::COLOR_ATTACHMENT_OPTIMAL));
    let subpasses = [vk::SubpassDescription::default()
        .depth_stencil_attachment(&depth)
        .color_attachments(color.as_slice())];

    let drawing =
        Stage::COLOR_ATTACHMENT_OUTPUT | Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS;
    let reading = Stage::FRAGMENT_SHADER | Stage::TRANSFER;
    let writes = Access::COLOR_ATTACHMENT_WRITE | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let dependencies = [
        // The frames in flight share the images.
        vk::SubpassDependency::default()
            .src_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(drawing | reading)
            .src_access_mask(writes)
            .dst_stage_mask(drawing)
            .dst_access_mask(writes | Access::DEPTH_STENCIL_ATTACHMENT_READ),
        vk::SubpassDependency::default()
            .dst_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(drawing)
            .src_access_mask(writes)
            .dst_stage_mask(reading)
            .dst_access_mask(Access::SHADER_READ | Access::TRANSFER_READ),
    ];
    let info = vk::RenderPassCreateInfo::default()
        .attachments(&attachments)
        .subpasses(&subpasses)
        .dependencies(&dependencies);
    // SAFETY: the references are within `attachments`.
    Ok(unsafe { device.create_render_pass(&info, None)? })
}
