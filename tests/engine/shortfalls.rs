//! A tessellation that is coarser than its rate says so.

use crate::host::{Stage, tables};
use crate::support::bench::Extras;
use crate::support::views;
use vk_subdiv::glam::{Vec3, vec3};
use vk_subdiv::vulkan::{Rate, Shortfall, Tessellation};
use vk_subdiv::{Cage, CageDesc, Scheme};

/// Two unit squares, a patch each.
fn squares() -> Cage {
    let points = (0..6).map(|i| vec3((i % 3) as f32 - 1.0, (i / 3) as f32, 0.0)).collect();
    let mut desc = CageDesc::new(points, vec![4; 2], vec![0, 1, 4, 3, 1, 2, 5, 4]);
    desc.rules.scheme = Scheme::Bilinear;
    Cage::new(desc).unwrap()
}

/// Tessellates a view a frame, then asks about each frame.
fn shortfalls<const N: usize>(max_tiles: u32, views: [Tessellation; N]) -> [Option<Shortfall>; N] {
    let (mut stage, mut extras) = (Stage::new(), Extras::default());
    extras.surface.max_tiles = max_tiles;
    let mut model = stage.bench.load(&tables(&squares()), extras);
    stage.run(N, |take| take.tessellate(&mut model.surface, &views[take.number]));
    // SAFETY: staged.
    let found = std::array::from_fn(|index| unsafe { model.surface.shortfall(index as u64) });
    stage.bench.unload(model);
    found
}

#[test]
fn each_frame_in_flight_reports_the_tiles_that_it_wanted() {
    let wanted = |max_tiles, segments: [u32; 2]| {
        shortfalls(max_tiles, segments.map(views::uniform)).map(|found| {
            found.inspect(|it| assert!(it.out_of_tiles && !it.capped)).map(|it| it.tiles_wanted)
        })
    };
    assert_eq!(wanted(0, [496, 100]), [Some(2 * 8 * 8), Some(2 * 2 * 2)]);
    assert_eq!(wanted(0, [64, 4]), [None, None]);
    assert_eq!(wanted(17, [128, 129]), [None, Some(18)]);
    assert_eq!(wanted(18, [128, 129]), [None, None]);
}

#[test]
fn a_report_lasts_until_its_slot_is_used_again() {
    let found = shortfalls(0, [100, 100, 4].map(views::uniform));
    assert_eq!(found.map(|shortfall| shortfall.is_some()), [false, true, false]);
}

#[test]
fn the_cap_is_reported_only_for_patches_in_view() {
    let eye = vec3(0.0, -4.0, 2.0);
    let cameras = [Vec3::ZERO, 2.0 * eye].map(|target| views::camera(eye, target));
    let views = cameras.map(|camera| views::at_rate(camera, Rate::Distance(1e5)));
    let [facing, turned_away] = shortfalls(128, views);
    assert_eq!(facing.map(|it| (it.capped, it.out_of_tiles)), Some((true, false)));
    assert_eq!(turned_away, None);
}
