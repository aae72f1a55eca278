//! Hair in the wind, as numbered PNG files: `cargo run --example hair [FOLDER] [FRAMES]`.
//!
//! The host moves six points for each strand. The GPU makes the curves, each with as many lines
//! as its size on screen calls for.

use std::f32::consts::TAU;
use std::path::PathBuf;
use vk_subdiv::ash::vk;
use vk_subdiv::glam::camera::rh::{proj::vulkan, view};
use vk_subdiv::glam::{Vec3, Vec4, vec3, vec4};
use vk_subdiv::headless::{Gpu, GpuDesc, Offscreen};
use vk_subdiv::vulkan::{
    Camera, Context, ContextDesc, Draw, Fragment, Frame, Mesh, Pipeline, PipelineDesc, Points,
    Pose, Shading, Surface, SurfaceDesc, Target, Tessellation,
};
use vk_subdiv::{CurveBasis, Curves, CurvesDesc, Tables, formats};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const STRANDS: u32 = 20_000;
const STRAND_POINTS: u32 = 6;
const SIDE: u32 = 720;

/// A number from 0 to 1 that looks random.
fn scatter(strand: u32, salt: u32) -> f32 {
    let mixed = (strand ^ salt << 20).wrapping_mul(0x9e37_79b9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) as f32 / u32::MAX as f32
}

/// A strand leaves the unit sphere along its normal, and bends to gravity and a passing gust.
fn strand(number: u32, phase: f32) -> impl Iterator<Item = Vec3> {
    let height = 1.0 - 2.0 * (number as f32 + 0.5) / STRANDS as f32;
    let (sin, cos) = (TAU * scatter(number, 0)).sin_cos();
    let root = (vec3(cos, 0.0, sin) * (1.0 - height * height).sqrt()).with_y(height);
    let frizz = Vec3::from([1, 2, 3].map(|salt| scatter(number, salt) - 0.5));
    let step = 0.16 + 0.08 * scatter(number, 4);
    (0..STRAND_POINTS).scan((root, root), move |(point, heading), index| {
        let wave = phase - 1.5 * root.x - 0.8 * index as f32;
        let wind = vec3(0.25 + 0.3 * wave.sin(), 0.0, 0.2 * (wave + 2.0 * root.y).cos());
        *heading = (*heading + wind + 0.2 * frizz - 0.45 * Vec3::Y).normalize();
        let next = *point + step * *heading;
        Some(std::mem::replace(point, next.clamp_length_min(1.0 + 0.06 * (index + 1) as f32)))
    })
}

fn points(phase: f32) -> Vec<Vec3> {
    (0..STRANDS).flat_map(|number| strand(number, phase)).collect()
}

/// Dark roots stand in for the shadows within the hair.
fn color(point: u32) -> Vec4 {
    let along = (point % STRAND_POINTS) as f32 / (STRAND_POINTS - 1) as f32;
    let tip = vec4(0.55, 0.17, 0.04, 1.0)
        .lerp(vec4(0.85, 0.5, 0.18, 1.0), scatter(point / STRAND_POINTS, 5));
    vec4(0.02, 0.006, 0.002, 1.0).lerp(tip, along * along)
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let folder = PathBuf::from(arguments.next().unwrap_or("hair".into()));
    let frames: u64 = arguments.next().map_or(Ok(24), |count| count.parse())?;
    std::fs::create_dir_all(&folder)?;

    let sizes = vec![STRAND_POINTS; STRANDS as usize];
    let mut hair = CurvesDesc::new(points(0.0), sizes, CurveBasis::BSpline);
    hair.attributes = vec![(0..STRANDS * STRAND_POINTS).map(color).collect()];
    let tables = Tables::from_curves(&Curves::new(hair)?)?;

    let gpu = Gpu::new(&GpuDesc::default())?;
    let picture = Offscreen::new(&gpu, SIDE, SIDE, 4)?;
    let camera = Camera::new(
        vulkan::perspective_infinite_reverse(0.6, 1.0, 0.1)
            * view::look_at_mat4(vec3(0.3, 1.2, 8.0), vec3(0.2, -0.2, 0.0), Vec3::Y),
        SIDE as f32,
        SIDE as f32,
    );
    let target =
        Target::RenderPass { render_pass: picture.render_pass(), subpass: 0, color_attachments: 1 };
    let mut pass = PipelineDesc::new(target, Fragment::BuiltIn(Shading::Lit));
    pass.samples = picture.samples();
    pass.depth_compare = Some(vk::CompareOp::GREATER_OR_EQUAL);

    // SAFETY: every handle is `gpu`'s, which enables all that the library needs, and `try_submit`
    // waits for each frame's commands.
    unsafe {
        let (context, mesh, mut surface) = gpu.try_submit(|commands, allocator| {
            let (instance, physical, device) =
                (gpu.instance(), gpu.physical_device(), gpu.device());
            let desc = ContextDesc::default();
            let mut context = Context::new(instance, physical, device, allocator, commands, &desc)?;
            let mesh = Mesh::new(&context, allocator, commands, &tables, None)?;
            let surface = Surface::new(&mut context, allocator, &mesh, &SurfaceDesc::default())?;
            Result::Ok((context, mesh, surface))
        })?;
        let mut pipeline = Pipeline::new(&context, &pass)?;

        for index in 0..frames {
            let points = points(TAU * index as f32 / frames as f32);
            gpu.try_submit(|commands, _| {
                let frame = Frame::new(commands, index);
                surface.pose(&context, frame, &Pose::new(Points::Slice(&points)))?;
                surface.tessellate(&context, frame, &Tessellation::new(camera))?;
                picture.begin(commands, [0.02, 0.02, 0.03, 1.0]);
                surface.draw(&context, commands, &mut pipeline, &Draw::new(camera))?;
                picture.end(commands);
                Result::Ok(())
            })?;
            formats::write_png(folder.join(format!("{index:04}.png")), &picture.read()?)?;
        }

        let allocator = &mut gpu.allocator();
        pipeline.destroy(&context);
        surface.destroy(&context, allocator);
        mesh.destroy(&context, allocator);
        context.destroy(allocator);
    }
    println!("wrote {frames} frames to {}", folder.display());
    Ok(())
}
