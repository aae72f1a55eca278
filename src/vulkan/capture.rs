//! The tessellator's own triangles, written to a buffer by transform feedback.

use super::barrier::{Use, barrier};
use super::device::Device;
use super::memory::Buffer;
use super::{
    Camera, Context, Culling, Draw, Error, Fragment, Pipeline, PipelineDesc, Result, Surface,
    Target,
};
use crate::limits::MAX_CAPTURE_BYTES;
use crate::{CapturedVertex, IndexedMesh, Primitive};
use ash::vk::{self, BufferUsageFlags as Usage};
use glam::Mat4;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocator;

const VERTEX_BYTES: u64 = size_of::<CapturedVertex>() as u64;

/// Where captured triangles go: three [`CapturedVertex`] each, in world space. A curve's lines
/// take two each.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum CaptureTarget {
    /// A buffer of the capture's own, for [`Capture::read`].
    ReadBack {
        /// The triangles that it has room for. With 0, a capture only counts.
        max_triangles: u64,
    },
    /// The host's buffer, with `TRANSFORM_FEEDBACK_BUFFER_EXT` usage. The host's barriers order
    /// its other uses with transform-feedback writes.
    Buffer {
        /// The buffer.
        buffer: vk::Buffer,
        /// Bytes before the first vertex; a multiple of 4.
        offset: u64,
        /// Bytes that may be written.
        size: u64,
    },
}

/// The parts of a [`Capture`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CaptureDesc<'a> {
    /// Where the triangles go.
    pub target: CaptureTarget,
    /// The sets that a host's displacement function reads, numbered from 1. Default: none.
    pub set_layouts: &'a [vk::DescriptorSetLayout],
}

impl CaptureDesc<'_> {
    /// A capture into `target`.
    pub fn new(target: CaptureTarget) -> Self {
        Self { target, set_layouts: &[] }
    }
}

/// How a capture went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaptureCounts {
    /// Primitives in the buffer.
    pub written: u64,
    /// Primitives that the tessellator made; more than `written` if the buffer was too small.
    pub needed: u64,
}

/// Receives [`Surface::capture`]. It holds one result, so keep one for each frame in flight.
#[derive(Debug)]
pub struct Capture {
    /// Present once creation has succeeded.
    pipeline: Option<Pipeline>,
    /// Draws need a render pass, though this one has no attachments.
    render_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    query: vk::QueryPool,
    counter: Buffer,
    own: Buffer,
    range: vk::DescriptorBufferInfo,
    /// Of the last capture.
    primitive: Option<Primitive>,
}

impl Capture {
    /// Sets a capture up.
    ///
    /// # Errors
    /// The context was made without capture, the target is past a limit, or memory ran out.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn new(
        context: &Context,
        allocator: &mut Allocator,
        desc: &CaptureDesc,
    ) -> Result<Self> {
        feedback(&context.device)?;
        let mut capture = Self {
            pipeline: None,
            render_pass: vk::RenderPass::null(),
            framebuffer: vk::Framebuffer::null(),
            query: vk::QueryPool::null(),
            counter: Buffer::default(),
            own: Buffer::default(),
            range: vk::DescriptorBufferInfo::default(),
            primitive: None,
        };
        // SAFETY: the caller's; nothing is recorded.
        unsafe {
            if let Err(error) = capture.create(context, allocator, desc) {
                capture.destroy(context, allocator);
                return Err(error);
            }
        }
        Ok(capture)
    }

    /// # Safety
    /// As for [`new`](Self::new).
    unsafe fn create(
        &mut self,
        context: &Context,
        allocator: &mut Allocator,
        desc: &CaptureDesc,
    ) -> Result<()> {
        let device = &context.device;
        let usage = Usage::TRANSFORM_FEEDBACK_COUNTER_BUFFER_EXT
            | Usage::TRANSFER_SRC
            | Usage::INDIRECT_BUFFER;
        self.counter.create(
            device,
            allocator,
            "capture counter",
            4,
            usage,
            MemoryLocation::GpuOnly,
        )?;
        let subpass = [vk::SubpassDescription::default()];
        let query = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::TRANSFORM_FEEDBACK_STREAM_EXT);
        // SAFETY: the caller's; the device has transform feedback with its queries.
        unsafe {
            self.query = device.create_query_pool(&query.query_count(1), None)?;
            self.render_pass = device.create_render_pass(
                &vk::RenderPassCreateInfo::default().subpasses(&subpass),
                None,
            )?;
            let size = vk::FramebufferCreateInfo::default().width(1).height(1).layers(1);
            self.framebuffer =
                device.create_framebuffer(&size.render_pass(self.render_pass), None)?;
            let target = Target::RenderPass {
                render_pass: self.render_pass,
                subpass: 0,
                color_attachments: 0,
            };
            let pass = PipelineDesc {
                set_layouts: desc.set_layouts,
                ..PipelineDesc::new(target, Fragment::None)
            };
            self.pipeline = Some(Pipeline::new(context, &pass)?.into_capturing());
            self.set_target(context, allocator, desc.target)?;
        }
        device.name(self.query, "capture");
        device.name(self.render_pass, "capture");
        device.name(self.framebuffer, "capture");
        Ok(())
    }

    /// Sends later captures elsewhere, and keeps the pipelines.
    ///
    /// # Errors
    /// The target is past a limit, or memory ran out. The old target then stays.
    ///
    /// # Safety
    /// The [module's rules](super#safety); the GPU has finished the last capture.
    pub unsafe fn set_target(
        &mut self,
        context: &Context,
        allocator: &mut Allocator,
        target: CaptureTarget,
    ) -> Result<()> {
        let device = &context.device;
        let mut own = Buffer::default();
        let range = match target {
            CaptureTarget::Buffer { buffer, offset, size } => {
                Error::unless(buffer != vk::Buffer::null(), "the capture's buffer is null")?;
                Error::unless(
                    offset % 4 == 0 && size > 0,
                    "a capture's offset must be a multiple of 4, and its size above 0",
                )?;
                Error::at_most("bytes of capture", size, device.max_capture)?;
                vk::DescriptorBufferInfo { buffer, offset, range: size }
            }
            CaptureTarget::ReadBack { max_triangles } => {
                let most = MAX_CAPTURE_BYTES.min(device.max_capture) / (3 * VERTEX_BYTES);
                Error::at_most("triangles to capture", max_triangles, most)?;
                let size = (3 * max_triangles).max(1) * VERTEX_BYTES;
                let usage = Usage::TRANSFORM_FEEDBACK_BUFFER_EXT;
                if let Err(error) =
                    own.create(device, allocator, "capture", size, usage, MemoryLocation::GpuToCpu)
                {
                    // SAFETY: the buffer was never used.
                    unsafe { own.destroy(device, allocator) };
                    return Err(error);
                }
                vk::DescriptorBufferInfo { buffer: own.handle, offset: 0, range: size }
            }
        };
        // SAFETY: the caller's.
        unsafe { self.own.destroy(device, allocator) };
        (self.own, self.range, self.primitive) = (own, range, None);
        Ok(())
    }

    /// The layout with which the host binds its displacement function's sets.
    pub fn layout(&self) -> vk::PipelineLayout {
        self.pipeline.as_ref().map_or(vk::PipelineLayout::null(), Pipeline::layout)
    }

    /// A buffer whose first word counts the bytes captured, for `vkCmdDrawIndirectByteCountEXT`
    /// or a copy. It is written like the target.
    pub fn counter_buffer(&self) -> vk::Buffer {
        self.counter.handle
    }

    /// What the last capture wrote and needed. This does not wait.
    ///
    /// # Errors
    /// There was no capture.
    ///
    /// # Safety
    /// The GPU has finished the last capture.
    pub unsafe fn counts(&self, context: &Context) -> Result<CaptureCounts> {
        Error::unless(self.primitive.is_some(), "nothing has been captured")?;
        let mut counts = [[0u64; 2]];
        // SAFETY: the caller's; this kind of query gives two numbers.
        unsafe {
            context.device.get_query_pool_results(
                self.query,
                0,
                &mut counts,
                vk::QueryResultFlags::TYPE_64,
            )?
        };
        Ok(CaptureCounts { written: counts[0][0], needed: counts[0][1] })
    }

    /// The last capture as an indexed mesh, in which identical vertices are one.
    ///
    /// # Errors
    /// There was no capture, it went to the host's buffer, or it did not fit.
    ///
    /// # Safety
    /// The GPU has finished the last capture.
    pub unsafe fn read(&self, context: &Context) -> Result<IndexedMesh> {
        // SAFETY: the caller's.
        let counts = unsafe { self.counts(context)? };
        Error::unless(self.own.size > 0, "a capture into the host's buffer cannot be read back")?;
        Error::at_most("captured primitives", counts.needed, counts.written)?;
        let primitive = self.primitive.unwrap_or_default();
        let bytes = counts.written as usize * primitive.vertex_count() * VERTEX_BYTES as usize;
        Ok(IndexedMesh::weld(bytemuck::cast_slice(&self.own.bytes()[..bytes]), primitive))
    }

    /// Frees everything.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn destroy(mut self, context: &Context, allocator: &mut Allocator) {
        let device = &context.device;
        // SAFETY: the caller's; what was never made is null.
        unsafe {
            self.pipeline.into_iter().for_each(|pipeline| pipeline.destroy(context));
            device.destroy_framebuffer(self.framebuffer, None);
            device.destroy_render_pass(self.render_pass, None);
            device.destroy_query_pool(self.query, None);
            self.counter.destroy(device, allocator);
            self.own.destroy(device, allocator);
        }
    }
}

fn feedback(device: &Device) -> Result<&ash::ext::transform_feedback::DeviceFn> {
    let missing =
        Error::Unsupported("VK_EXT_transform_feedback, or the context was made without `capture`");
    device.feedback.as_ref().map(|extension| extension.fp()).ok_or(missing)
}

impl Surface {
    /// Records a capture of the last [`tessellate`](Self::tessellate)'s triangles, for every
    /// instance and with nothing culled. Tiles come in no fixed order.
    ///
    /// # Errors
    /// There was no tessellation, or a pipeline could not be made. Nothing is then recorded.
    ///
    /// # Safety
    /// The [module's rules](super#safety); `commands` is outside a render pass.
    pub unsafe fn capture(
        &self,
        context: &Context,
        commands: vk::CommandBuffer,
        capture: &mut Capture,
    ) -> Result<()> {
        let (device, feedback) = (&context.device, feedback(&context.device)?);
        let pipeline = capture.pipeline.as_mut().expect("a capture has its pipeline");
        let draw =
            Draw { culling: Culling::None, ..Draw::new(Camera::new(Mat4::IDENTITY, 1.0, 1.0)) };
        let checked = self.check_draw(context, pipeline, &draw)?;
        let pass = vk::RenderPassBeginInfo::default()
            .render_pass(capture.render_pass)
            .framebuffer(capture.framebuffer)
            .render_area(vk::Extent2D { width: 1, height: 1 }.into());
        let (range, counter) = (&capture.range, &capture.counter.handle);
        // SAFETY: the caller's. The pointers are to one element each, and live through the calls.
        unsafe {
            device.cmd_reset_query_pool(commands, capture.query, 0, 1);
            // A pipeline cannot change while feedback is active, so each run resumes from the
            // counter in a pass of its own.
            for (index, run) in checked.runs(self.kinds()).enumerate() {
                barrier(device, commands, Use::CAPTURE, Use::CAPTURE);
                self.bind(context, commands, pipeline, &checked, &run)?;
                if index == 0 {
                    device.cmd_begin_query(
                        commands,
                        capture.query,
                        0,
                        vk::QueryControlFlags::empty(),
                    );
                    (feedback.cmd_bind_transform_feedback_buffers_ext)(
                        commands,
                        0,
                        1,
                        &range.buffer,
                        &range.offset,
                        &range.range,
                    );
                }
                device.cmd_begin_render_pass(commands, &pass, vk::SubpassContents::INLINE);
                let resume =
                    if index == 0 { std::ptr::null() } else { std::ptr::from_ref(counter) };
                (feedback.cmd_begin_transform_feedback_ext)(
                    commands,
                    0,
                    u32::from(index > 0),
                    resume,
                    if index == 0 { std::ptr::null() } else { &0 },
                );
                self.draw_run(context, commands, pipeline, &checked, &run);
                (feedback.cmd_end_transform_feedback_ext)(commands, 0, 1, counter, &0);
                device.cmd_end_render_pass(commands);
            }
            device.cmd_end_query(commands, capture.query, 0);
            barrier(device, commands, Use::CAPTURE, Use::HOST_READ);
        }
        capture.primitive = Some(self.primitive());
        Ok(())
    }
}
