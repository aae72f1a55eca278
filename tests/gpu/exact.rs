//! The exact methods against the double-precision reference.

use crate::support::bench::{BACKGROUND, on_own_device, pixels};
use crate::support::shapes::{cage, cube};
use crate::support::views::uniform;
use crate::support::watertight::assert_watertight;
use vk_subdiv::TableOptions;
use vk_subdiv::vulkan::Shading;

#[test]
fn the_defaults_capture_and_draw_a_cube_and_leave_nothing_behind() {
    on_own_device(|bench| {
        let cube = cage(cube());
        let mesh = bench.capture(&cube, TableOptions::default(), &uniform(4));
        assert_eq!(mesh.primitives().len(), 6 * 4 * 4 * 2);
        assert_watertight(&mesh, &cube, "cube");
        let picture = bench.render(&cube, TableOptions::default(), &uniform(4), Shading::Normals);
        assert!(pixels(&picture).iter().filter(|&&pixel| pixel != BACKGROUND).count() > 5000);
    });
}
