//! A target for dynamic rendering that keeps all that a fragment shader is given.

use super::{SIDE, Shot};
use crate::resources::{Access, Attachment, Buffer, DEPTH_FORMAT, barrier};
use std::path::{Component, Path, PathBuf};
use vk_subdiv::ash::vk::{self, AccessFlags, ImageLayout, PipelineStageFlags};
use vk_subdiv::headless::Gpu;
use vk_subdiv::vulkan::{Fragment, Outputs, PipelineDesc, Target, glsl_source};

const COLOR_FORMATS: [vk::Format; 8] = [vk::Format::R32G32B32A32_SFLOAT; 8];
const EXTENT: vk::Extent2D = vk::Extent2D { width: SIDE, height: SIDE };

/// Compiles a host's shader against the package's includes.
pub fn compile(source: &str, stage: shaderc::ShaderKind, name: &str, macros: &[&str]) -> Vec<u32> {
    let mut options = shaderc::CompileOptions::new().unwrap();
    macros.iter().for_each(|name| options.add_macro_definition(name, None));
    options.set_include_callback(|wanted, _, includer, _| {
        let mut path = PathBuf::new();
        for part in Path::new(includer).with_file_name(wanted).components() {
            if part == Component::ParentDir {
                path.pop();
            } else {
                path.push(part);
            }
        }
        let resolved_name = path.to_string_lossy().replace('\\', "/");
        let content = glsl_source(&resolved_name).ok_or("no such file")?.into();
        Ok(shaderc::ResolvedInclude { resolved_name, content })
    });
    let compiler = shaderc::Compiler::new().unwrap();
    let compiled = compiler.compile_into_spirv(source, stage, name, "main", Some(&options));
    compiled.unwrap_or_else(|error| panic!("{error}")).as_binary().to_vec()
}

pub fn probe_shader(macros: &[&str]) -> Vec<u32> {
    compile(include_str!("probe.frag"), shaderc::ShaderKind::Fragment, "probe.frag", macros)
}

/// A kind of pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Setup {
    ReverseZ,
    ForwardZ,
    /// With reverse Z, for a camera that mirrors.
    Clockwise,
    /// With reverse Z.
    DepthOnly,
    /// Keeps the depth of the pass before, and draws only where its own is equal.
    EqualDepth,
}

impl Setup {
    pub fn desc(self, spirv: &[u32]) -> PipelineDesc<'_> {
        let target = Target::Dynamic {
            color_formats: &COLOR_FORMATS[..self.color_count()],
            depth_format: DEPTH_FORMAT,
            stencil_format: vk::Format::UNDEFINED,
        };
        let mut desc = PipelineDesc::new(target, Fragment::Custom { spirv, outputs: Outputs::ALL });
        desc.depth_compare = Some(match self {
            Self::ReverseZ | Self::Clockwise | Self::DepthOnly => vk::CompareOp::GREATER_OR_EQUAL,
            Self::ForwardZ => vk::CompareOp::LESS_OR_EQUAL,
            Self::EqualDepth => vk::CompareOp::EQUAL,
        });
        match self {
            Self::DepthOnly => desc.fragment = Fragment::None,
            Self::Clockwise => desc.front_face = vk::FrontFace::CLOCKWISE,
            _ => {}
        }
        desc
    }

    fn color_count(self) -> usize {
        if self == Self::DepthOnly { 0 } else { COLOR_FORMATS.len() }
    }
}

/// The colour attachments, then the depth.
pub struct Screen(Vec<Attachment>);

/// A copy of each attachment, to be read once its frame has finished.
pub struct Exposure(Vec<Buffer>);

/// No shader stage is among these, so the screen's barriers cannot stand in for the library's.
fn attachment_access() -> Access {
    (
        PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT
            | PipelineStageFlags::EARLY_FRAGMENT_TESTS
            | PipelineStageFlags::LATE_FRAGMENT_TESTS
            | PipelineStageFlags::TRANSFER,
        AccessFlags::COLOR_ATTACHMENT_WRITE
            | AccessFlags::DEPTH_STENCIL_ATTACHMENT_READ
            | AccessFlags::DEPTH_STENCIL_ATTACHMENT_WRITE
            | AccessFlags::TRANSFER_READ,
    )
}

fn drawing_layout(image: &Attachment) -> ImageLayout {
    match image.range.aspect_mask {
        vk::ImageAspectFlags::DEPTH => ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
        _ => ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
    }
}

unsafe fn transition(
    gpu: &Gpu,
    commands: vk::CommandBuffer,
    image: &Attachment,
    from: ImageLayout,
    to: ImageLayout,
) {
    let (stages, access) = attachment_access();
    let change = [vk::ImageMemoryBarrier::default()
        .src_access_mask(access)
        .dst_access_mask(access)
        .old_layout(from)
        .new_layout(to)
        .image(image.image)
        .subresource_range(image.range)];
    let flags = vk::DependencyFlags::empty();
    // SAFETY: the caller is recording outside a pass.
    unsafe {
        gpu.device().cmd_pipeline_barrier(commands, stages, stages, flags, &[], &[], &change)
    };
}

impl Screen {
    pub fn new(gpu: &Gpu) -> Self {
        // SAFETY: the images are new, and the commands are waited for.
        let images = gpu.submit(|commands, allocator| unsafe {
            let image = |format| {
                let image = Attachment::new(gpu.device(), allocator, format, EXTENT).unwrap();
                transition(gpu, commands, &image, ImageLayout::UNDEFINED, drawing_layout(&image));
                image
            };
            COLOR_FORMATS.into_iter().chain([DEPTH_FORMAT]).map(image).collect()
        });
        Self(images.unwrap())
    }

    /// `height` is negative for a flipped viewport.
    pub unsafe fn begin(&self, gpu: &Gpu, commands: vk::CommandBuffer, setup: Setup, height: f32) {
        let cleared = |image: &Attachment| {
            vk::RenderingAttachmentInfo::default()
                .image_view(image.view)
                .image_layout(drawing_layout(image))
                .load_op(vk::AttachmentLoadOp::CLEAR)
        };
        let colors: [_; 8] = std::array::from_fn(|index| cleared(&self.0[index]));
        let mut depth = cleared(&self.0[colors.len()]);
        match setup {
            Setup::ForwardZ => {
                depth.clear_value.depth_stencil =
                    vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 };
            }
            Setup::EqualDepth => depth.load_op = vk::AttachmentLoadOp::LOAD,
            Setup::ReverseZ | Setup::Clockwise | Setup::DepthOnly => {}
        }
        let info = vk::RenderingInfo::default()
            .render_area(EXTENT.into())
            .layer_count(1)
            .color_attachments(&colors[..setup.color_count()])
            .depth_attachment(&depth);
        let viewport = vk::Viewport::default().y((-height).max(0.0)).height(height);
        let device = gpu.device();
        // SAFETY: the caller is recording outside a pass.
        unsafe {
            barrier(device, commands, attachment_access(), attachment_access());
            device.cmd_begin_rendering(commands, &info);
            device.cmd_set_viewport(commands, 0, &[viewport.width(SIDE as f32).max_depth(1.0)]);
            device.cmd_set_scissor(commands, 0, &[EXTENT.into()]);
        }
    }

    pub unsafe fn expose(&self, gpu: &Gpu, commands: vk::CommandBuffer) -> Exposure {
        let (device, blank) = (gpu.device(), vec![0; 16 * (SIDE * SIDE) as usize]);
        let usage = vk::BufferUsageFlags::TRANSFER_DST;
        // SAFETY: the caller is recording outside a pass.
        unsafe {
            let copy = |image: &Attachment| {
                let buffer = Buffer::new(device, &mut gpu.allocator(), &blank, usage).unwrap();
                let (drawing, copying) = (drawing_layout(image), ImageLayout::TRANSFER_SRC_OPTIMAL);
                transition(gpu, commands, image, drawing, copying);
                image.copy_to(device, commands, &buffer);
                transition(gpu, commands, image, copying, drawing);
                buffer
            };
            Exposure(self.0.iter().map(copy).collect())
        }
    }

    pub unsafe fn destroy(&mut self, gpu: &Gpu) {
        for image in self.0.drain(..) {
            // SAFETY: the caller has waited for every frame.
            unsafe { image.destroy(gpu.device(), &mut gpu.allocator()) }.unwrap();
        }
    }
}

impl Exposure {
    pub unsafe fn develop(self, gpu: &Gpu) -> Shot {
        let floats = |index: usize| bytemuck::cast_slice(self.0[index].bytes());
        let shot = Shot::new(std::array::from_fn(floats), floats(COLOR_FORMATS.len()));
        for buffer in self.0 {
            // SAFETY: the caller has waited for the frame.
            unsafe { buffer.destroy(gpu.device(), &mut gpu.allocator()) }.unwrap();
        }
        shot
    }
}
