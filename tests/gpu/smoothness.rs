//! The normals of the approximating methods.

use crate::support::bench::Bench;
use crate::support::cases::{APPROXIMATE, auto, for_all, levels, pairs};
use crate::support::measure::{
    ROUNDING, assert_normals, assert_positions, assert_within, kinks, limit, tilts, worst,
};
use crate::support::random::Recipe;
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, jittered};
use crate::support::views::uniform;
use vk_subdiv::{BoundaryRule, Method};

const TANGENT_CONTINUOUS: [Method; 3] = [Method::Perturbation, Method::Pm, Method::Gregory];
/// Radians. A tangent is a difference of rounded points, so it keeps fewer digits than they do.
const FLOAT_ANGLE: f64 = 2e-4;

#[test]
fn normals_agree_across_every_smooth_edge() {
    let mut bench = Bench::shared();
    for_all(pairs(APPROXIMATE, 0..24), |(method, seed)| {
        let mut desc = Recipe { open: seed % 2 == 1, ..Recipe::default() }.cage(seed);
        desc.rules.boundary = BoundaryRule::EdgeAndCorner;
        let cage = cage(desc);
        let reference = Reference::new(&cage);
        let mesh = bench.capture(&cage, auto(method), &uniform(6));
        // A vertex of valence 2 has no one normal.
        let has_normal = |vertex| limit(&reference, vertex).normal.is_some();
        assert_within("kink", FLOAT_ANGLE, kinks(&mesh).filter(|(_, pair)| has_normal(pair[0])));
    });
}

#[test]
fn all_but_acc_give_the_normal_of_their_own_geometry() {
    const BOUND: f64 = 3e-3;
    let mut bench = Bench::shared();
    let shapes = [shapes::cube(), shapes::pole(5), shapes::tetrahedron(), shapes::bipyramid(5)];
    let mut capture = |method, shape: usize| {
        let mut desc = jittered(shapes[shape].clone());
        desc.rules.boundary = BoundaryRule::EdgeAndCorner;
        bench.capture(&cage(desc), auto(method), &uniform(48))
    };
    for_all(pairs(TANGENT_CONTINUOUS, 0..shapes.len()), |(method, shape)| {
        assert_within("tilt", BOUND, tilts(&capture(method, shape)));
    });
    assert!(worst(tilts(&capture(Method::Acc, 0))).0.abs() > 10.0 * BOUND);
}

#[test]
fn every_method_is_exact_on_regular_faces() {
    let mut bench = Bench::shared();
    let mut sheet = jittered(shapes::grid(3, 3));
    sheet.rules.boundary = BoundaryRule::EdgeAndCorner;
    let cages = [cage(jittered(shapes::torus(5, 4))), cage(sheet)];
    for_all(pairs(APPROXIMATE, 0..cages.len()), |(method, shape)| {
        let mesh = bench.capture(&cages[shape], auto(method), &uniform(5));
        let reference = Reference::new(&cages[shape]);
        assert_positions(&mesh.vertices, &reference, ROUNDING);
        assert_normals(&mesh.vertices, &reference, FLOAT_ANGLE);
    });
}

#[test]
fn end_caps_close_in_on_the_limit_surface() {
    let mut bench = Bench::shared();
    let cage = cage(jittered(shapes::cube()));
    let reference = Reference::new(&cage);
    for_all(
        pairs([Method::Acc, Method::Perturbation, Method::Gregory], 0..4),
        |(method, depth)| {
            let mesh = bench.capture(&cage, levels(method, depth), &uniform(24));
            assert_positions(&mesh.vertices, &reference, 0.08 / 2.4f64.powi(depth as i32));
        },
    );
}
