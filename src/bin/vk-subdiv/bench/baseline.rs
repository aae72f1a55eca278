//! The same triangles as an ordinary indexed mesh: what a frame costs with no subdivision at all.

use std::collections::HashMap;
use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use bytemuck::{Pod, Zeroable};
use vk_subdiv::ash::{util, vk};
use vk_subdiv::glam::{Mat4, Vec4};
use vk_subdiv::headless::{Gpu, Offscreen};
use vk_subdiv::{IndexedMesh, Primitive};

use super::buffer::GeometryBuffer;
use super::stopwatch::Workload;
use crate::camera::View;
use crate::renderer::Cull;

const VERTEX_SHADER: &[u8] = include_bytes!("../../../../glsl/spirv/static_mesh.vert.spv");
const FRAGMENT_SHADER: &[u8] = include_bytes!("../../../../glsl/spirv/static_mesh.frag.spv");

/// Mirrors `Constants` in `static_mesh.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    view_projection: Mat4,
    eye: Vec4,
}

/// The bits of a position and of a normal.
type Vertex = [[u32; 3]; 2];

pub struct StaticMesh<'a> {
    gpu: &'a Gpu,
    /// The vertices, then the indices.
    buffer: GeometryBuffer<'a>,
    index_offset: u64,
    index_count: u32,
    constants: Constants,
    shaders: Vec<vk::ShaderModule>,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl<'a> StaticMesh<'a> {
    pub fn new(
        gpu: &'a Gpu,
        target: &Offscreen,
        mesh: &IndexedMesh,
        view: &View,
        cull: Cull,
    ) -> Result<Self> {
        let has_triangles = mesh.primitive == Primitive::Triangles && !mesh.indices.is_empty();
        ensure!(has_triangles, "--baseline: the model has no triangles");
        let (vertices, indices) = weld(mesh);
        let parts: [&[u8]; 2] = [bytemuck::cast_slice(&vertices), bytemuck::cast_slice(&indices)];
        let mut this = Self {
            gpu,
            buffer: GeometryBuffer::upload(gpu, &parts.concat())?,
            index_offset: parts[0].len() as u64,
            index_count: indices.len().try_into()?,
            constants: Constants {
                view_projection: view.view_projection(),
                eye: view.eye.extend(1.0),
            },
            shaders: Vec::new(),
            layout: vk::PipelineLayout::null(),
            pipeline: vk::Pipeline::null(),
        };
        this.create_pipeline(target, cull).context("cannot make the baseline's pipeline")?;
        Ok(this)
    }

    pub fn gpu_bytes(&self) -> u64 {
        self.buffer.size()
    }

    fn create_pipeline(&mut self, target: &Offscreen, cull: Cull) -> Result<()> {
        use vk::ShaderStageFlags as Stage;
        let device = self.gpu.device();
        let mut stages = Vec::new();
        for (stage, bytes) in [(Stage::VERTEX, VERTEX_SHADER), (Stage::FRAGMENT, FRAGMENT_SHADER)] {
            let code = util::read_spv(&mut Cursor::new(bytes))?;
            let info = vk::ShaderModuleCreateInfo::default().code(&code);
            // SAFETY: the code is our own compiled shader.
            let module = unsafe { device.create_shader_module(&info, None) }?;
            self.shaders.push(module);
            let info = vk::PipelineShaderStageCreateInfo::default();
            stages.push(info.stage(stage).module(module).name(c"main"));
        }
        let size = size_of::<Constants>() as u32;
        let ranges = [vk::PushConstantRange { stage_flags: Stage::VERTEX, offset: 0, size }];
        let layout = vk::PipelineLayoutCreateInfo::default().push_constant_ranges(&ranges);
        // SAFETY: every device has room for these constants.
        self.layout = unsafe { device.create_pipeline_layout(&layout, None) }?;

        let stride = size_of::<Vertex>() as u32;
        let bindings = [vk::VertexInputBindingDescription::default().stride(stride)];
        let attributes = [0, 1].map(|location| {
            vk::VertexInputAttributeDescription::default()
                .location(location)
                .format(vk::Format::R32G32B32_SFLOAT)
                .offset(location * stride / 2)
        });
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .cull_mode(cull.triangles())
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

impl Workload for StaticMesh<'_> {
    unsafe fn draw(&mut self, commands: vk::CommandBuffer) -> Result<()> {
        let (device, buffer) = (self.gpu.device(), self.buffer.raw);
        let (stage, constants) =
            (vk::ShaderStageFlags::VERTEX, bytemuck::bytes_of(&self.constants));
        // SAFETY: the caller is inside the target's pass, and `weld` keeps the indices in range.
        unsafe {
            device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, self.pipeline);
            device.cmd_push_constants(commands, self.layout, stage, 0, constants);
            device.cmd_bind_vertex_buffers(commands, 0, &[buffer], &[0]);
            device.cmd_bind_index_buffer(
                commands,
                buffer,
                self.index_offset,
                vk::IndexType::UINT32,
            );
            device.cmd_draw_indexed(commands, self.index_count, 1, 0, 0, 0);
        }
        Ok(())
    }
}

impl Drop for StaticMesh<'_> {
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

/// Shares the vertices that differ only in what the baseline does not draw.
fn weld(mesh: &IndexedMesh) -> (Vec<Vertex>, Vec<u32>) {
    let (mut vertices, mut numbers) = (Vec::new(), HashMap::new());
    let renumbered: Vec<u32> = (mesh.vertices.iter())
        .map(|captured| {
            let vertex: Vertex = bytemuck::cast([captured.position, captured.normal]);
            *numbers.entry(vertex).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            })
        })
        .collect();
    (vertices, mesh.indices.iter().map(|&index| renumbered[index as usize]).collect())
}
