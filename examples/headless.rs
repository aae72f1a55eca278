//! The shortest way from a cage to a PNG: `cargo run --example headless [OUT.png]`.

use vk_subdiv::ash::vk;
use vk_subdiv::glam::camera::rh::{proj::vulkan, view};
use vk_subdiv::glam::{Vec3, vec3};
use vk_subdiv::headless::{Gpu, GpuDesc, Offscreen};
use vk_subdiv::vulkan::{
    Camera, Context, ContextDesc, Draw, Fragment, Frame, Mesh, Pipeline, PipelineDesc, Shading,
    Surface, SurfaceDesc, Target, Tessellation,
};
use vk_subdiv::{Cage, CageDesc, Crease, TableOptions, Tables, formats};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or("headless.png".into());

    // A cube whose top edges are creased.
    let corner = |k: u32| vec3((k & 1) as f32, (k >> 1 & 1) as f32, (k >> 2) as f32) * 2.0 - 1.0;
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let mut cage = CageDesc::new((0..8).map(corner).collect(), vec![4; 6], faces.concat());
    let top = [[2, 6], [6, 7], [7, 3], [3, 2]];
    cage.creases = top.map(|vertices| Crease { vertices, sharpness: 3.0 }).to_vec();
    let tables = Tables::new(&Cage::new(cage)?, &TableOptions::default())?;

    let gpu = Gpu::new(&GpuDesc::default())?;
    let picture = Offscreen::new(&gpu, 800, 600, 4)?;
    let camera = Camera::new(
        vulkan::perspective_infinite_reverse(0.6, 800.0 / 600.0, 0.1)
            * view::look_at_mat4(vec3(2.4, 2.2, 4.0), 0.2 * Vec3::Y, Vec3::Y),
        800.0,
        600.0,
    );
    let target =
        Target::RenderPass { render_pass: picture.render_pass(), subpass: 0, color_attachments: 1 };
    let mut pass = PipelineDesc::new(target, Fragment::BuiltIn(Shading::Lit));
    pass.samples = picture.samples();
    pass.depth_compare = Some(vk::CompareOp::GREATER_OR_EQUAL);

    // SAFETY: every handle is `gpu`'s, which enables all that the library needs, and `try_submit`
    // waits for the commands before anything is destroyed.
    unsafe {
        let (context, mesh, surface, pipeline) = gpu.try_submit(|commands, allocator| {
            let (instance, physical, device) =
                (gpu.instance(), gpu.physical_device(), gpu.device());
            let desc = ContextDesc::default();
            let mut context = Context::new(instance, physical, device, allocator, commands, &desc)?;
            let mesh = Mesh::new(&context, allocator, commands, &tables, None)?;
            let mut surface =
                Surface::new(&mut context, allocator, &mesh, &SurfaceDesc::default())?;
            let mut pipeline = Pipeline::new(&context, &pass)?;

            let frame = Frame::new(commands, 0);
            surface.tessellate(&context, frame, &Tessellation::new(camera))?;
            picture.begin(commands, [0.02, 0.02, 0.03, 1.0]);
            surface.draw(&context, commands, &mut pipeline, &Draw::new(camera))?;
            picture.end(commands);
            Result::Ok((context, mesh, surface, pipeline))
        })?;
        let allocator = &mut gpu.allocator();
        pipeline.destroy(&context);
        surface.destroy(&context, allocator);
        mesh.destroy(&context, allocator);
        context.destroy(allocator);
    }

    formats::write_png(&path, &picture.read()?)?;
    println!("wrote {}", path.display());
    Ok(())
}
