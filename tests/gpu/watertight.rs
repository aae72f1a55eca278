//! Every method is watertight to the bit on random cages, at any depth, rate and spacing.

use crate::support::bench::{Bench, Extras};
use crate::support::cases::{SPACINGS, for_all, levels, methods_and_schemes, pairs};
use crate::support::measure::assert_covers;
use crate::support::random::Recipe;
use crate::support::shapes::{cage, cube, grid};
use crate::support::views::{at_rate, overview, uniform};
use crate::support::watertight::assert_watertight;
use std::panic::catch_unwind;
use vk_subdiv::vulkan::Rate;
use vk_subdiv::{IndexedMesh, Method, TableOptions, Tables};

#[test]
fn random_cages_have_no_cracks() {
    let mut bench = Bench::shared();
    for_all(pairs(methods_and_schemes(), 0..20), |((method, scheme), seed)| {
        let cage = cage(Recipe { uvs: false, ..Recipe::everything(scheme) }.cage(100 + seed));
        let tables = Tables::new(&cage, &levels(method, seed as u32 % 4)).unwrap();
        let mut model = bench.load(&tables, Extras::default());
        let rates = [
            Rate::Uniform([1, 3, 7, 2, 5][seed as usize % 5]),
            Rate::EdgePixels(23.0),
            Rate::ErrorPixels(1.5),
            Rate::Distance(13.0),
        ];
        for (turn, rate) in rates.into_iter().enumerate() {
            let mut view = at_rate(overview(), rate);
            view.spacing = SPACINGS[(seed as usize + turn) % 3];
            let mesh = bench.capture_model(&mut model, &view);
            assert_watertight(&mesh, &cage, &format!("{rate:?}, {:?}", view.spacing));
            if method != Method::Pm {
                assert_covers(&mesh, &cage);
            }
        }
        bench.unload(model);
    });
}

#[test]
fn the_check_finds_one_wrong_bit_and_one_lost_triangle() {
    let mut bench = Bench::shared();
    for cage in [cage(cube()), cage(grid(2, 2))] {
        let mesh = bench.capture(&cage, TableOptions::default(), &uniform(2));
        let passes =
            |mesh: &IndexedMesh| catch_unwind(|| assert_watertight(mesh, &cage, "damaged")).is_ok();
        assert!(passes(&mesh));

        let mut shifted = mesh.clone();
        let shared = shifted.vertices.iter_mut().find(|v| v.face == 0 && v.ptex_uv == [1.0, 0.5]);
        let x = &mut shared.unwrap().position[0];
        *x = x.next_up();
        assert!(!passes(&shifted));

        let mut holed = mesh;
        holed.indices.drain(..3);
        assert!(!passes(&holed));
    }
}
