//! The host's own shaders, descriptor sets and pipelines.

use crate::host::{self, FRAMES, Setup, Stage, camera, fine, moved, sheet, tables};
use crate::support::bench::{Extras, pixels};
use crate::support::reference::Reference;
use crate::support::watertight::assert_watertight;
use crate::support::{shapes, views};
use std::collections::HashSet;
use vk_subdiv::ash::vk;
use vk_subdiv::glam::{Mat4, Vec2, Vec3, Vec4, vec2, vec3};
use vk_subdiv::vulkan::{
    Capture, CaptureDesc, CaptureTarget, Displacement, DisplacementFunction, Draw, Fragment,
    Instance, Material, MaterialDesc, Pipeline, Rate, Shading, Texture, TextureUse, glsl_source,
};
use vk_subdiv::{FaceVarying, Image, Texels, UvRule};

/// It mirrors, and on the sheet it is the same function of the surface as of the cage.
fn uv_of(point: Vec3) -> Vec2 {
    vec2(0.25 * point.x + 0.5, -0.3 * point.y)
}

#[test]
fn a_fragment_shader_gets_the_whole_interface_and_its_own_data() {
    let mut desc = sheet();
    let values = desc.points.iter().copied().map(uv_of).collect();
    desc.uvs = Some(FaceVarying { values, indices: desc.face_vertices.clone() });
    desc.rules.uv = UvRule::Boundaries;
    let paint = |speed: f32| desc.points.iter().map(|p| (speed * p).map(f32::sin)).collect();
    let paints: [Vec<Vec3>; 2] = [paint(1.0), paint(-0.6)];
    let opaque = |paint: &Vec<Vec3>| paint.iter().map(|color| color.extend(1.0)).collect();
    desc.attributes = paints.iter().map(opaque).collect();
    let cage = shapes::cage(desc);
    let transforms = [(vec3(0.5, 0.8, 0.6), -0.8), (vec3(-0.4, 0.7, 0.9), 0.8)]
        .map(|(scale, x)| Mat4::from_translation(x * Vec3::X) * Mat4::from_scale(scale));
    let instances = transforms.map(Instance::new);

    let mut stage = Stage::new();
    let mut extras = Extras::default();
    extras.surface.max_instances = 2;
    let tables = tables(&cage);
    assert_eq!(tables.stats().patches.len(), 2, "the sheet has two kinds of patch");
    let mut model = stage.bench.load(&tables, extras);
    let mut shots = Vec::new();
    stage.with_set(0.5, |stage, set| {
        let spirv = host::probe_shader(&["HOST_SET"]);
        let mut desc = Setup::ReverseZ.desc(&spirv);
        desc.set_layouts = std::slice::from_ref(&set.layout);
        // SAFETY: staged.
        let mut pipeline = unsafe { Pipeline::new(&stage.bench.context, &desc) }.unwrap();
        shots = stage.film(3, |take| {
            let mut view = fine();
            view.instances = &instances;
            take.animate(&mut model.surface, &cage, &view);
            // SAFETY: staged.
            unsafe { set.bind(take.gpu.device(), take.frame.command_buffer, pipeline.layout()) };
            let mut draw = Draw::new(camera());
            draw.push_constants = [take.number as u32, 7, 8, 9];
            take.pass_with(Setup::ReverseZ, &mut pipeline, &[(&model.surface, draw)]);
        });
        // SAFETY: staged.
        unsafe { pipeline.destroy(&stage.bench.context) };
    });
    stage.bench.unload(model);

    let rest = Reference::new(&cage);
    let paints = paints.map(|paint| rest.with_points(&paint));
    for (frame, shot) in shots.iter().enumerate() {
        let posed = rest.with_points(&moved(&cage, frame));
        for (instance, transform) in transforms.into_iter().enumerate() {
            let shot = shot.only(|pixel| pixel.instance == instance);
            shot.assert_on(&posed, transform);
            for pixel in &shot.pixels {
                assert_eq!(pixel.tag, 9870.5 + frame as f32);
                assert_eq!(pixel.face, rest.face_of(pixel.ptex_face));
                let point = transform.inverse().transform_point3(pixel.position);
                assert!(pixel.uv.distance(uv_of(point)) < 1e-4, "{pixel:?}");
                for (paint, found) in paints.iter().zip(pixel.attributes) {
                    let exact = pixel.on(paint).position.as_vec3().extend(1.0);
                    assert!(found.distance(exact) < 4e-3, "not {exact}: {pixel:?}");
                }
                // The first texture axis keeps y, and the second runs down it.
                let sign = transform.x_axis.x.signum();
                let tangent = sign * Vec3::Y.cross(pixel.normal).normalize();
                assert!(pixel.tangent.distance(tangent.extend(-sign)) < 0.02, "{pixel:?}");
            }
        }
        let distinct = |of: fn(&host::Pixel) -> usize| {
            shot.pixels.iter().map(|pixel| (pixel.ptex_face, of(pixel))).collect::<HashSet<_>>()
        };
        assert_eq!(distinct(|pixel| pixel.patch).len(), distinct(|_| 0).len(), "a patch a face");
        assert!(shot.pixels.iter().any(|pixel| pixel.patch > 30));
    }
}

#[test]
fn a_cage_without_uvs_or_attributes_gives_ptex_coordinates_and_ones() {
    let mut stage = Stage::new();
    let mut model = stage.load(&host::ring());
    let shots = stage.film(1, |take| {
        take.tessellate(&mut model.surface, &fine());
        take.show(&model.surface);
    });
    for pixel in shots[0].only(|_| true).pixels {
        assert!(pixel.uv.distance(pixel.ptex_uv) < 1e-6, "{pixel:?}");
        assert!(pixel.attributes.iter().all(|value| value.distance(Vec4::ONE) < 1e-5), "{pixel:?}");
    }
    stage.bench.unload(model);
}

const RIPPLE: &str = "
    layout(set = 1, binding = 0) uniform Ripple { float height; } ripple;
    vec3 displace(DisplacementPoint at) {
        precise vec3 offset = ripple.height * at.position.x * at.position.y * at.normal;
        return offset;
    }";

#[test]
fn a_displacement_function_is_watertight_and_reads_set_1_in_every_pass() {
    let (cage, height) = (shapes::cage(sheet()), 0.1);
    let function = DisplacementFunction::new(RIPPLE, 2.25 * height).unwrap();
    let mut stage = Stage::new();
    let mut extras = Extras::default();
    extras.surface.displacement = Displacement::Function(&function);
    let mut model = stage.bench.load(&tables(&cage), extras);
    let gpu = stage.bench.gpu;
    // SAFETY: staged.
    stage.with_set(height, |stage, set| unsafe {
        let mut desc = CaptureDesc::new(CaptureTarget::ReadBack { max_triangles: 100_000 });
        desc.set_layouts = std::slice::from_ref(&set.layout);
        let mut capture = Capture::new(&stage.bench.context, &mut gpu.allocator(), &desc).unwrap();
        for rate in [Rate::Uniform(6), Rate::EdgePixels(3.0)] {
            stage.run(3, |take| {
                take.animate(&mut model.surface, &cage, &views::at_rate(camera(), rate));
                let commands = take.frame.command_buffer;
                set.bind(gpu.device(), commands, capture.layout());
                model.surface.capture(take.context, commands, &mut capture).unwrap();
            });
            let mesh = capture.read(&stage.bench.context).unwrap();
            assert_watertight(&mesh, &cage, "a host's function");
            let reference = Reference::new(&cage).with_points(&moved(&cage, 2));
            for vertex in &mesh.vertices {
                let [u, v] = vertex.ptex_uv.map(f64::from);
                let exact = reference.at(vertex.ptex_face as usize, u, v);
                let (p, Some(normal)) = (exact.position.as_vec3(), exact.normal) else { continue };
                let expected = p + height * p.x * p.y * normal.as_vec3();
                assert!(expected.distance(vertex.position.into()) < 4e-3, "{expected} {vertex:?}");
            }
        }
        let context = &stage.bench.context;
        capture.destroy(context, &mut gpu.allocator());

        let mut desc = stage.bench.pipeline_desc(Fragment::BuiltIn(Shading::Lit));
        let mut lacking = Pipeline::new(context, &desc).unwrap();
        let error = lacking.prepare(context, &model.surface).unwrap_err().to_string();
        assert!(error.contains("declares set 1"), "{error}");
        lacking.destroy(context);

        // The built-in material's maps must make way for the host's set.
        desc.set_layouts = std::slice::from_ref(&set.layout);
        let mut lit = Pipeline::new(context, &desc).unwrap();
        let green = Image::new(1, 1, Texels::Rgba8(vec![[0, 255, 0, 255]])).unwrap();
        let made = gpu.submit(|commands, allocator| {
            let map =
                Texture::new(context, allocator, commands, &green, TextureUse::Color).unwrap();
            let mut desc = MaterialDesc::default();
            desc.color_map = Some(&map);
            let material = Material::new(context, &desc).unwrap();
            let mut draw = Draw::new(camera());
            draw.material = Some(&material);
            stage.bench.target.begin(commands, [0.0; 4]);
            set.bind(gpu.device(), commands, lit.layout());
            model.surface.draw(context, commands, &mut lit, &draw).unwrap();
            stage.bench.target.end(commands);
            (material, map)
        });
        let (material, map) = made.unwrap();
        let picture = stage.bench.target.read().unwrap();
        let drawn: Vec<_> = pixels(&picture).iter().filter(|texel| texel[3] > 0).collect();
        assert!(drawn.len() > 5000 && drawn.iter().all(|texel| texel[1] > texel[0]));
        material.destroy(context);
        map.destroy(context, &mut gpu.allocator());
        lit.destroy(context);
    });
    stage.bench.unload(model);
}

#[test]
fn a_faulty_displacement_function_is_refused_with_its_line() {
    let message = |source, reach| DisplacementFunction::new(source, reach).unwrap_err().to_string();
    let error = message("vec3 displace(DisplacementPoint at) {\n return at.colour; }", 1.0);
    assert!(error.contains("custom_displacement.glsl:2") && error.contains("colour"), "{error}");
    assert!(message("", 1.0).contains("displace"));
    assert!(message("\0", 1.0).contains("NUL"));
    assert!(message(RIPPLE, f32::NAN).contains("reach"));
}

#[test]
fn a_host_builds_its_own_pipeline_from_the_includes() {
    // The stage as shipped, but for a last step of the host's.
    let source = glsl_source("stages/patch.tese").unwrap().replace("void main()", "void place()")
        + "void main() { place(); subdiv_attribute0 = vec4(2.0 * subdiv_position, 3.0); }";
    let cage = host::ring();
    let mut stage = Stage::new();
    let mut model = stage.load(&cage);
    let (device, context) = (stage.bench.gpu.device(), &stage.bench.context);
    let spirv = host::probe_shader(&[]);
    // SAFETY: staged, and the pipeline keeps the layout and the patches.
    let mut pipeline = unsafe {
        let mut pipeline = Pipeline::new(context, &Setup::ReverseZ.desc(&spirv)).unwrap();
        let made = pipeline.prepare_with(context, &model.surface, |kind, info| {
            let (stage, kind) = (shaderc::ShaderKind::TessEvaluation, format!("KIND_{kind}"));
            let code = host::compile(&source, stage, "stages/own.tese", &[&kind]);
            let module = vk::ShaderModuleCreateInfo::default().code(&code);
            let mut stages =
                std::slice::from_raw_parts(info.p_stages, info.stage_count as usize).to_vec();
            stages[2].module = device.create_shader_module(&module, None)?;
            let infos = [info.stages(&stages)];
            let made = device.create_graphics_pipelines(vk::PipelineCache::null(), &infos, None);
            device.destroy_shader_module(stages[2].module, None);
            Ok(made.map_err(|(_, error)| error)?[0])
        });
        made.unwrap();
        pipeline
    };
    let shots = stage.film(FRAMES, |take| {
        take.animate(&mut model.surface, &cage, &fine());
        take.pass_with(Setup::ReverseZ, &mut pipeline, &[(&model.surface, Draw::new(camera()))]);
    });
    for (frame, shot) in shots.iter().enumerate() {
        shot.assert_on(&Reference::new(&cage).with_points(&moved(&cage, frame)), Mat4::IDENTITY);
        let own = |pixel: &host::Pixel| (2.0 * pixel.position).extend(3.0);
        assert!(shot.pixels.iter().all(|pixel| pixel.attributes[0].distance(own(pixel)) < 1e-4));
    }
    // SAFETY: staged.
    unsafe { pipeline.destroy(&stage.bench.context) };
    stage.bench.unload(model);
}
