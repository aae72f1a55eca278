//! A [`PipelineDesc`], kept so that each kind of patch can get its pipeline later.

use super::{Fragment, Outputs, PipelineDesc, Shading, Target};
use crate::limits::MAX_ATTRIBUTES;
use crate::vulkan::shaders::spirv;
use crate::vulkan::{Error, Result};
use ash::prelude::VkResult;
use ash::vk;

#[derive(Debug)]
pub(super) enum FragmentCode {
    None,
    BuiltIn(Shading),
    Custom(Vec<u32>),
}

#[derive(Debug)]
pub(super) struct State {
    pub fragment: FragmentCode,
    pub outputs: Outputs,
    /// The scalar fields; its slices are empty.
    pub desc: PipelineDesc<'static>,
    color_formats: Vec<vk::Format>,
    blend: Vec<vk::PipelineColorBlendAttachmentState>,
}

impl State {
    pub fn new(desc: &PipelineDesc, limits: &vk::PhysicalDeviceLimits) -> Result<Self> {
        check_numbers(desc, limits)?;
        let (fragment, outputs) = match desc.fragment {
            Fragment::None => (FragmentCode::None, Outputs::default()),
            Fragment::BuiltIn(shading) => (FragmentCode::BuiltIn(shading), shading.outputs()),
            Fragment::Custom { spirv: code, outputs } => {
                Error::unless(spirv::is_whole(code), "the fragment shader is not whole SPIR-V")?;
                (FragmentCode::Custom(code.to_vec()), outputs)
            }
        };
        Error::at_most("attributes", outputs.attributes.into(), MAX_ATTRIBUTES as u64)?;
        let (target, color_formats, attachments) = match desc.target {
            Target::RenderPass { render_pass, subpass, color_attachments } => {
                Error::unless(render_pass != vk::RenderPass::null(), "the render pass is null")?;
                let target = Target::RenderPass { render_pass, subpass, color_attachments };
                (target, Vec::new(), color_attachments as usize)
            }
            Target::Dynamic { color_formats, depth_format, stencil_format } => {
                let target = Target::Dynamic { color_formats: &[], depth_format, stencil_format };
                (target, color_formats.to_vec(), color_formats.len())
            }
        };
        let most = limits.max_color_attachments.into();
        Error::at_most("colour attachments", attachments as u64, most)?;
        let fits = desc.blend.is_empty() || desc.blend.len() == attachments;
        Error::unless(fits, "there must be one blend state for each colour attachment, or none")?;
        // What a shader does not write is undefined, so it must not reach the attachment.
        let written = match fragment {
            FragmentCode::None => 0,
            FragmentCode::BuiltIn(_) => 1,
            FragmentCode::Custom(_) => attachments,
        };
        Error::unless(written <= attachments, "built-in shading needs a colour attachment")?;
        let opaque = vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA);
        let state = |index| match index < written {
            true => desc.blend.get(index).copied().unwrap_or(opaque),
            false => vk::PipelineColorBlendAttachmentState::default(),
        };
        Ok(Self {
            blend: (0..attachments).map(state).collect(),
            desc: PipelineDesc {
                target,
                fragment: Fragment::None,
                set_layouts: &[],
                blend: &[],
                ..*desc
            },
            fragment,
            outputs,
            color_formats,
        })
    }

    /// Completes `shaders` for patches of `corners` vertices, and hands it to `create`. With
    /// `discard`, nothing is rasterised.
    pub fn build(
        &self,
        shaders: vk::GraphicsPipelineCreateInfo,
        corners: u32,
        discard: bool,
        create: impl FnOnce(vk::GraphicsPipelineCreateInfo) -> VkResult<vk::Pipeline>,
    ) -> VkResult<vk::Pipeline> {
        let desc = &self.desc;
        let bias = desc.depth_bias.unwrap_or_default();
        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::PATCH_LIST);
        let tessellation =
            vk::PipelineTessellationStateCreateInfo::default().patch_control_points(corners);
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .rasterizer_discard_enable(discard)
            .depth_clamp_enable(desc.depth_clamp)
            .polygon_mode(desc.polygon_mode)
            .cull_mode(desc.cull_mode)
            .front_face(desc.front_face)
            .depth_bias_enable(desc.depth_bias.is_some())
            .depth_bias_constant_factor(bias.constant)
            .depth_bias_slope_factor(bias.slope)
            .line_width(1.0);
        let multisample =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(desc.samples);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(desc.depth_compare.is_some())
            .depth_write_enable(desc.depth_write)
            .depth_compare_op(desc.depth_compare.unwrap_or(vk::CompareOp::ALWAYS))
            .stencil_test_enable(desc.stencil.is_some())
            .front(desc.stencil.unwrap_or_default())
            .back(desc.stencil.unwrap_or_default());
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&self.blend);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&self.color_formats);
        let mut info = shaders
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .tessellation_state(&tessellation)
            .rasterization_state(&raster);
        if !discard {
            info = info
                .viewport_state(&viewport)
                .multisample_state(&multisample)
                .depth_stencil_state(&depth)
                .color_blend_state(&blend)
                .dynamic_state(&dynamic);
        }
        info = match desc.target {
            Target::RenderPass { render_pass, subpass, .. } => {
                info.render_pass(render_pass).subpass(subpass)
            }
            Target::Dynamic { depth_format, stencil_format, .. } => {
                rendering = rendering
                    .depth_attachment_format(depth_format)
                    .stencil_attachment_format(stencil_format);
                info.push_next(&mut rendering)
            }
        };
        create(info)
    }
}

fn check_numbers(desc: &PipelineDesc, limits: &vk::PhysicalDeviceLimits) -> Result<()> {
    let offered = limits.framebuffer_color_sample_counts | limits.framebuffer_depth_sample_counts;
    let samples = desc.samples.as_raw();
    if !samples.is_power_of_two() || !offered.contains(desc.samples) {
        return Err(Error::Invalid(format!("the device cannot draw with {samples} samples")));
    }
    let bias = desc.depth_bias.unwrap_or_default();
    Error::unless(
        bias.constant.is_finite() && bias.slope.is_finite(),
        "the depth bias must be finite",
    )?;
    Error::unless(
        !desc.set_layouts.contains(&vk::DescriptorSetLayout::null()),
        "a descriptor set layout is null",
    )
}
