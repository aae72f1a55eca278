//! What is allocated, when, and on which thread.

use crate::host::{FRAMES, Setup, Stage, bumps, camera, fine, moved, ring, sheet, tables};
use crate::resources::Buffer;
use crate::support::bench::{Extras, on_own_device};
use crate::support::{shapes, views};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Arc;
use vk_subdiv::ash::vk;
use vk_subdiv::glam::Mat4;
use vk_subdiv::vulkan::{
    Capture, Context, Draw, Material, Mesh, Pipeline, Points, Pose, Rate, Surface, SurfaceDesc,
    Texture, TextureUse,
};
use vk_subdiv::{Joints, MorphTarget, Rig, Tables};

thread_local! {
    static HEAP_ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it only passes calls on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP_ALLOCATIONS.set(HEAP_ALLOCATIONS.get() + 1);
        // SAFETY: the caller's.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static HEAP: Counting = Counting;

#[test]
fn a_steady_frame_allocates_nothing_on_the_heap() {
    let cage = shapes::cage(sheet());
    let count = cage.points().len();
    let mut rig = Rig::default();
    rig.morph_targets.push(MorphTarget::default());
    let (indices, weights) = (vec![0; count], vec![1.0; count]);
    rig.joints = Some(Joints::new(1, 1, indices, weights));
    let mut stage = Stage::new();
    let mut model =
        stage.bench.load(&tables(&cage), Extras { rig: Some(&rig), ..Extras::default() });
    let counts = stage.run(FRAMES, |take| {
        let before = HEAP_ALLOCATIONS.get();
        let points = moved(&cage, take.number);
        let mut pose = Pose::new(Points::Slice(&points));
        (pose.morph_weights, pose.joints) = (&[0.5], &[Mat4::IDENTITY]);
        take.pose(&mut model.surface, &pose);
        take.tessellate(&mut model.surface, &views::at_rate(camera(), Rate::default()));
        take.pass(Setup::DepthOnly, &[(&model.surface, Draw::new(camera()))]);
        take.show(&model.surface);
        HEAP_ALLOCATIONS.get() - before
    });
    assert_eq!(counts[1..], [1; FRAMES - 1], "the test's own points are the only one");
    stage.bench.unload(model);
}

#[test]
fn a_thousand_surfaces_leave_nothing_behind() {
    let mut stage = Stage::new();
    let model = stage.load(&ring());
    let gpu = stage.bench.gpu;
    let in_use = || gpu.allocator().generate_report().total_allocated_bytes;
    let before = in_use();
    let mut desc = SurfaceDesc::default();
    desc.max_tiles = 16;
    // SAFETY: staged.
    unsafe {
        let context = &mut stage.bench.context;
        let new = |_| Surface::new(context, &mut gpu.allocator(), &model.mesh, &desc).unwrap();
        let mut surfaces: Vec<_> = (0..1000).map(new).collect();
        assert!(in_use() >= before + 1000 * surfaces[0].gpu_bytes());
        stage.run(1, |take| {
            let some = |index| (index % 50 == 0).then(fine);
            Surface::tessellate_all(take.context, take.frame, &mut surfaces, some).unwrap();
        });
        let context = &stage.bench.context;
        surfaces.into_iter().for_each(|surface| surface.destroy(context, &mut gpu.allocator()));
    }
    assert_eq!(in_use(), before);
    stage.bench.unload(model);
}

#[test]
fn what_memory_held_before_makes_no_difference() {
    let (cage, map) = (shapes::cage(sheet()), bumps());
    let mut extras = Extras { map: Some((&map, TextureUse::TangentVector)), ..Extras::default() };
    extras.surface.motion = true;
    on_own_device(|bench| {
        let (gpu, usage) = (bench.gpu, vk::BufferUsageFlags::TRANSFER_DST);
        let [zeros, ones] = [0, 255].map(|byte| {
            // SAFETY: the GPU never uses the buffer. The model then gets its memory.
            unsafe {
                let allocator = &mut gpu.allocator();
                let dirt = Buffer::new(gpu.device(), allocator, &vec![byte; 1 << 22], usage);
                dirt.unwrap().destroy(gpu.device(), allocator).unwrap();
            }
            let view = views::at_rate(camera(), Rate::default());
            bench.capture_with(&cage, Default::default(), extras, &view)
        });
        assert!(!zeros.indices.is_empty() && zeros == ones);
    });
}

#[test]
fn tables_are_built_on_one_thread_and_shared_with_others() {
    fn shared<T: Send + Sync>() {}
    shared::<(Tables, Context, Mesh, Surface, Pipeline, Texture, Material, Capture)>();

    let built = Arc::new(std::thread::spawn(|| tables(&ring())).join().unwrap());
    let users = [0; 2].map(|_| {
        let tables = Arc::clone(&built);
        std::thread::spawn(move || {
            let mut stage = Stage::new();
            let mut model = stage.bench.load(&tables, Extras::default());
            let mesh = stage.bench.capture_model(&mut model, &views::uniform(2));
            stage.bench.unload(model);
            mesh.primitives().len()
        })
    });
    assert_eq!(users.map(|user| user.join().unwrap()), [32 * 8; 2]);
}
