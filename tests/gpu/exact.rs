//! The exact methods against the double-precision reference.

use crate::support::bench::{BACKGROUND, Bench, Extras, on_own_device, pixels};
use crate::support::cases::{EXACT, SCHEMES, auto, for_all, levels, pairs};
use crate::support::measure::{
    ROUNDING, assert_covers, assert_normals, assert_positions, position, vertex_at,
};
use crate::support::random::Recipe;
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, cube, jittered, with_crease, with_scheme};
use crate::support::views::uniform;
use crate::support::watertight::assert_watertight;
use vk_subdiv::vulkan::{Points, Pose, Shading};
use vk_subdiv::{Crease, INFINITELY_SHARP, Isolation, Method, Scheme, TableOptions, Tables};

/// Radians. Rounding moves the points of a face that has been halved several times this much.
const REFINED_ANGLE: f64 = 2e-3;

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

fn random_cages_match_the_reference(scheme: Scheme) {
    // Loop's faces shrink fourfold a level at valence 3, and a fifth would leave a normal 8 bits.
    let depth = if scheme == Scheme::Loop { 4 } else { 5 };
    let mut bench = Bench::shared();
    for_all(pairs(EXACT, 0..40), |(method, seed)| {
        let recipe =
            Recipe { non_manifold: seed % 2 == 1, uvs: false, ..Recipe::everything(scheme) };
        let cage = cage(recipe.cage(seed));
        let mesh = bench.capture(&cage, levels(method, depth), &uniform(3 + seed as u32 % 4));
        assert_watertight(&mesh, &cage, "random");
        assert_covers(&mesh, &cage);
        let reference = Reference::new(&cage);
        assert_positions(&mesh.vertices, &reference, ROUNDING);
        assert_normals(&mesh.vertices, &reference, REFINED_ANGLE);
    });
}

#[test]
fn random_catmull_clark_cages_match_the_reference() {
    random_cages_match_the_reference(Scheme::CatmullClark);
}

#[test]
fn random_loop_cages_match_the_reference() {
    random_cages_match_the_reference(Scheme::Loop);
}

#[test]
fn random_bilinear_cages_match_the_reference() {
    random_cages_match_the_reference(Scheme::Bilinear);
}

#[test]
fn a_tolerance_bounds_the_distance_to_the_limit_surface() {
    let mut bench = Bench::shared();
    for_all(pairs([Scheme::CatmullClark, Scheme::Loop], 0..16), |(scheme, seed)| {
        let cage = cage(Recipe { scheme, open: true, sharp: true, ..Recipe::default() }.cage(seed));
        let tolerance = [1e-2, 1e-3][seed as usize % 2];
        let options = TableOptions::new(Method::Fas, Isolation::Tolerance(tolerance));
        let mesh = bench.capture(&cage, options, &uniform(11));
        assert_positions(&mesh.vertices, &Reference::new(&cage), tolerance.into());
    });
}

#[test]
fn irregular_vertices_have_their_limit_position_and_normal_at_any_depth() {
    let mut bench = Bench::shared();
    let rules = pairs(EXACT, [Scheme::CatmullClark, Scheme::Loop]);
    for_all(
        pairs(rules, pairs([3, 5, 7, 24, 200], [0, 1, 3])),
        |((method, scheme), (valence, depth))| {
            let shape = if scheme == Scheme::Loop { shapes::bipyramid } else { shapes::pole };
            let cage = cage(with_scheme(jittered(shape(valence)), scheme));
            let mesh = bench.capture(&cage, levels(method, depth), &uniform(2));
            assert_watertight(&mesh, &cage, "pole");
            let round_pole = (0..).zip(cage.faces()).filter(|(_, face)| face[0] == 0);
            let tips: Vec<_> =
                round_pole.map(|(face, _)| *vertex_at(&mesh, face, [0.0; 2])).collect();
            let reference = Reference::new(&cage);
            assert_positions(&tips, &reference, ROUNDING);
            assert_normals(&tips, &reference, REFINED_ANGLE);
        },
    );
}

#[test]
fn a_tree_of_over_16384_leaves_is_the_limit_surface() {
    let sharpen = |desc, edge: &[u32; 2]| with_crease(desc, edge, 9.5);
    let solid = with_scheme(shapes::tetrahedron(), Scheme::Loop);
    let cage = cage(shapes::edges(&solid).iter().fold(solid, sharpen));
    let mesh = Bench::shared().capture(&cage, levels(Method::Quadtree, 10), &uniform(8));
    assert_watertight(&mesh, &cage, "deep creases");
    assert_positions(&mesh.vertices, &Reference::new(&cage), ROUNDING);
}

#[test]
fn a_cube_sharpens_from_a_ball_to_itself() {
    let mut bench = Bench::shared();
    for_all(EXACT, |method| {
        let corners = [0.0, 0.5, 1.0, 2.0, 4.7, INFINITELY_SHARP].map(|sharpness| {
            let sharpen = |desc, edge: &[u32; 2]| with_crease(desc, edge, sharpness);
            let cage = cage(shapes::edges(&cube()).iter().fold(cube(), sharpen));
            let options = TableOptions::new(method, Isolation::Segments(8));
            let mesh = bench.capture(&cage, options, &uniform(8));
            assert_watertight(&mesh, &cage, "cube");
            assert_positions(&mesh.vertices, &Reference::new(&cage), ROUNDING);
            position(vertex_at(&mesh, 0, [1.0, 1.0])).x
        });
        assert!(corners.is_sorted_by(|a, b| a < b), "{corners:?}");
        assert!((corners[0] - 0.5).abs() < ROUNDING && corners[5] == 1.0, "{corners:?}");
    });
}

#[test]
fn a_new_sharpness_makes_no_new_pipeline() {
    on_own_device(|bench| {
        let mut cage = cage(cube());
        let mut draw = |sharpness| {
            cage.set_crease(Crease { vertices: [0, 1], sharpness }).unwrap();
            let picture =
                bench.render(&cage, TableOptions::default(), &uniform(8), Shading::Normals);
            (picture, bench.pipeline_count())
        };
        let (mut last, pipelines) = draw(0.0);
        for sharpness in [0.4, 1.0, 2.5, INFINITELY_SHARP, 0.0] {
            let (picture, now) = draw(sharpness);
            assert!(picture != last, "sharpness {sharpness} changed nothing");
            assert_eq!(now, pipelines, "at sharpness {sharpness}");
            last = picture;
        }
    });
}

#[test]
fn a_new_pose_gives_its_own_limit_surface() {
    let mut bench = Bench::shared();
    for_all(pairs(EXACT, SCHEMES), |(method, scheme)| {
        let rest = cage(Recipe { scheme, sharp: true, ..Recipe::default() }.cage(2));
        let points = jittered(rest.desc().clone()).points;
        let mut model =
            bench.load(&Tables::new(&rest, &levels(method, 5)).unwrap(), Extras::default());
        let before = bench.capture_model(&mut model, &uniform(4));
        bench.pose(&mut model, &Pose::new(Points::Slice(&points)));
        let after = bench.capture_model(&mut model, &uniform(4));
        bench.unload(model);
        let reference = Reference::new(&rest);
        assert_positions(&before.vertices, &reference, ROUNDING);
        assert_positions(&after.vertices, &reference.with_points(&points), ROUNDING);
    });
}

#[test]
fn loop_cuts_polygons_into_triangles() {
    let mut bench = Bench::shared();
    let cage = cage(with_scheme(shapes::dodecahedron(), Scheme::Loop));
    let mesh = bench.capture(&cage, auto(Method::Quadtree), &uniform(1));
    assert_watertight(&mesh, &cage, "dodecahedron");
    assert_eq!(mesh.vertices.iter().map(|vertex| vertex.face).max(), Some(11));
    assert_eq!(mesh.vertices.iter().map(|vertex| vertex.ptex_face).max(), Some(35));
}
