//! The same triangles as an ordinary indexed mesh: what a frame costs with no subdivision at all.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use bytemuck::{Pod, Zeroable};
use vk_subdiv::ash::vk;
use vk_subdiv::glam::Mat4;
use vk_subdiv::headless::{Gpu, Offscreen};
use vk_subdiv::{IndexedMesh, Primitive};

use crate::camera::View;
use crate::plain::{GeometryBuffer, PlainDesc, PlainPipeline};
use crate::renderer::Cull;
use crate::stopwatch::Workload;

const VERTEX_SHADER: &[u8] = include_bytes!("../../../../glsl/spirv/static_mesh.vert.spv");
const FRAGMENT_SHADER: &[u8] = include_bytes!("../../../../glsl/spirv/static_mesh.frag.spv");

/// Mirrors `Constants` in `static_mesh.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    view_projection: Mat4,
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
    pipeline: PlainPipeline<'a>,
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
        let desc = PlainDesc {
            vertex_shader: VERTEX_SHADER,
            fragment_shader: FRAGMENT_SHADER,
            constant_bytes: size_of::<Constants>(),
            vertex_bytes: size_of::<Vertex>(),
            input_rate: vk::VertexInputRate::VERTEX,
            cull_mode: cull.triangles(),
        };
        Ok(Self {
            gpu,
            buffer: GeometryBuffer::upload(gpu, &parts.concat())?,
            index_offset: parts[0].len() as u64,
            index_count: indices.len().try_into()?,
            constants: Constants { view_projection: view.view_projection() },
            pipeline: PlainPipeline::new(gpu, target, &desc)
                .context("cannot make the baseline's pipeline")?,
        })
    }

    pub fn gpu_bytes(&self) -> u64 {
        self.buffer.size()
    }
}

impl Workload for StaticMesh<'_> {
    unsafe fn draw(&mut self, commands: vk::CommandBuffer) -> Result<()> {
        let (device, buffer) = (self.gpu.device(), self.buffer.raw);
        // SAFETY: the caller is inside the target's pass, and `weld` keeps the indices in range.
        unsafe {
            self.pipeline.bind(commands, bytemuck::bytes_of(&self.constants), &self.buffer);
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
