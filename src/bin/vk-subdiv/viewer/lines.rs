//! Coloured lines, which the surface hides.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use vk_subdiv::ash::vk;
use vk_subdiv::glam::{Mat4, Vec3, Vec4};
use vk_subdiv::headless::{Gpu, Offscreen};

use crate::camera::View;
use crate::plain::{GeometryBuffer, PlainDesc, PlainPipeline};

/// Mirrors the inputs of `line.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Line {
    pub ends: [Vec3; 2],
    /// Linear.
    pub color: Vec3,
    /// In egui's points.
    pub width: f32,
    /// How far behind the surface the line still shows.
    pub lift: f32,
    pub padding: f32,
}

/// Mirrors `Constants` in `line.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    view_projection: Mat4,
    eye: Vec4,
    size: Vec4,
}

pub struct Lines<'gpu> {
    gpu: &'gpu Gpu,
    pipeline: PlainPipeline<'gpu>,
    buffer: Option<GeometryBuffer<'gpu>>,
    count: u32,
}

impl<'gpu> Lines<'gpu> {
    pub fn new(gpu: &'gpu Gpu, target: &Offscreen) -> Result<Self> {
        let desc = PlainDesc {
            vertex_shader: include_bytes!("../../../../glsl/spirv/line.vert.spv"),
            fragment_shader: include_bytes!("../../../../glsl/spirv/line.frag.spv"),
            constant_bytes: size_of::<Constants>(),
            vertex_bytes: size_of::<Line>(),
            input_rate: vk::VertexInputRate::INSTANCE,
            cull_mode: vk::CullModeFlags::NONE,
        };
        Ok(Self { gpu, pipeline: PlainPipeline::new(gpu, target, &desc)?, buffer: None, count: 0 })
    }

    pub fn set(&mut self, lines: &[Line]) -> Result<()> {
        (self.buffer, self.count) = (None, 0);
        if !lines.is_empty() {
            self.buffer = Some(GeometryBuffer::upload(self.gpu, bytemuck::cast_slice(lines))?);
            self.count = lines.len().try_into()?;
        }
        Ok(())
    }

    pub fn triangles(&self) -> u64 {
        2 * u64::from(self.count)
    }

    /// # Safety
    /// `commands` is inside a pass like the target's, whose viewport has the size of `view`.
    pub unsafe fn draw(&self, commands: vk::CommandBuffer, view: &View, pixels_per_point: f32) {
        let Some(buffer) = &self.buffer else { return };
        let constants = Constants {
            view_projection: view.view_projection(),
            eye: view.eye.extend(1.0),
            size: (view.size.as_vec2() / pixels_per_point).extend(0.0).extend(0.0),
        };
        // SAFETY: the caller's; the buffer holds `count` lines.
        unsafe {
            self.pipeline.bind(commands, bytemuck::bytes_of(&constants), buffer);
            self.gpu.device().cmd_draw(commands, 6, self.count, 0, 0);
        }
    }
}
