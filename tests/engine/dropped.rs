//! A frame that is recorded and never submitted does no harm.

use crate::host::{fine, moved, ring, tables};
use crate::support::bench::{Bench, Extras, Model};
use vk_subdiv::headless::GpuError;
use vk_subdiv::vulkan::{Frame, Points, Pose, Rate};

/// Records a pose and a tessellation as frame `index`, and throws the commands away.
fn drop_frame(bench: &Bench, model: &mut Model, index: u64, pose: &Pose) {
    let dropped = bench.gpu.try_submit(|commands, _| {
        let frame = Frame::new(commands, index);
        // SAFETY: every earlier frame was waited for.
        unsafe {
            model.surface.pose(&bench.context, frame, pose).unwrap();
            model.surface.tessellate(&bench.context, frame, &fine()).unwrap();
        }
        Err::<(), _>(GpuError::from(vk_subdiv::ash::vk::Result::ERROR_OUT_OF_DATE_KHR))
    });
    assert!(dropped.is_err());
}

#[test]
fn the_next_pose_mends_a_dropped_first_frame() {
    let (mut bench, cage) = (Bench::shared(), ring());
    let points = moved(&cage, 1);
    let pose = Pose::new(Points::Slice(&points));
    let [clean, mended] = [false, true].map(|drops| {
        let mut model = bench.load(&tables(&cage), Extras::default());
        if drops {
            drop_frame(&bench, &mut model, 0, &Pose::default());
            // With no pose on the GPU this picture is wrong, but it must end.
            let mut view = fine();
            view.rate = Rate::Uniform(2);
            bench.capture_model(&mut model, &view);
        }
        bench.pose(&mut model, &pose);
        let mesh = bench.capture_model(&mut model, &fine());
        bench.unload(model);
        mesh
    });
    assert!(!clean.indices.is_empty() && clean == mended);
}

#[test]
fn forgetting_frames_makes_a_surface_new_after_a_first_or_a_later_drop() {
    let (mut bench, cage) = (Bench::shared(), ring());
    let at_rest = bench.capture(&cage, Default::default(), &fine());
    let points = moved(&cage, 1);
    let built = vk_subdiv::Tables::new(&cage, &Default::default()).unwrap();
    for submitted_before in [false, true] {
        let mut model = bench.load(&built, Extras::default());
        if submitted_before {
            bench.pose(&mut model, &Pose::new(Points::Slice(&points)));
            assert!(bench.capture_model(&mut model, &fine()) != at_rest);
        }
        drop_frame(&bench, &mut model, u64::MAX, &Pose::default());
        model.surface.forget_frames();
        assert!(bench.capture_model(&mut model, &fine()) == at_rest);
        bench.unload(model);
    }
}
