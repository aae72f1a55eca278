//! Pipelines on the library's own `Offscreen`, whose depth is reversed.

use crate::host::{camera, fine, ring, tables};
use crate::support::bench::{Bench, Extras, Model, pixels};
use vk_subdiv::ash::vk;
use vk_subdiv::glam::{Mat4, Vec3};
use vk_subdiv::headless::{GpuError, Offscreen};
use vk_subdiv::vulkan::{Camera, Draw, Fragment, Pipeline, PipelineDesc, Shading};

const CLEAR: [f32; 4] = [0.002, 0.2, 0.7, 1.0];
const NORMALS: Fragment = Fragment::BuiltIn(Shading::Normals);

#[derive(Clone, Copy)]
enum Start {
    Begin,
    BeginWithFarDepth,
    /// As a program had to with release 0.1.
    BeginAndClearAgain,
}

/// The usual camera, with depth from 0 at the near plane to 1.
fn forward() -> Camera {
    let mut camera = camera();
    let flip = Mat4::from_translation(Vec3::Z) * Mat4::from_scale(Vec3::new(1.0, 1.0, -1.0));
    camera.view_projection = flip * camera.view_projection;
    camera
}

fn picture(
    bench: &Bench,
    target: &Offscreen,
    start: Start,
    (model, pipeline): (&Model, &mut Pipeline),
    camera: Camera,
) -> Result<Vec<[u8; 4]>, GpuError> {
    let far = vk::ClearAttachment {
        aspect_mask: vk::ImageAspectFlags::DEPTH,
        color_attachment: 0,
        clear_value: vk::ClearValue {
            depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 },
        },
    };
    let whole = vk::ClearRect::default().rect(target.extent().into()).layer_count(1);
    // SAFETY: the pipeline is for this target, and the commands are waited for.
    bench.gpu.submit(|commands, _| unsafe {
        match start {
            Start::BeginWithFarDepth => target.begin_with_depth(commands, CLEAR, 1.0),
            _ => target.begin(commands, CLEAR),
        }
        if let Start::BeginAndClearAgain = start {
            bench.gpu.device().cmd_clear_attachments(commands, &[far], &[whole]);
        }
        model.surface.draw(&bench.context, commands, pipeline, &Draw::new(camera)).unwrap();
        target.end(commands);
    })?;
    Ok(pixels(&target.read()?).to_vec())
}

#[test]
fn a_default_pipeline_says_why_it_drew_nothing_and_each_remedy_works() {
    let mut bench = Bench::shared();
    let mut model = bench.load(&tables(&ring()), Extras::default());
    bench.tessellate(&mut model, &fine());
    let mut away = forward();
    away.view_projection *= Mat4::from_translation(Vec3::splat(1e3));
    for target in [Offscreen::new(bench.gpu, 96, 96, 1), Offscreen::linear(bench.gpu, 96, 96, 4)] {
        let target = target.unwrap();
        let fitting = target.pipeline_desc(NORMALS);
        let mut default = PipelineDesc::new(fitting.target, NORMALS);
        default.samples = target.samples();
        // SAFETY: the target outlives them.
        let [mut fitting, mut default] =
            [fitting, default].map(|desc| unsafe { Pipeline::new(&bench.context, &desc) }.unwrap());
        let draw = |start, pipeline: &mut Pipeline, camera| {
            picture(&bench, &target, start, (&model, pipeline), camera)
        };

        for camera in [camera(), forward()] {
            let error = draw(Start::Begin, &mut default, camera).unwrap_err();
            assert!(matches!(error, GpuError::ReversedDepth), "{error}");
        }
        // A picture that is empty for another reason is no error.
        let empty = draw(Start::Begin, &mut fitting, away).unwrap();
        assert!(draw(Start::BeginWithFarDepth, &mut default, away).unwrap() == empty);

        let differing =
            |a: &[[u8; 4]], b: &[[u8; 4]]| a.iter().zip(b).filter(|(a, b)| a != b).count();
        let right = draw(Start::Begin, &mut fitting, camera()).unwrap();
        assert!(differing(&right, &empty) > 1000);
        for start in [Start::BeginWithFarDepth, Start::BeginAndClearAgain] {
            // Depths round otherwise, which can show where the ring passes behind itself.
            assert!(differing(&draw(start, &mut default, forward()).unwrap(), &right) < 10);
        }
        assert!(draw(Start::BeginAndClearAgain, &mut default, away).unwrap() == empty);
        for pipeline in [fitting, default] {
            // SAFETY: every submission was waited for.
            unsafe { pipeline.destroy(&bench.context) };
        }
    }
    bench.unload(model);
}
