//! From a model to commands, for any render pass: every command and the viewer draw through this.
//!
//! [`build_prototypes`] makes the tables and [`Renderer::load`] uploads them. A frame is then
//! [`pose`](Renderer::pose) if the model has moved, [`tessellate`](Renderer::tessellate), and
//! [`draw`](Renderer::draw) inside a pass with reversed depth.

mod capture;
pub mod isolation;
mod passes;
mod prototypes;
mod reel;
mod settings;
mod shortfall;
mod stage;
mod textures;
mod tiles;

use std::mem::ManuallyDrop;

use anyhow::{Result, ensure};
use vk_subdiv::ash::vk;
use vk_subdiv::headless::{Gpu, Offscreen};
use vk_subdiv::scene::Sample;
use vk_subdiv::vulkan::{
    Camera, Capture, Context, ContextDesc, Draw, Frame, Shading, Surface, Tessellation,
};

use crate::camera::View;
use crate::model::Model;
pub use capture::MAX_CAPTURED_TRIANGLES;
use passes::{Pass, Passes};
pub use prototypes::{
    Prototype, build_prototypes, build_quietly, build_tables, cage_for, check_least_size,
};
pub use reel::Reel;
pub use settings::{Cull, Settings, Subdivision};
pub use shortfall::Lack;
use shortfall::Shortfalls;
use stage::Stage;
use textures::Textures;

const MAX_ANISOTROPY: f32 = 8.0;

/// Where a [`Renderer`] draws.
#[derive(Clone, Copy)]
pub struct RendererDesc {
    /// Its first subpass has one sRGB colour attachment and a float depth attachment. It must
    /// outlive the renderer.
    pub render_pass: vk::RenderPass,
    pub samples: vk::SampleCountFlags,
    pub frames_in_flight: u32,
}

impl RendererDesc {
    /// For frames that are each waited for.
    pub fn offscreen(target: &Offscreen) -> Self {
        Self { render_pass: target.render_pass(), samples: target.samples(), frames_in_flight: 1 }
    }

    /// For a renderer that never draws.
    pub fn capture_only() -> Self {
        let samples = vk::SampleCountFlags::TYPE_1;
        Self { render_pass: vk::RenderPass::null(), samples, frames_in_flight: 1 }
    }
}

pub struct Renderer<'gpu> {
    gpu: &'gpu Gpu,
    context: ManuallyDrop<Context>,
    passes: Passes,
    textures: Textures,
    stage: Stage,
    capture: Option<Capture>,
    frames_in_flight: u64,
    shortfalls: Shortfalls,
}

impl<'gpu> Renderer<'gpu> {
    /// A renderer with nothing to draw yet.
    pub fn new(gpu: &'gpu Gpu, desc: &RendererDesc) -> Result<Self> {
        let mut wanted = ContextDesc::default();
        wanted.frames_in_flight = desc.frames_in_flight;
        wanted.capture = gpu.info().transform_feedback;
        wanted.debug_names = gpu.info().debug_utils;
        // A software rasteriser pays several times over for it.
        if gpu.info().features.sampler_anisotropy == vk::TRUE && !gpu.info().software {
            wanted.max_anisotropy = MAX_ANISOTROPY;
        }
        // SAFETY: the device has what `wanted` claims, and outlives the renderer.
        let context = gpu.try_submit(|commands, allocator| unsafe {
            let (instance, physical) = (gpu.instance(), gpu.physical_device());
            anyhow::Ok(Context::new(
                instance,
                physical,
                gpu.device(),
                allocator,
                commands,
                &wanted,
            )?)
        })?;
        Ok(Self {
            gpu,
            context: ManuallyDrop::new(context),
            passes: Passes::new(*desc),
            textures: Textures::default(),
            stage: Stage::default(),
            capture: None,
            frames_in_flight: desc.frames_in_flight.into(),
            shortfalls: Shortfalls::default(),
        })
    }

    /// Replaces what is drawn, and waits for the GPU. Pipelines are kept, and so are the maps that
    /// the new model shares with the old. After a failure the old model stays.
    ///
    /// Nothing shows until the next [`pose`](Self::pose).
    pub fn load(&mut self, model: &Model, prototypes: &[Prototype]) -> Result<()> {
        self.load_with_tiles(model, prototypes, &[])
    }

    /// `tiles` has the room for each batch, or is empty to have it estimated.
    fn load_with_tiles(
        &mut self,
        model: &Model,
        prototypes: &[Prototype],
        tiles: &[u32],
    ) -> Result<()> {
        let mut spare = Stage::default();
        let filled =
            spare.fill(self.gpu, &mut self.context, &mut self.textures, model, prototypes, tiles);
        if filled.is_ok() {
            std::mem::swap(&mut self.stage, &mut spare);
        }
        self.gpu.wait_idle();
        let allocator = &mut self.gpu.allocator();
        // SAFETY: the GPU is idle, and only the spare stage used the textures that go.
        unsafe {
            spare.destroy(&self.context, allocator);
            self.textures.retain(&self.context, allocator, &self.stage.maps);
        }
        filled
    }

    /// Lets frames be numbered from the start again. Nothing shows until the next [`pose`](Self::pose).
    pub fn forget_frames(&mut self) {
        self.stage.surfaces.iter_mut().for_each(Surface::forget_frames);
        self.stage.batches.iter_mut().for_each(|batch| batch.instances.clear());
    }

    /// The size of the model's buffers; maps are not counted.
    pub fn gpu_bytes(&self) -> u64 {
        self.stage.gpu_bytes()
    }

    /// Records a pose, which holds until the next. `samples` is from [`Model::sample`].
    ///
    /// # Safety
    /// The command buffer is outside a render pass and will be submitted to the device's queue.
    /// [`Frame::index`] rises, and the frame `frames_in_flight` before it has finished.
    pub unsafe fn pose(&mut self, frame: Frame, samples: &[Sample]) -> Result<()> {
        let Stage { batches, surfaces, copies, .. } = &mut self.stage;
        let pose_of = |number: usize| batches[number].new_pose(samples);
        // SAFETY: the caller's.
        unsafe { Surface::pose_all(&self.context, frame, surfaces, pose_of) }?;
        batches.iter_mut().for_each(|batch| batch.follow(samples, copies));
        Ok(())
    }

    /// Records the choice of triangles for `view`, which need not be the one that is drawn.
    ///
    /// # Safety
    /// As for [`pose`](Self::pose).
    pub unsafe fn tessellate(
        &mut self,
        frame: Frame,
        settings: &Settings,
        view: &View,
    ) -> Result<()> {
        if let Some(finished) = frame.index.checked_sub(self.frames_in_flight) {
            // SAFETY: the caller's.
            unsafe { self.note_shortfalls(finished) };
        }
        self.shortfalls.latest = frame.index;
        let mut common = Tessellation::new(camera(view));
        (common.rate, common.spacing) = (settings.rate, settings.spacing);
        let Stage { batches, surfaces, .. } = &mut self.stage;
        let tessellation_of = |number: usize| {
            let (batch, mut tessellation) = (&batches[number], common);
            tessellation.instances = &batch.instances;
            if let Some(map) = &batch.displacement {
                tessellation.displacement_scale = map.scale * settings.displacement_gain;
                tessellation.displacement_midpoint = map.midpoint;
            }
            batch.is_posed().then_some(tessellation)
        };
        // SAFETY: the caller's.
        Ok(unsafe { Surface::tessellate_all(&self.context, frame, surfaces, tessellation_of) }?)
    }

    /// Records the draws of the last tessellation.
    ///
    /// # Safety
    /// `commands` is inside the render pass, with the viewport and scissor set to `view`'s size.
    pub unsafe fn draw(
        &mut self,
        commands: vk::CommandBuffer,
        settings: &Settings,
        view: &View,
    ) -> Result<()> {
        let has_lines = self.gpu.info().features.fill_mode_non_solid == vk::TRUE;
        ensure!(has_lines || !settings.wireframe, "the device cannot draw a wireframe");
        let Settings { shading, cull, wireframe, .. } = *settings;
        let mut draw = Draw::new(camera(view));
        draw.culling = cull.patches();

        let cutouts = self.stage.has_cutouts;
        let fill =
            self.passes.get(&self.context, Pass::Fill { shading, cull, wireframe, cutouts })?;
        for (batch, surface) in self.stage.posed() {
            let painted = shading == Shading::Lit;
            let materials = if painted { &batch.materials[..] } else { &batch.materials[..1] };
            for (subset, material) in (0..).zip(materials) {
                draw.subset = (materials.len() > 1).then_some(subset);
                draw.material = Some(material);
                // SAFETY: the caller's.
                unsafe { surface.draw(&self.context, commands, fill, &draw) }?;
            }
        }
        if wireframe {
            let lines = self.passes.get(&self.context, Pass::Lines { cull })?;
            (draw.subset, draw.material) = (None, self.stage.ink.as_ref());
            for (_, surface) in self.stage.posed() {
                // SAFETY: the caller's.
                unsafe { surface.draw(&self.context, commands, lines, &draw) }?;
            }
        }
        Ok(())
    }
}

impl Drop for Renderer<'_> {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        let allocator = &mut self.gpu.allocator();
        // SAFETY: the GPU is idle, each thing goes before what it was made from, and the context
        // is not used again.
        unsafe {
            let context = ManuallyDrop::take(&mut self.context);
            if let Some(capture) = self.capture.take() {
                capture.destroy(&context, allocator);
            }
            std::mem::take(&mut self.stage).destroy(&context, allocator);
            self.textures.retain(&context, allocator, &Default::default());
            self.passes.destroy(&context);
            context.destroy(allocator);
        }
    }
}

fn camera(view: &View) -> Camera {
    Camera::new(view.view_projection(), view.size.x as f32, view.size.y as f32)
}
