//! A skinned, displaced model in a window: `cargo run --release --example animated [MODEL]`.
//!
//! Tables are built once. Each frame then sends only the joints and morph weights, or a point
//! cache's points, and the GPU poses, refines, tessellates and displaces.

#[path = "common/window.rs"]
mod window;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context as _, Result, ensure};
use clap::Parser;
use vk_subdiv::ash::vk;
use vk_subdiv::glam::camera::rh::{proj::vulkan, view};
use vk_subdiv::glam::{Vec2, Vec3};
use vk_subdiv::headless::{Gpu, Offscreen};
use vk_subdiv::scene::{self, Bounds, Object, Sample, Scene};
use vk_subdiv::vulkan::{
    Camera, Context, ContextDesc, Displacement, Draw, Fragment, Frame, Instance, Material,
    MaterialDesc, Mesh, Pipeline, PipelineDesc, Points, Pose, Shading, Spacing, Surface,
    SurfaceDesc, Target, Tessellation, Texture, TextureUse,
};
use vk_subdiv::{Image, TableOptions, Tables, demo, formats};
use window::{FRAMES_IN_FLIGHT, Swapchain, Window};

const SAMPLES: u32 = 4;
const BACKGROUND: [f32; 4] = [0.03, 0.035, 0.045, 1.0];

/// Plays a model's first clip
#[derive(Parser)]
struct Args {
    /// An OBJ, glTF or USD file [default: the demo]
    model: Option<PathBuf>,
    /// Exit after N frames
    #[arg(long, value_name = "N")]
    frames: Option<u64>,
    /// Fail if the validation layer has anything to say
    #[arg(long)]
    validate: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let scene = args.model.as_ref().map_or_else(|| Ok(demo::scene()), formats::read)?;
    scene.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let mut window = Window::open("animated")?;
    let gpu = window.open_device(args.validate)?;
    // SAFETY: every handle is `gpu`'s, and it has the features that the library needs.
    unsafe { play(&gpu, &mut window, &scene, args.frames) }?;
    let messages = gpu.close();
    ensure!(messages.is_empty(), "validation failed:\n{}", messages.join("\n"));
    Ok(())
}

/// An error ends the program, so it leaves the cleaning up to the system.
unsafe fn play(gpu: &Gpu, window: &mut Window, scene: &Scene, frames: Option<u64>) -> Result<()> {
    let bounds = scene.bounds(0, 0.0).context("the model has no surface")?;
    let duration = scene.clips.first().map_or(0.0, |clip| clip.duration);
    let mut desc = ContextDesc::default();
    desc.frames_in_flight = FRAMES_IN_FLIGHT;
    // The pipeline's render pass must outlive it, and is compatible with those of other sizes.
    let prototype = Offscreen::new(gpu, 1, 1, SAMPLES)?;
    let render_pass = prototype.render_pass();
    let target = Target::RenderPass { render_pass, subpass: 0, color_attachments: 1 };
    let mut pass = PipelineDesc::new(target, Fragment::BuiltIn(Shading::Lit));
    pass.samples = prototype.samples();
    pass.depth_compare = Some(vk::CompareOp::GREATER_OR_EQUAL);

    // SAFETY: the caller's. The swapchain waits for each frame before its slot is used again, only
    // `draw` is inside the pass, and nothing is destroyed until the GPU is idle.
    unsafe {
        let mut context = gpu.try_submit(|commands, allocator| {
            let (instance, physical) = (gpu.instance(), gpu.physical_device());
            anyhow::Ok(Context::new(instance, physical, gpu.device(), allocator, commands, &desc)?)
        })?;
        let mut pipeline = Pipeline::new(&context, &pass)?;
        let mut actors = Vec::new();
        for object in &scene.objects {
            actors
                .push(Actor::new(gpu, &mut context, object).with_context(|| object.name.clone())?);
        }

        let mut swapchain = Swapchain::new(gpu, SAMPLES)?;
        let (start, mut sample) = (Instant::now(), Sample::default());
        while Some(swapchain.frames()) != frames && window.is_open() {
            let elapsed = start.elapsed().as_secs_f32();
            let seconds = if duration > 0.0 { elapsed % duration } else { 0.0 };
            swapchain.frame(window, |frame, picture| {
                let camera = circling(bounds, elapsed, picture.extent());
                for (number, actor) in actors.iter_mut().enumerate() {
                    scene.sample(0, seconds, number, &mut sample);
                    actor.prepare(&context, frame, &sample, camera)?;
                }
                picture.begin(frame.command_buffer, BACKGROUND);
                for actor in &actors {
                    actor.draw(&context, frame, &mut pipeline, camera)?;
                }
                picture.end(frame.command_buffer);
                Ok(())
            })?;
        }

        gpu.wait_idle();
        actors.into_iter().for_each(|actor| actor.destroy(gpu, &context));
        pipeline.destroy(&context);
        context.destroy(&mut gpu.allocator());
    }
    Ok(())
}

/// One object of the scene on the GPU. Its methods have the library's safety rules.
struct Actor {
    mesh: Mesh,
    surface: Surface,
    /// One for each subset of the cage.
    materials: Vec<Material>,
    textures: Vec<Texture>,
    height_map: Option<scene::HeightMap>,
}

impl Actor {
    unsafe fn new(gpu: &Gpu, context: &mut Context, object: &Object) -> Result<Self> {
        let tables = match &object.patches {
            Some(patches) => Tables::from_patches(patches)?,
            None => Tables::new(&object.cage, &TableOptions::default())?,
        };
        let height_map = object.materials.iter().find_map(|look| look.height_map.clone());
        let subsets = object.cage.desc().subsets.iter().max().map_or(1, |&last| last as usize + 1);
        // SAFETY: the caller's; `try_submit` runs the uploads and waits for them.
        gpu.try_submit(|commands, allocator| unsafe {
            let mesh = Mesh::new(context, allocator, commands, &tables, object.rig.as_deref())?;
            let mut upload = |image: Option<&Image>, purpose| {
                image
                    .map(|image| Texture::new(context, allocator, commands, image, purpose))
                    .transpose()
            };
            let heights = upload(height_map.as_ref().map(|map| &*map.image), TextureUse::Height)?;

            let (mut materials, mut textures) = (Vec::new(), Vec::new());
            for subset in 0..subsets {
                let look = object.materials.get(subset).cloned().unwrap_or_default();
                let colors = upload(look.color_map.as_deref(), TextureUse::Color)?;
                let normals = upload(look.normal_map.as_deref(), TextureUse::Normal)?;
                let mut desc = MaterialDesc::default();
                desc.color = look.color;
                (desc.color_map, desc.normal_map) = (colors.as_ref(), normals.as_ref());
                materials.push(Material::new(context, &desc)?);
                textures.extend(colors.into_iter().chain(normals));
            }

            let mut desc = SurfaceDesc::default();
            desc.displacement = heights.as_ref().map_or(Displacement::None, Displacement::Map);
            let surface = Surface::new(context, allocator, &mesh, &desc)?;
            textures.extend(heights);
            Ok(Self { mesh, surface, materials, textures, height_map })
        })
    }

    /// Outside the render pass: poses the cage, and chooses its triangles for the camera.
    unsafe fn prepare(
        &mut self,
        context: &Context,
        frame: Frame,
        sample: &Sample,
        camera: Camera,
    ) -> Result<()> {
        let mut pose = Pose::default();
        (pose.morph_weights, pose.joints) = (&sample.morph_weights, &sample.joints);
        if !sample.points.is_empty() {
            pose.points = Points::Slice(&sample.points);
        }
        let instances = [Instance::new(sample.transform)];
        let mut tessellation = Tessellation::new(camera);
        tessellation.instances = &instances;
        // New triangles grow from nothing, so a moving surface does not pop.
        tessellation.spacing = Spacing::FractionalOdd;
        if let Some(map) = &self.height_map {
            tessellation.displacement_scale = map.scale;
            tessellation.displacement_midpoint = map.midpoint;
        }
        // SAFETY: the caller's.
        unsafe {
            self.surface.pose(context, frame, &pose)?;
            Ok(self.surface.tessellate(context, frame, &tessellation)?)
        }
    }

    /// Inside the render pass.
    unsafe fn draw(
        &self,
        context: &Context,
        frame: Frame,
        pipeline: &mut Pipeline,
        camera: Camera,
    ) -> Result<()> {
        for (subset, material) in (0..).zip(&self.materials) {
            let mut draw = Draw::new(camera);
            (draw.subset, draw.material) = (Some(subset), Some(material));
            // SAFETY: the caller's.
            unsafe { self.surface.draw(context, frame.command_buffer, pipeline, &draw) }?;
        }
        Ok(())
    }

    unsafe fn destroy(self, gpu: &Gpu, context: &Context) {
        let allocator = &mut gpu.allocator();
        // SAFETY: the caller's; each thing goes before what it was made from.
        unsafe {
            self.surface.destroy(context, allocator);
            self.materials.into_iter().for_each(|material| material.destroy(context));
            self.textures.into_iter().for_each(|texture| texture.destroy(context, allocator));
            self.mesh.destroy(context, allocator);
        }
    }
}

/// A camera that goes slowly round a box.
fn circling(bounds: Bounds, seconds: f32, size: vk::Extent2D) -> Camera {
    let (centre, diagonal) = (bounds.min.midpoint(bounds.max), bounds.min.distance(bounds.max));
    let around = Vec2::from_angle(1.0 - 0.1 * seconds);
    let eye = centre + 1.4 * diagonal * Vec3::new(around.x, 0.3, around.y);
    let (width, height) = (size.width as f32, size.height as f32);
    let projection = vulkan::perspective_infinite_reverse(0.7, width / height, 1e-3 * diagonal);
    Camera::new(projection * view::look_at_mat4(eye, centre, Vec3::Y), width, height)
}
