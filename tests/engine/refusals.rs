//! Every invalid argument gets an error that names it, and leaves the objects usable.

use crate::host::{Setup, Stage, camera, fine, probe_shader, ring, tables};
use crate::support::bench::Extras;
use crate::support::reference::Reference;
use vk_subdiv::ash::vk::{self, Handle};
use vk_subdiv::glam::{Mat4, UVec2, Vec3, Vec4};
use vk_subdiv::vulkan::{
    Camera, Capture, CaptureDesc, CaptureTarget, Context, ContextDesc, DepthBias, Displacement,
    Draw, Error, Fragment, Instance, Material, MaterialDesc, Mesh, Outputs, Pipeline, Points, Pose,
    Rate, Shading, Surface, SurfaceDesc, Target, Texture, TextureUse,
};
use vk_subdiv::{Image, Joints, MorphTarget, Rig, Sampling, Texels, Udim};

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, cause: &str) {
    let message = result.map(drop).expect_err(cause).to_string();
    assert!(message.contains(cause), "{message:?} does not say {cause:?}");
}

/// Each line changes a good value, and gives what `$call` must then say.
macro_rules! refusals {
    ($value:ident = $good:expr, $call:expr; $($change:expr => $cause:literal,)*) => {$({
        let mut $value = $good;
        $change;
        assert_refused($call, $cause);
    })*};
}

#[test]
fn faulty_descriptions_of_objects_are_refused() {
    let mut stage = Stage::new();
    let model = stage.load(&ring());
    let (gpu, context) = (stage.bench.gpu, &mut stage.bench.context);
    let image = Image::new(1, 1, Texels::Grey32(vec![0.0])).unwrap();
    // SAFETY: staged; the faults are those that the library promises to find.
    let maps = gpu.submit(|commands, allocator| unsafe {
        let (instance, physical, device) = (gpu.instance(), gpu.physical_device(), gpu.device());
        refusals! { desc = ContextDesc::default(),
            Context::new(instance, physical, device, allocator, commands, &desc);
            desc.frames_in_flight = 0 => "frames in flight must be 1 to 16",
            desc.frames_in_flight = 17 => "frames in flight must be 1 to 16",
            desc.max_anisotropy = f32::NAN => "anisotropy",
        }
        let stray = MorphTarget::new(vec![32], vec![Vec3::X]);
        refusals! { rig = Rig::default(),
            Mesh::new(context, allocator, commands, &tables(&ring()), Some(&rig));
            rig.morph_targets.push(stray) => "morph target 0 refers to point 32",
            rig.joints = Some(Joints::new(0, 1, vec![], vec![])) => "0 joint indices",
        }
        let tiles = |columns| Udim::new(UVec2::ZERO, UVec2::new(columns, 1));
        let mut nowhere = tiles(1);
        nowhere.fallback = Vec4::NAN;
        refusals! { sampling = Sampling::default(),
            Texture::with_sampling(context, allocator, commands, &image, TextureUse::Color, &sampling);
            sampling.udim = Some(tiles(0)) => "multiple of its count of UDIM tiles",
            sampling.udim = Some(tiles(2)) => "multiple of its count of UDIM tiles",
            sampling.udim = Some(nowhere) => "fallback must be finite",
        }
        let maps = [TextureUse::Color, TextureUse::Height]
            .map(|purpose| Texture::new(context, allocator, commands, &image, purpose).unwrap());
        refusals! { desc = SurfaceDesc::default(),
            Surface::new(context, allocator, &model.mesh, &desc);
            desc.max_instances = 0 => "at least one instance",
            desc.max_instances = 65536 => "instances: 65536 is more than the limit of 65535",
            desc.max_tiles = u32::MAX => "tessellation factors",
            desc.displacement = Displacement::Map(&maps[0]) => "made for another use",
        }
        refusals! { desc = MaterialDesc::default(), Material::new(context, &desc);
            desc.color_map = Some(&maps[1]) => "colour map was made for another use",
            desc.normal_map = Some(&maps[0]) => "normal map was made for another use",
            desc.color = Some(Vec4::NAN) => "colour must be finite",
            desc.cutout = Some(f32::NAN) => "cut-out must be finite",
        }
        let into = |buffer, offset, size| CaptureTarget::Buffer {
            buffer: vk::Buffer::from_raw(buffer),
            offset,
            size,
        };
        refusals! { desc = CaptureDesc::new(into(1, 0, 48)), Capture::new(context, allocator, &desc);
            desc.target = into(0, 0, 48) => "buffer is null",
            desc.target = into(1, 2, 48) => "multiple of 4",
            desc.target = into(1, 0, 0) => "size above 0",
            desc.target = into(1, 0, vk::WHOLE_SIZE) => "bytes of capture",
            desc.target = CaptureTarget::ReadBack { max_triangles: u64::MAX } => "triangles to capture",
        }
        maps
    });
    for map in maps.unwrap() {
        // SAFETY: staged.
        unsafe { map.destroy(context, &mut gpu.allocator()) };
    }
    stage.bench.unload(model);
}

#[test]
fn faulty_descriptions_of_passes_are_refused() {
    let mut stage = Stage::new();
    let spirv = probe_shader(&[]);
    let custom = |spirv, outputs| Fragment::Custom { spirv, outputs };
    let mut three = Outputs::ALL;
    three.attributes = 3;
    // SAFETY: the faults are those that the library promises to find.
    stage.with_set(0.0, |stage, set| unsafe {
        let pass = |render_pass, color_attachments| Target::RenderPass {
            render_pass,
            subpass: 0,
            color_attachments,
        };
        let (real, sets) = (stage.bench.target.render_pass(), [set.layout; 1000]);
        let (blends, null) = ([Default::default(); 2], [vk::DescriptorSetLayout::null()]);
        refusals! { desc = stage.bench.pipeline_desc(Fragment::BuiltIn(Shading::Lit)),
            Pipeline::new(&stage.bench.context, &desc);
            desc.fragment = custom(&[], Outputs::ALL) => "not whole SPIR-V",
            desc.fragment = custom(&spirv[1..], Outputs::ALL) => "not whole SPIR-V",
            desc.fragment = custom(&spirv[..spirv.len() / 2], Outputs::ALL) => "not whole SPIR-V",
            desc.fragment = custom(&spirv, three) => "attributes: 3 is more than the limit of 2",
            desc.target = pass(vk::RenderPass::null(), 1) => "render pass is null",
            desc.target = pass(real, 0) => "needs a colour attachment",
            desc.target = pass(real, u32::MAX) => "colour attachments",
            desc.blend = &blends => "one blend state for each",
            desc.samples = vk::SampleCountFlags::empty() => "0 samples",
            desc.samples = vk::SampleCountFlags::from_raw(5) => "5 samples",
            desc.samples = vk::SampleCountFlags::from_raw(128) => "128 samples",
            desc.depth_bias = Some(DepthBias::new(f32::NAN, 0.0)) => "depth bias",
            desc.set_layouts = &null => "layout is null",
            desc.set_layouts = &sets => "descriptor sets: 1002",
        }
    });
}

#[test]
fn faulty_frames_are_refused_and_do_no_harm() {
    let cage = ring();
    let mut rig = Rig::default();
    rig.morph_targets.push(MorphTarget::default());
    rig.joints = Some(Joints::new(1, 0, vec![], vec![]));
    let mut stage = Stage::new();
    let extras = Extras { rig: Some(&rig), ..Extras::default() };
    let [mut model, mut other] = [0; 2].map(|_| stage.bench.load(&tables(&cage), extras));
    let mut broken = cage.points().to_vec();
    broken[5].y = f32::INFINITY;
    let buffer = stage.buffer(&[0; 1024], vk::BufferUsageFlags::STORAGE_BUFFER);
    let from = |buffer, offset, stride| Points::Buffer { buffer, offset, stride };
    let transposed = Mat4::from_translation(Vec3::X).transpose();
    let [not_finite, not_affine] = [Mat4::NAN, transposed].map(|matrix| [Instance::new(matrix)]);

    // SAFETY: staged; the faults are those that the library promises to find.
    let shots = stage.film(1, |take| unsafe {
        let (context, frame, surface) = (take.context, take.frame, &mut model.surface);
        let (commands, allocator) = (frame.command_buffer, &mut take.gpu.allocator());
        let mut pipeline = Pipeline::new(context, &Setup::DepthOnly.desc(&[])).unwrap();
        let room = CaptureDesc::new(CaptureTarget::ReadBack { max_triangles: 1 });
        let mut capture = Capture::new(context, allocator, &room).unwrap();
        assert_refused(capture.counts(context), "nothing has been captured");
        assert_refused(capture.read(context), "nothing has been captured");

        refusals! { pose = Pose::default(), surface.pose(context, frame, &pose);
            pose.points = Points::Slice(&broken[1..]) => "31 points, but 32 are needed",
            pose.points = Points::Slice(&broken) => "point 5 is not a finite",
            pose.points = from(vk::Buffer::null(), 0, 12) => "buffer is null",
            pose.points = from(buffer, 2, 12) => "multiples of 4",
            pose.points = from(buffer, 0, 14) => "multiples of 4",
            pose.points = from(buffer, 0, 8) => "at least 12",
            pose.points = from(buffer, 0, 1 << 31) => "bytes of the point buffer",
            pose.morph_weights = &[0.0; 2] => "2 morph weights, but 1",
            pose.morph_weights = &[f32::NAN] => "morph weight 0",
            pose.joints = &[Mat4::IDENTITY; 2] => "2 joint matrices, but 1",
            pose.joints = &[Mat4::NAN] => "joint matrix 0",
        }
        refusals! { view = fine(), surface.tessellate(context, frame, &view);
            view.camera.view_projection = Mat4::ZERO => "singular",
            view.camera.view_projection = Mat4::NAN => "not finite",
            view.camera.viewport.x = 0.0 => "viewport",
            view.previous_view_projection = Some(Mat4::NAN) => "previous camera",
            view.instances = &[Instance::IDENTITY; 2] => "instances: 2 is more than the limit of 1",
            view.instances = &not_finite => "transform of instance 0 is not a finite",
            view.instances = &not_affine => "instance 0 is not affine",
            view.rate = Rate::Uniform(0) => "above 0",
            view.rate = Rate::Uniform(u32::MAX) => "segments per edge",
            view.rate = Rate::EdgePixels(-1.0) => "above 0",
            view.rate = Rate::ErrorPixels(f32::NAN) => "above 0",
            view.rate = Rate::Distance(f32::INFINITY) => "above 0",
            view.unseen_segments = -1.0 => "outside the view",
            view.displacement_scale = f32::NAN => "scale and midpoint",
        }
        // A batch fails as a whole, so its good first surface is neither posed nor tessellated.
        let batch = &mut [&mut *surface, &mut other.surface];
        let poses = [Points::Rest, Points::Slice(&broken)].map(Pose::new);
        assert_refused(
            Surface::pose_all(context, frame, batch, |k| Some(poses[k])),
            "surface 1: point 5",
        );
        let mut views = [fine(); 2];
        views[1].rate = Rate::Uniform(0);
        assert_refused(
            Surface::tessellate_all(context, frame, batch, |k| Some(views[k])),
            "surface 1: the rate",
        );
        let whole = Draw::new(camera());
        assert_refused(
            surface.draw(context, commands, &mut pipeline, &whole),
            "tessellate the surface",
        );
        assert_refused(surface.capture(context, commands, &mut capture), "tessellate the surface");

        take.pose(surface, &Pose::default());
        assert_refused(surface.pose(context, frame, &Pose::default()), "one pose a frame");
        take.tessellate(surface, &fine());
        refusals! { draw = whole.clone(), surface.draw(context, commands, &mut pipeline, &draw);
            draw.camera = Camera::new(Mat4::ZERO, 1.0, 1.0) => "singular",
            draw.instances = Some(0..2) => "instances to draw: 2",
            draw.instances = Some(std::ops::Range { start: 1, end: 0 }) => "reversed",
        }
        take.show(surface);
        capture.destroy(context, allocator);
        pipeline.destroy(context);
    });
    shots[0].assert_on(&Reference::new(&cage), Mat4::IDENTITY);
    stage.bench.unload(model);
    stage.bench.unload(other);
}
