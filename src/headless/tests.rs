use ash::vk;

use super::*;
use crate::Texels;

fn validated() -> Gpu {
    Gpu::new(&GpuDesc { validate: true, ..Default::default() }).unwrap()
}

#[test]
fn a_clear_reads_back_in_srgb_at_every_sample_count() {
    let gpu = validated();
    for samples in gpu.info().sample_counts() {
        let target = Offscreen::new(&gpu, 5, 3, samples).unwrap();
        assert_eq!(target.read().unwrap().texels(), &Texels::Rgba8(vec![[0; 4]; 15]));
        // SAFETY: the buffer is recording, and each pass is ended.
        gpu.submit(|commands, _| unsafe {
            for clear in [[1.0; 4], [1.0, 0.216, 0.0, 1.0]] {
                target.begin(commands, clear);
                target.end(commands);
            }
        })
        .unwrap();
        assert_eq!(target.read().unwrap().texels(), &Texels::Rgba8(vec![[255, 128, 0, 255]; 15]));
    }
    assert_eq!(gpu.close(), [""; 0]);
}

#[test]
fn impossible_targets_are_refused() {
    let gpu = validated();
    assert!(matches!(Offscreen::new(&gpu, 0, 4, 1), Err(GpuError::Image(_))));
    assert!(matches!(Offscreen::new(&gpu, 16384, 16384, 1), Err(GpuError::Image(_))));
    assert!(matches!(Offscreen::new(&gpu, 4, 4, 3), Err(GpuError::Samples { .. })));
    assert_eq!(gpu.close(), [""; 0]);
}

#[test]
fn an_unknown_name_lists_the_devices() {
    let known = validated().info().name.clone();
    let desc = GpuDesc { device_name: Some("no such device"), ..Default::default() };
    assert!(Gpu::new(&desc).unwrap_err().to_string().contains(&known));
}

#[test]
fn closing_reports_a_leaked_object() {
    let gpu = validated();
    // SAFETY: the default description is valid.
    unsafe { gpu.device().create_fence(&vk::FenceCreateInfo::default(), None) }.unwrap();
    assert_eq!(gpu.messages(), [""; 0]);
    assert!(gpu.close().iter().any(|message| message.contains("VkFence")));
}
