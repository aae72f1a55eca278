//! A colour and depth target that can be read back.

use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use super::depth_check::DepthCheck;
use super::{Gpu, GpuError};
use crate::vulkan::{Fragment, PipelineDesc, Target};
use crate::{Image, Texels};

/// An sRGB colour target with reversed depth, and its render pass.
///
/// It borrows the [allocator](Gpu::allocator) when it is made, read and dropped.
#[derive(Debug)]
pub struct Offscreen<'gpu> {
    gpu: &'gpu Gpu,
    extent: vk::Extent2D,
    samples: vk::SampleCountFlags,
    render_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    /// The finished picture, the depth, and with multisampling the colour samples.
    images: Vec<vk::Image>,
    views: Vec<vk::ImageView>,
    memory: Vec<Allocation>,
    depth_check: DepthCheck,
}

impl<'gpu> Offscreen<'gpu> {
    /// The depth attachment's format.
    pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

    /// Makes an sRGB target with `samples` samples a pixel, cleared to transparent black.
    ///
    /// # Errors
    /// The size or the sample count is past the library's [limits](crate::limits) or the device's,
    /// or memory ran out.
    pub fn new(gpu: &'gpu Gpu, width: u32, height: u32, samples: u32) -> Result<Self, GpuError> {
        Self::with_format(gpu, width, height, samples, vk::Format::R8G8B8A8_SRGB)
    }

    /// The same with 8-bit linear colour, which costs a software rasteriser less.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn linear(gpu: &'gpu Gpu, width: u32, height: u32, samples: u32) -> Result<Self, GpuError> {
        Self::with_format(gpu, width, height, samples, vk::Format::R8G8B8A8_UNORM)
    }

    fn with_format(
        gpu: &'gpu Gpu,
        width: u32,
        height: u32,
        samples: u32,
        format: vk::Format,
    ) -> Result<Self, GpuError> {
        Image::check_size(width, height)?;
        let limits = &gpu.info().limits;
        let max_side = (limits.max_image_dimension2_d)
            .min(limits.max_framebuffer_width)
            .min(limits.max_framebuffer_height);
        if width.max(height) > max_side {
            return Err(GpuError::TargetSize { width, height, max_side });
        }
        let offered = gpu.info().sample_counts();
        if !offered.contains(&samples) {
            return Err(GpuError::Samples { samples, offered });
        }

        // From here on, `drop` frees whatever was made before a failure.
        let mut this = Self {
            gpu,
            extent: vk::Extent2D { width, height },
            samples: vk::SampleCountFlags::from_raw(samples),
            render_pass: vk::RenderPass::null(),
            framebuffer: vk::Framebuffer::null(),
            images: Vec::new(),
            views: Vec::new(),
            memory: Vec::new(),
            depth_check: DepthCheck::new(format),
        };
        let attachments = attachments(format, this.samples);
        for attachment in &attachments {
            this.add_image(attachment)?;
        }
        this.render_pass = create_render_pass(gpu.device(), &attachments)?;
        let framebuffer = vk::FramebufferCreateInfo::default()
            .render_pass(this.render_pass)
            .attachments(&this.views)
            .width(width)
            .height(height)
            .layers(1);
        // SAFETY: the views were made from the pass's own attachment descriptions.
        this.framebuffer = unsafe { gpu.device().create_framebuffer(&framebuffer, None) }?;
        // SAFETY: the buffer is recording. An empty pass leaves the picture as `read` expects it.
        gpu.submit(|commands, _| unsafe {
            this.begin(commands, [0.0; 4]);
            this.end(commands);
        })?;
        Ok(this)
    }

    fn add_image(&mut self, attachment: &vk::AttachmentDescription) -> Result<(), GpuError> {
        use vk::ImageUsageFlags as Usage;
        let (usage, aspect_mask) = if attachment.format == Self::DEPTH_FORMAT {
            (Usage::DEPTH_STENCIL_ATTACHMENT, vk::ImageAspectFlags::DEPTH)
        } else {
            (Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC, vk::ImageAspectFlags::COLOR)
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(attachment.format)
            .extent(self.extent.into())
            .mip_levels(1)
            .array_layers(1)
            .samples(attachment.samples)
            .usage(usage);
        let view = vk::ImageViewCreateInfo::default()
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(attachment.format)
            .subresource_range(vk::ImageSubresourceRange {
                aspect_mask,
                level_count: 1,
                layer_count: 1,
                ..Default::default()
            });
        let device = self.gpu.device();
        // SAFETY: `new` checked the size and the samples, and the memory is made for this image.
        unsafe {
            let image = device.create_image(&info, None)?;
            self.images.push(image);
            let allocation = self.gpu.allocator().allocate(&AllocationCreateDesc {
                name: "offscreen attachment",
                requirements: device.get_image_memory_requirements(image),
                location: MemoryLocation::GpuOnly,
                linear: false,
                allocation_scheme: AllocationScheme::DedicatedImage(image),
            })?;
            let bound = device.bind_image_memory(image, allocation.memory(), allocation.offset());
            self.memory.push(allocation);
            bound?;
            self.views.push(device.create_image_view(&view.image(image), None)?);
        }
        Ok(())
    }

    /// The render pass, with one subpass.
    pub fn render_pass(&self) -> vk::RenderPass {
        self.render_pass
    }

    /// An opaque pass that fits this target: its render pass, its samples and its reversed depth.
    pub fn pipeline_desc<'a>(&self, fragment: Fragment<'a>) -> PipelineDesc<'a> {
        let render_pass = self.render_pass;
        let target = Target::RenderPass { render_pass, subpass: 0, color_attachments: 1 };
        PipelineDesc {
            samples: self.samples,
            depth_compare: Some(vk::CompareOp::GREATER_OR_EQUAL),
            ..PipelineDesc::new(target, fragment)
        }
    }

    /// The finished picture, to copy or blit from. Every pass leaves it in
    /// `TRANSFER_SRC_OPTIMAL`, ready for transfers, and the next pass waits for them.
    pub fn image(&self) -> vk::Image {
        self.images[0]
    }

    /// The samples a pixel.
    pub fn samples(&self) -> vk::SampleCountFlags {
        self.samples
    }

    /// The size in pixels.
    pub fn extent(&self) -> vk::Extent2D {
        self.extent
    }

    /// Begins the pass: clears to the linear colour `clear` and to depth 0, the far end of reversed
    /// depth, and sets the viewport and scissor to the whole target. Clip-space Y points down.
    ///
    /// # Safety
    /// `commands` is recording on this target's device, outside a render pass.
    pub unsafe fn begin(&self, commands: vk::CommandBuffer, clear: [f32; 4]) {
        // SAFETY: the caller's.
        unsafe { self.begin_with_depth(commands, clear, 0.0) };
    }

    /// Like [`begin`](Self::begin), but clears to `depth`. With 1 it suits a camera whose depth is
    /// not reversed, and the test of [`PipelineDesc::new`].
    ///
    /// # Safety
    /// As for [`begin`](Self::begin), and `depth` is from 0 to 1.
    pub unsafe fn begin_with_depth(
        &self,
        commands: vk::CommandBuffer,
        clear: [f32; 4],
        depth: f32,
    ) {
        self.depth_check.begin(clear, depth);
        let color = vk::ClearValue { color: vk::ClearColorValue { float32: clear } };
        let depth =
            vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: 0 } };
        let values = [color, depth, color];
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(self.render_pass)
            .framebuffer(self.framebuffer)
            .render_area(self.extent.into())
            .clear_values(&values[..self.views.len()]);
        let viewport = vk::Viewport::default()
            .width(self.extent.width as f32)
            .height(self.extent.height as f32)
            .max_depth(1.0);
        let device = self.gpu.device();
        // SAFETY: the caller vouches for the command buffer's state.
        unsafe {
            device.cmd_begin_render_pass(commands, &info, vk::SubpassContents::INLINE);
            device.cmd_set_viewport(commands, 0, &[viewport]);
            device.cmd_set_scissor(commands, 0, &[self.extent.into()]);
        }
    }

    /// Ends the pass.
    ///
    /// # Safety
    /// `commands` is inside the pass that [`begin`](Self::begin) began.
    pub unsafe fn end(&self, commands: vk::CommandBuffer) {
        self.depth_check.end();
        // SAFETY: the caller vouches for the command buffer's state.
        unsafe { self.gpu.device().cmd_end_render_pass(commands) };
    }

    /// Copies back the picture of the last submitted pass, as sRGB [`Texels::Rgba8`].
    ///
    /// # Errors
    /// The picture is empty because of [`GpuError::ReversedDepth`], memory ran out, or the device
    /// was lost.
    pub fn read(&self) -> Result<Image, GpuError> {
        let vk::Extent2D { width, height } = self.extent;
        let bytes = width as usize * height as usize * size_of::<[u8; 4]>();
        let readback = Readback::new(self.gpu, bytes as u64)?;
        let region = vk::BufferImageCopy::default()
            .image_extent(self.extent.into())
            .image_subresource(vk::ImageSubresourceLayers {
                aspect_mask: vk::ImageAspectFlags::COLOR,
                layer_count: 1,
                ..Default::default()
            });
        let to_host = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ);
        let device = self.gpu.device();
        // SAFETY: every pass leaves the picture ready to be copied, and the buffer holds all of it.
        self.gpu.submit(|commands, _| unsafe {
            let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
            let (picture, buffer) = (self.images[0], readback.buffer);
            device.cmd_copy_image_to_buffer(commands, picture, layout, buffer, &[region]);
            let (from, to) = (vk::PipelineStageFlags::TRANSFER, vk::PipelineStageFlags::HOST);
            let flags = vk::DependencyFlags::empty();
            device.cmd_pipeline_barrier(commands, from, to, flags, &[to_host], &[], &[]);
        })?;
        let mapped = readback.memory.mapped_slice().ok_or(vk::Result::ERROR_MEMORY_MAP_FAILED)?;
        let texels = bytemuck::cast_slice(&mapped[..bytes]).to_vec();
        self.depth_check.judge(&texels)?;
        Ok(Image::new(width, height, Texels::Rgba8(texels))?)
    }
}

impl Drop for Offscreen<'_> {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        let device = self.gpu.device();
        // SAFETY: the device is idle, the handles are ours alone, and null ones are allowed.
        unsafe {
            device.destroy_framebuffer(self.framebuffer, None);
            device.destroy_render_pass(self.render_pass, None);
            self.views.iter().for_each(|&view| device.destroy_image_view(view, None));
            self.images.iter().for_each(|&image| device.destroy_image(image, None));
        }
        self.memory.drain(..).for_each(|allocation| free(self.gpu, allocation));
    }
}

/// A buffer that the CPU can read.
struct Readback<'gpu> {
    gpu: &'gpu Gpu,
    buffer: vk::Buffer,
    memory: Allocation,
}

impl<'gpu> Readback<'gpu> {
    fn new(gpu: &'gpu Gpu, size: u64) -> Result<Self, GpuError> {
        let info =
            vk::BufferCreateInfo::default().size(size).usage(vk::BufferUsageFlags::TRANSFER_DST);
        let device = gpu.device();
        // SAFETY: the size is not zero, and the memory is made for this buffer.
        unsafe {
            let buffer = device.create_buffer(&info, None)?;
            let mut this = Self { gpu, buffer, memory: Allocation::default() };
            this.memory = gpu.allocator().allocate(&AllocationCreateDesc {
                name: "offscreen readback",
                requirements: device.get_buffer_memory_requirements(buffer),
                location: MemoryLocation::GpuToCpu,
                linear: true,
                allocation_scheme: AllocationScheme::GpuAllocatorManaged,
            })?;
            device.bind_buffer_memory(buffer, this.memory.memory(), this.memory.offset())?;
            Ok(this)
        }
    }
}

impl Drop for Readback<'_> {
    fn drop(&mut self) {
        // SAFETY: the one submission that used the buffer was waited for.
        unsafe { self.gpu.device().destroy_buffer(self.buffer, None) };
        free(self.gpu, std::mem::take(&mut self.memory));
    }
}

fn free(gpu: &Gpu, allocation: Allocation) {
    // This fails only for another allocator's memory, and `Gpu::close` reports what is left.
    let _ = gpu.allocator().free(allocation);
}

/// In the order of [`Offscreen::images`].
fn attachments(
    format: vk::Format,
    samples: vk::SampleCountFlags,
) -> Vec<vk::AttachmentDescription> {
    let cleared = vk::AttachmentDescription::default()
        .format(format)
        .samples(samples)
        .load_op(vk::AttachmentLoadOp::CLEAR)
        .store_op(vk::AttachmentStoreOp::DONT_CARE)
        .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
        .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE);
    let picture = cleared
        .samples(vk::SampleCountFlags::TYPE_1)
        .store_op(vk::AttachmentStoreOp::STORE)
        .final_layout(vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
    let depth = cleared
        .format(Offscreen::DEPTH_FORMAT)
        .final_layout(vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    if samples == vk::SampleCountFlags::TYPE_1 {
        return vec![picture, depth];
    }
    let color = cleared.final_layout(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
    vec![picture.load_op(vk::AttachmentLoadOp::DONT_CARE), depth, color]
}

fn create_render_pass(
    device: &ash::Device,
    attachments: &[vk::AttachmentDescription],
) -> Result<vk::RenderPass, GpuError> {
    use vk::{AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
    let reference = |attachment, layout| vk::AttachmentReference { attachment, layout };
    let picture = [reference(0, Layout::COLOR_ATTACHMENT_OPTIMAL)];
    let depth = reference(1, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    let samples = [reference(2, Layout::COLOR_ATTACHMENT_OPTIMAL)];
    let subpass = vk::SubpassDescription::default().depth_stencil_attachment(&depth);
    let subpasses = [match attachments.len() {
        2 => subpass.color_attachments(&picture),
        _ => subpass.color_attachments(&samples).resolve_attachments(&picture),
    }];

    let drawing =
        Stage::COLOR_ATTACHMENT_OUTPUT | Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS;
    let writes = Access::COLOR_ATTACHMENT_WRITE | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let dependencies = [
        // After the previous pass and its copy.
        vk::SubpassDependency::default()
            .src_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(drawing | Stage::TRANSFER)
            .src_access_mask(writes)
            .dst_stage_mask(drawing)
            .dst_access_mask(writes | Access::DEPTH_STENCIL_ATTACHMENT_READ),
        // Before this pass's copy.
        vk::SubpassDependency::default()
            .dst_subpass(vk::SUBPASS_EXTERNAL)
            .src_stage_mask(drawing)
            .src_access_mask(writes)
            .dst_stage_mask(Stage::TRANSFER)
            .dst_access_mask(Access::TRANSFER_READ),
    ];
    let info = vk::RenderPassCreateInfo::default()
        .attachments(attachments)
        .subpasses(&subpasses)
        .dependencies(&dependencies);
    // SAFETY: the references are within `attachments`.
    Ok(unsafe { device.create_render_pass(&info, None) }?)
}
