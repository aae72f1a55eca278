//! An opaque, depth-tested pipeline of a vertex and a fragment shader.

use std::io::Cursor;

use anyhow::Result;
use vk_subdiv::ash::{util, vk};
use vk_subdiv::headless::{Gpu, Offscreen};

use super::GeometryBuffer;

/// Every attribute is a `vec3`.
const ATTRIBUTE_BYTES: u32 = 12;

pub struct PlainDesc {
    pub vertex_shader: &'static [u8],
    pub fragment_shader: &'static [u8],
    /// The vertex shader's push constants.
    pub constant_bytes: usize,
    /// A vertex, or an instance, is a row of `vec3` attributes.
    pub vertex_bytes: usize,
    pub input_rate: vk::VertexInputRate,
    pub cull_mode: vk::CullModeFlags,
}

pub struct PlainPipeline<'a> {
    gpu: &'a Gpu,
    shaders: Vec<vk::ShaderModule>,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl<'a> PlainPipeline<'a> {
    /// It draws into any target with as many samples as `target`.
    pub fn new(gpu: &'a Gpu, target: &Offscreen, desc: &PlainDesc) -> Result<Self> {
        let (layout, pipeline) = Default::default();
        let mut this = Self { gpu, shaders: Vec::new(), layout, pipeline };
        this.create(target, desc)?;
        Ok(this)
    }

    /// # Safety
    /// `commands` is recording, and `constants` has the size that was described.
    pub unsafe fn bind(
        &self,
        commands: vk::CommandBuffer,
        constants: &[u8],
        vertices: &GeometryBuffer,
    ) {
        let (device, stage) = (self.gpu.device(), vk::ShaderStageFlags::VERTEX);
        // SAFETY: the caller's.
        unsafe {
            device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, self.pipeline);
            device.cmd_push_constants(commands, self.layout, stage, 0, constants);
            device.cmd_bind_vertex_buffers(commands, 0, &[vertices.raw], &[0]);
        }
    }

    fn create(&mut self, target: &Offscreen, desc: &PlainDesc) -> Result<()> {
        use vk::ShaderStageFlags as Stage;
        let device = self.gpu.device();
        let mut stages = Vec::new();
        for (stage, bytes) in
            [(Stage::VERTEX, desc.vertex_shader), (Stage::FRAGMENT, desc.fragment_shader)]
        {
            let code = util::read_spv(&mut Cursor::new(bytes))?;
            let info = vk::ShaderModuleCreateInfo::default().code(&code);
            // SAFETY: the code is our own compiled shader.
            let module = unsafe { device.create_shader_module(&info, None) }?;
            self.shaders.push(module);
            let info = vk::PipelineShaderStageCreateInfo::default();
            stages.push(info.stage(stage).module(module).name(c"main"));
        }
        let size = desc.constant_bytes as u32;
        let ranges = [vk::PushConstantRange { stage_flags: Stage::VERTEX, offset: 0, size }];
        let layout = vk::PipelineLayoutCreateInfo::default().push_constant_ranges(&ranges);
        // SAFETY: every device has room for these constants.
        self.layout = unsafe { device.create_pipeline_layout(&layout, None) }?;

        let stride = desc.vertex_bytes as u32;
        let bindings = [vk::VertexInputBindingDescription::default()
            .stride(stride)
            .input_rate(desc.input_rate)];
        let attributes: Vec<_> = (0..stride / ATTRIBUTE_BYTES)
            .map(|location| {
                vk::VertexInputAttributeDescription::default()
                    .location(location)
                    .format(vk::Format::R32G32B32_SFLOAT)
                    .offset(location * ATTRIBUTE_BYTES)
            })
            .collect();
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .cull_mode(desc.cull_mode)
            .front_face(vk::FrontFace::COUNTER_CLOCKWISE)
            .line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(target.samples());
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_write_enable(true)
            .depth_compare_op(vk::CompareOp::GREATER_OR_EQUAL);
        let opaque = [vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&opaque);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .render_pass(target.render_pass());
        // SAFETY: the state fits the shaders and the target's pass.
        let made = unsafe { device.create_graphics_pipelines(Default::default(), &[info], None) };
        self.pipeline = made.map_err(|(_, error)| error)?[0];
        Ok(())
    }
}

impl Drop for PlainPipeline<'_> {
    fn drop(&mut self) {
        let device = self.gpu.device();
        // SAFETY: every frame was waited for, and null handles are allowed.
        unsafe {
            device.destroy_pipeline(self.pipeline, None);
            device.destroy_pipeline_layout(self.layout, None);
            self.shaders.iter().for_each(|&module| device.destroy_shader_module(module, None));
        }
    }
}
