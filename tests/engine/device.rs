//! What the library asks of the host's device, seen through a spy.

use crate::host::spy::{self, Lack};
use crate::host::{camera, ring, tables};
use crate::support::bench::on_own_device;
use crate::support::views;
use vk_subdiv::ash::vk;
use vk_subdiv::gpu_allocator::vulkan::Allocator;
use vk_subdiv::headless::Gpu;
use vk_subdiv::vulkan::{
    Capture, CaptureDesc, CaptureTarget, Context, ContextDesc, Draw, Error, Fragment, Frame,
    Material, MaterialDesc, Mesh, Pipeline, Rate, Shading, Support, Surface, SurfaceDesc, Texture,
    TextureUse,
};
use vk_subdiv::{Image, Texels};

/// Fails each fallible call of `make` in turn, and returns what it makes once none is left.
///
/// The commands are submitted each time, so the layer objects if a failure recorded any.
#[track_caller]
fn despite_failures<T>(
    gpu: &Gpu,
    mut make: impl FnMut(vk::CommandBuffer, &mut Allocator) -> Result<T, Error>,
) -> T {
    let allocations = || gpu.allocator().generate_report().allocations.len();
    let before = allocations();
    for calls in 0.. {
        spy::notes(|notes| (notes.fail_after, notes.barriers) = (Some(calls), 0));
        let made = gpu.submit(&mut make).unwrap();
        let failed = spy::notes(|notes| notes.fail_after.take().is_none());
        match made {
            Ok(made) if calls > 0 && !failed => return made,
            Err(
                Error::Vulkan(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY) | Error::Allocation { .. },
            ) => {
                assert_eq!((allocations(), spy::notes(|notes| notes.barriers)), (before, 0));
            }
            other => panic!("failing call {calls} gave {:?}", other.map(drop)),
        }
    }
    unreachable!("there are only so many calls")
}

/// One of everything, on a context that the spy watches. Closing the device finds any leak.
#[test]
fn every_failure_is_an_error_that_leaks_nothing_and_every_object_has_a_name() {
    // SAFETY: each submission is waited for, and everything is destroyed in order.
    on_own_device(|bench| unsafe {
        let gpu = bench.gpu;
        let (instance, device) = spy::watch(gpu);
        let cache = gpu.device().create_pipeline_cache(&Default::default(), None).unwrap();
        let mut desc = ContextDesc::default();
        (desc.capture, desc.debug_names, desc.pipeline_cache) = (true, true, cache);
        desc.frames_in_flight = 3;
        let mut context = despite_failures(gpu, |commands, allocator| {
            Context::new(&instance, gpu.physical_device(), &device, allocator, commands, &desc)
        });
        let tables = tables(&ring());
        let mut mesh = despite_failures(gpu, |commands, allocator| {
            Mesh::new(&context, allocator, commands, &tables, None)
        });
        let image = Image::new(2, 2, Texels::Grey32(vec![0.5; 4])).unwrap();
        let texture = despite_failures(gpu, |commands, allocator| {
            Texture::new(&context, allocator, commands, &image, TextureUse::Height)
        });
        let material =
            despite_failures(gpu, |_, _| Material::new(&context, &MaterialDesc::default()));
        let mut new_surface = |_, allocator: &mut _| {
            Surface::new(&mut context, allocator, &mesh, &SurfaceDesc::default())
        };
        let mut surfaces = [0; 8].map(|_| despite_failures(gpu, &mut new_surface));
        let pass = bench.pipeline_desc(Fragment::BuiltIn(Shading::Flat));
        let mut pipeline = despite_failures(gpu, |_, _| Pipeline::new(&context, &pass));
        despite_failures(gpu, |_, _| pipeline.prepare(&context, &surfaces[0]));
        let room = CaptureTarget::ReadBack { max_triangles: 1000 };
        let mut capture = despite_failures(gpu, |_, allocator| {
            Capture::new(&context, allocator, &CaptureDesc::new(room))
        });
        despite_failures(gpu, |_, allocator| capture.set_target(&context, allocator, room));
        let staged = mesh.gpu_bytes();
        mesh.release_staging(&context, &mut gpu.allocator());
        assert_eq!(mesh.gpu_bytes(), staged / 2);

        spy::notes(|notes| {
            assert!(notes.caches.len() >= 6 && notes.caches.iter().all(|&used| used == cache));
            // Objects whose constructor failed may have none, so look at the last of each type.
            notes.created.reverse();
            notes.created.sort_by_key(|&(kind, _)| kind);
            notes.created.dedup_by_key(|&mut (kind, _)| kind);
            assert_eq!(notes.created.len(), 14);
            for (kind, handle) in notes.created.drain(..) {
                let named =
                    |(of, name): &(u64, String)| *of == handle && name.starts_with("vk-subdiv ");
                let fleeting = kind == vk::ObjectType::SHADER_MODULE;
                assert!(fleeting || notes.names.iter().any(named), "a {kind:?} has no name");
            }
        });

        // A prepared frame makes no Vulkan object, and a batch has the barriers of one surface.
        let view = views::at_rate(camera(), Rate::EdgePixels(8.0));
        let (one, many) = surfaces.split_at_mut(1);
        let barriers = [one, many].map(|batch| {
            spy::notes(|notes| notes.barriers = 0);
            let recorded = gpu.submit(|commands, _| {
                let frame = Frame::new(commands, 0);
                Surface::tessellate_all(&context, frame, batch, |_| Some(view)).unwrap();
                bench.target.begin(commands, [0.0; 4]);
                batch[0].draw(&context, commands, &mut pipeline, &Draw::new(camera())).unwrap();
                bench.target.end(commands);
            });
            recorded.unwrap();
            spy::notes(|notes| notes.barriers)
        });
        assert!(barriers[0] > 0 && barriers[0] == barriers[1], "{barriers:?}");
        assert_eq!(spy::notes(|notes| notes.created.len()), 0);

        let allocator = &mut gpu.allocator();
        capture.destroy(&context, allocator);
        pipeline.destroy(&context);
        surfaces.into_iter().for_each(|surface| surface.destroy(&context, allocator));
        material.destroy(&context);
        texture.destroy(&context, allocator);
        mesh.destroy(&context, allocator);
        context.destroy(allocator);
        gpu.device().destroy_pipeline_cache(cache, None);
    });
}

#[test]
fn a_device_that_lacks_a_feature_is_told_which() {
    // SAFETY: each submission is waited for, and everything is destroyed in order.
    on_own_device(|bench| unsafe {
        let (gpu, physical) = (bench.gpu, bench.gpu.physical_device());
        let (instance, device) = spy::watch(gpu);
        let support = Support::query(&instance, physical).unwrap();
        let own = vk::PhysicalDeviceFeatures::default().depth_clamp(true);
        let features = support.with_required(own);
        assert!(support.capture && features.tessellation_shader & features.depth_clamp == vk::TRUE);

        let new_context = |capture| {
            let mut desc = ContextDesc::default();
            desc.capture = capture;
            let made = gpu.submit(|commands, allocator| {
                Context::new(&instance, physical, &device, allocator, commands, &desc)
            });
            made.unwrap()
        };
        for (lack, name) in
            [(Lack::Vulkan11, "Vulkan 1.1"), (Lack::Tessellation, "tessellation shaders")]
        {
            spy::notes(|notes| notes.lack = Some(lack));
            for error in
                [Support::query(&instance, physical).unwrap_err(), new_context(false).unwrap_err()]
            {
                assert_eq!(error.to_string(), format!("the device lacks {name}"));
            }
        }
        for (lack, asked) in [(Some(Lack::Extensions), true), (None, false)] {
            spy::notes(|notes| notes.lack = lack);
            assert_eq!(Support::query(&instance, physical).unwrap().capture, lack.is_none());
            let context = new_context(asked).unwrap();
            let desc = CaptureDesc::new(CaptureTarget::ReadBack { max_triangles: 1 });
            let error = Capture::new(&context, &mut gpu.allocator(), &desc).unwrap_err();
            assert!(error.to_string().contains("VK_EXT_transform_feedback"), "{error}");
            context.destroy(&mut gpu.allocator());
        }
        assert!(spy::notes(|notes| notes.names.is_empty()), "names were not asked for");
    });
}
