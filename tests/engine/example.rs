//! The `engine` example, under the validation layer.

use crate::renderer::{Handles, animate};
use crate::scene;
use crate::support::bench::{on_own_device, pixels};
use sha2::{Digest, Sha256};
use vk_subdiv::ash::vk;
use vk_subdiv::glam::{Vec3, vec2, vec3};

#[test]
fn it_draws_both_materials_and_their_shadows() {
    on_own_device(|bench| {
        let gpu = bench.gpu;
        let handles = Handles {
            instance: gpu.instance(),
            physical: gpu.physical_device(),
            device: gpu.device(),
            family: gpu.queue_family(),
        };
        let extent = vk::Extent2D { width: 320, height: 180 };
        // SAFETY: a `Gpu` enables all that the library can use.
        let picture = unsafe { animate(handles, &mut gpu.allocator(), extent, 4) }.unwrap();
        let texels = pixels(&picture);
        let count = |more: usize, less: usize| {
            texels.iter().filter(|texel| texel[more] / 2 > texel[less]).count()
        };
        assert!(count(2, 0) > 500 && count(0, 2) > 500, "blue bodies and orange tips");

        let brightness = |point: Vec3| {
            let at = scene::view_projection(320.0 / 180.0).project_point3(point).truncate();
            let at = ((at + 1.0) * vec2(160.0, 90.0)).as_uvec2();
            texels[(320 * at.y + at.x) as usize][0]
        };
        let centre = scene::jack_instances(0.3)[0].transform.w_axis.truncate();
        let shadow = centre - scene::TO_SUN * centre.y / scene::TO_SUN.y;
        assert!(brightness(shadow) < 130 && brightness(vec3(0.0, 0.0, 3.8)) > 180);
    });
}

#[test]
fn its_spirv_was_compiled_from_todays_sources() {
    let recorded = include_str!("../../examples/engine/material.frag.sha256");
    let own = include_str!("../../examples/engine/material.frag");
    for source in [own, vk_subdiv::vulkan::glsl_source("interface.glsl").unwrap()] {
        let sum: String = Sha256::digest(source).iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(recorded.contains(&sum), "run scripts/compile-shaders");
    }
}
