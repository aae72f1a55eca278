//! The integration: the library's objects, and a frame that draws with them.

use crate::in_flight::InFlight;
use crate::passes::Pass;
use crate::resources::{Buffer, DescriptorSet, Result};
use crate::scene;
use vk_subdiv::ash::{self, vk};
use vk_subdiv::glam::Vec3;
use vk_subdiv::gpu_allocator::vulkan::Allocator;
use vk_subdiv::vulkan::{
    Camera, Context, ContextDesc, Culling, DepthBias, Draw, Fragment, Frame, Instance, Mesh,
    Outputs, Pipeline, PipelineDesc, Points, Pose, Surface, SurfaceDesc, Target, Tessellation,
};
use vk_subdiv::{Cage, Image, TableOptions, Tables, Texels};

const FRAMES_IN_FLIGHT: u32 = 2;
const SHADOW_SIDE: u32 = 1024;
/// The surfaces' places in their list.
const JACK: usize = 0;
const FLOOR: usize = 1;

/// What the engine lends the library.
#[derive(Clone, Copy)]
pub struct Handles<'a> {
    pub instance: &'a ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: &'a ash::Device,
    pub family: u32,
}

/// Draws `frames` frames, and returns the last.
///
/// # Safety
/// The device has what `Support` asks for, and `allocator` is its own.
pub unsafe fn animate(
    handles: Handles,
    allocator: &mut Allocator,
    extent: vk::Extent2D,
    frames: u32,
) -> Result<Image> {
    let device = handles.device;
    // SAFETY: the caller's. Every frame is submitted, and finished before anything is destroyed.
    unsafe {
        let mut in_flight = InFlight::new(device, handles.family, FRAMES_IN_FLIGHT)?;
        let mut renderer = in_flight
            .frame(|frame| Renderer::new(handles, allocator, frame.command_buffer, extent))?;
        for number in 0..frames {
            in_flight.frame(|frame| renderer.record(frame, 0.1 * number as f32))?;
        }

        let blank = vec![0; 4 * (extent.width * extent.height) as usize];
        let pixels = Buffer::new(device, allocator, &blank, vk::BufferUsageFlags::TRANSFER_DST)?;
        in_flight.frame(|frame| {
            let color = renderer.main_pass.color.as_ref().ok_or("the pass has no colour")?;
            color.copy_to(device, frame.command_buffer, &pixels);
            Result::Ok(())
        })?;
        in_flight.finish()?;
        let texels = Texels::Rgba8(pixels.bytes().as_chunks().0.to_vec());
        pixels.destroy(device, allocator)?;
        renderer.destroy(allocator)?;
        Ok(Image::new(extent.width, extent.height, texels)?)
    }
}

struct Renderer<'a> {
    device: &'a ash::Device,
    sun: Sun,
    main_pass: Pass,
    context: Context,
    shadow_pipeline: Pipeline,
    main_pipeline: Pipeline,
    meshes: Vec<Mesh>,
    surfaces: Vec<Surface>,
    rest_points: Vec<Vec3>,
    points: Vec<Vec3>,
}

impl<'a> Renderer<'a> {
    /// Records the uploads into `commands`.
    unsafe fn new(
        Handles { instance, physical, device, .. }: Handles<'a>,
        allocator: &mut Allocator,
        commands: vk::CommandBuffer,
        extent: vk::Extent2D,
    ) -> Result<Self> {
        let cages = [Cage::new(scene::jack())?, Cage::new(scene::floor())?];
        let spirv = include_bytes!("material.frag.spv");
        let spirv = ash::util::read_spv(&mut std::io::Cursor::new(spirv))?;
        // SAFETY: the caller's; the passes and the sun's set outlive the pipelines.
        unsafe {
            let sun = Sun::new(device, allocator)?;
            let main_pass = Pass::new(device, allocator, extent, Some(vk::Format::R8G8B8A8_SRGB))?;

            let mut desc = ContextDesc::default();
            desc.frames_in_flight = FRAMES_IN_FLIGHT;
            let mut context = Context::new(instance, physical, device, allocator, commands, &desc)?;

            let mut desc = reverse_z(&sun.pass, Fragment::None);
            desc.depth_bias = Some(DepthBias::new(-1.0, -2.0));
            let shadow_pipeline = Pipeline::new(&context, &desc)?;

            let material = Fragment::Custom { spirv: &spirv, outputs: Outputs::default() };
            let mut desc = reverse_z(&main_pass, material);
            desc.set_layouts = std::slice::from_ref(&sun.set.layout);
            let main_pipeline = Pipeline::new(&context, &desc)?;

            let (mut meshes, mut surfaces) = (Vec::new(), Vec::new());
            for (cage, instances) in cages.iter().zip([scene::JACKS as u32, 1]) {
                let tables = Tables::new(cage, &TableOptions::default())?;
                let mesh = Mesh::new(&context, allocator, commands, &tables, None)?;
                let mut desc = SurfaceDesc::default();
                desc.max_instances = instances;
                surfaces.push(Surface::new(&mut context, allocator, &mesh, &desc)?);
                meshes.push(mesh);
            }
            Ok(Self {
                device,
                sun,
                main_pass,
                context,
                shadow_pipeline,
                main_pipeline,
                meshes,
                surfaces,
                rest_points: cages[JACK].points().to_vec(),
                points: cages[JACK].points().to_vec(),
            })
        }
    }

    unsafe fn record(&mut self, frame: Frame, time: f32) -> Result<()> {
        let (device, context, commands) = (self.device, &self.context, frame.command_buffer);
        let vk::Extent2D { width, height } = self.main_pass.extent;
        let [width, height, side] = [width, height, SHADOW_SIDE].map(|pixels| pixels as f32);
        let camera = Camera::new(scene::view_projection(width / height), width, height);
        let sun_camera = Camera::new(scene::sun_view_projection(), side, side);
        for (point, &rest) in self.points.iter_mut().zip(&self.rest_points) {
            *point = scene::flex(rest, time);
        }
        let jacks = scene::jack_instances(time);

        // SAFETY: the caller's; each draw is inside the pass that its pipeline was made for.
        unsafe {
            // Outside any pass. The floor keeps its rest pose.
            self.surfaces[JACK].pose(context, frame, &Pose::new(Points::Slice(&self.points)))?;
            Surface::tessellate_all(context, frame, &mut self.surfaces, |surface| {
                let mut view = Tessellation::new(camera);
                view.instances = if surface == JACK { &jacks } else { &[Instance::IDENTITY] };
                Some(view)
            })?;

            // The shadows are cast by the very triangles that the camera sees.
            self.sun.pass.begin(device, commands);
            let draw = Draw::new(sun_camera);
            self.surfaces[JACK].draw(context, commands, &mut self.shadow_pipeline, &draw)?;
            device.cmd_end_render_pass(commands);

            self.main_pass.begin(device, commands);
            self.sun.set.bind(device, commands, self.main_pipeline.layout());
            let [body, tips] = scene::JACK_COLORS;
            for (surface, subset, color) in
                [(JACK, 0, body), (JACK, 1, tips), (FLOOR, 0, scene::FLOOR_COLOR)]
            {
                let mut draw = Draw::new(camera);
                draw.culling = Culling::FrustumAndBackFaces;
                draw.subset = Some(subset);
                draw.push_constants = color.map(f32::to_bits);
                self.surfaces[surface].draw(context, commands, &mut self.main_pipeline, &draw)?;
            }
            device.cmd_end_render_pass(commands);
        }
        Ok(())
    }

    unsafe fn destroy(self, allocator: &mut Allocator) -> Result<()> {
        let context = &self.context;
        // SAFETY: the caller's; each object goes before what it was made from.
        unsafe {
            self.shadow_pipeline.destroy(context);
            self.main_pipeline.destroy(context);
            self.surfaces.into_iter().for_each(|surface| surface.destroy(context, allocator));
            self.meshes.into_iter().for_each(|mesh| mesh.destroy(context, allocator));
            self.context.destroy(allocator);
            self.main_pass.destroy(self.device, allocator)?;
            self.sun.destroy(self.device, allocator)
        }
    }
}

fn reverse_z<'a>(pass: &Pass, fragment: Fragment<'a>) -> PipelineDesc<'a> {
    let (render_pass, color_attachments) = (pass.render_pass, pass.color.is_some().into());
    let target = Target::RenderPass { render_pass, subpass: 0, color_attachments };
    let mut desc = PipelineDesc::new(target, fragment);
    desc.depth_compare = Some(vk::CompareOp::GREATER_OR_EQUAL);
    desc.cull_mode = vk::CullModeFlags::BACK;
    desc
}

/// The shadow map, and set 1 of `material.frag`.
struct Sun {
    pass: Pass,
    sampler: vk::Sampler,
    uniforms: Buffer,
    set: DescriptorSet,
}

impl Sun {
    unsafe fn new(device: &ash::Device, allocator: &mut Allocator) -> Result<Self> {
        let extent = vk::Extent2D { width: SHADOW_SIDE, height: SHADOW_SIDE };
        let sampler = vk::SamplerCreateInfo::default()
            .mag_filter(vk::Filter::LINEAR)
            .min_filter(vk::Filter::LINEAR)
            .address_mode_u(vk::SamplerAddressMode::CLAMP_TO_BORDER)
            .address_mode_v(vk::SamplerAddressMode::CLAMP_TO_BORDER)
            .compare_enable(true)
            .compare_op(vk::CompareOp::GREATER_OR_EQUAL);
        let matrix = scene::sun_view_projection().to_cols_array();
        let floats = matrix.into_iter().chain(scene::TO_SUN.extend(0.0).to_array());
        let bytes: Vec<_> = floats.flat_map(f32::to_ne_bytes).collect();
        // SAFETY: the caller's.
        unsafe {
            let pass = Pass::new(device, allocator, extent, None)?;
            let sampler = device.create_sampler(&sampler, None)?;
            let usage = vk::BufferUsageFlags::UNIFORM_BUFFER;
            let uniforms = Buffer::new(device, allocator, &bytes, usage)?;
            let image_layout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;
            let map =
                vk::DescriptorImageInfo { sampler, image_view: pass.depth.view, image_layout };
            let stage = vk::ShaderStageFlags::FRAGMENT;
            let set = DescriptorSet::new(device, stage, &uniforms, Some(map))?;
            Ok(Self { pass, sampler, uniforms, set })
        }
    }

    unsafe fn destroy(self, device: &ash::Device, allocator: &mut Allocator) -> Result<()> {
        // SAFETY: the caller's.
        unsafe {
            self.set.destroy(device);
            device.destroy_sampler(self.sampler, None);
            self.uniforms.destroy(device, allocator)?;
            self.pass.destroy(device, allocator)
        }
    }
}
