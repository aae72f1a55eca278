//! How fine the triangles are, and which patches are culled.

use crate::support::bench::{BACKGROUND, Bench, Extras, Look, pixels};
use crate::support::cases::{EXACT, SPACINGS, auto, for_all, levels, methods_and_schemes, pairs};
use crate::support::maps::noise;
use crate::support::measure::{
    ROUNDING, assert_covers, assert_positions, assert_within, position, ptex_uv, triangles, worst,
};
use crate::support::pixels::{assert_meets_error, assert_within_half_a_pixel};
use crate::support::random::Recipe;
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, jittered, with_crease, with_scheme};
use crate::support::views::{NEAR, at_rate, camera, overview, uniform};
use crate::support::watertight::assert_watertight;
use vk_subdiv::ash::vk::CullModeFlags;
use vk_subdiv::glam::{DVec3, Vec3, vec3};
use vk_subdiv::vulkan::{Culling, Draw, Rate, Shading, Spacing, TextureUse};
use vk_subdiv::{BoundaryRule, Cage, IndexedMesh, Method, Scheme, TableOptions, Tables};

const CURVED: [Scheme; 2] = [Scheme::CatmullClark, Scheme::Loop];

/// A cube or a tetrahedron, with a semi-sharp edge.
fn solid(scheme: Scheme) -> Cage {
    let desc = if scheme == Scheme::Loop { shapes::tetrahedron() } else { shapes::cube() };
    cage(with_scheme(with_crease(jittered(desc), &[0, 1], 2.0), scheme))
}

#[test]
fn the_error_bound_holds_on_random_cages() {
    let mut bench = Bench::shared();
    for_all(pairs(pairs(EXACT, CURVED), 0..9), |((method, scheme), seed)| {
        let recipe = Recipe { scheme, open: true, sharp: seed % 2 == 1, ..Recipe::default() };
        let cage = cage(recipe.cage(seed));
        let centre = cage.points().iter().sum::<Vec3>() / cage.points().len() as f32;
        let camera = camera(centre + vec3(2.1, -3.3, 1.7), centre);
        let mut view = at_rate(camera, Rate::ErrorPixels(0.5));
        view.spacing = SPACINGS[seed as usize % 3];
        let mesh = bench.capture(&cage, levels(method, 8), &view);
        assert_within_half_a_pixel(&mesh, &cage, view.camera);
    });
}

#[test]
fn the_error_bound_holds_close_up_and_across_the_near_plane() {
    let mut bench = Bench::shared();
    for_all(pairs(pairs(EXACT, CURVED), ["close", "grazing"]), |((method, scheme), place)| {
        let cage = solid(scheme);
        let point = Reference::new(&cage).at(0, 0.3, 0.2);
        let (foot, up) = (point.position.as_vec3(), point.normal.unwrap().as_vec3());
        let camera = match place {
            "close" => camera(foot + 0.2 * up, foot),
            _ => camera(foot + 0.3 * NEAR * up, foot - 0.4 * up + up.any_orthonormal_vector()),
        };
        let mesh =
            bench.capture(&cage, levels(method, 8), &at_rate(camera, Rate::ErrorPixels(1.0)));
        assert_meets_error(&mesh, &cage, camera, 1.0);
    });
}

#[test]
fn the_error_bound_holds_where_a_face_needs_tiles() {
    let mut bench = Bench::shared();
    for_all(CURVED, |scheme| {
        let cage = solid(scheme);
        let view = at_rate(overview(), Rate::ErrorPixels(0.01));
        let mesh = bench.capture(&cage, levels(Method::Quadtree, 9), &view);
        let on_first_side = mesh.vertices.iter().filter(|v| v.face == 0 && v.ptex_uv[0] == 0.0);
        assert!(on_first_side.count() > 33, "no tiles were needed");
        assert_meets_error(&mesh, &cage, view.camera, 0.01);
    });
}

#[test]
fn flat_and_distant_faces_get_few_triangles() {
    let mut bench = Bench::shared();
    let mut count = |cage: &Cage, eye: Vec3| {
        let view = at_rate(camera(eye, Vec3::ZERO), Rate::ErrorPixels(0.5));
        bench.capture(cage, TableOptions::default(), &view).primitives().len()
    };
    let mut sheet = shapes::grid(3, 3);
    sheet.rules.boundary = BoundaryRule::EdgeAndCorner;
    assert_eq!(count(&cage(sheet), vec3(1.0, 1.0, 4.0)), 2 * 9);
    let counts =
        [4.0, 16.0, 4000.0].map(|distance| count(&cage(shapes::cube()), distance * Vec3::X));
    assert!(counts[0] > 2 * counts[1] && counts[2] == 2 * 6, "{counts:?}");
}

#[test]
fn edge_pixels_and_distance_set_the_length_of_segments() {
    let mut bench = Bench::shared();
    // A unit square that faces the eye from 32 units away, and so spans 8 pixels. From
    // nearer, the rate is that of the closest point of a sphere round the face.
    let square = cage(with_scheme(shapes::grid(1, 1), Scheme::Bilinear));
    let camera = camera(vec3(0.5, 0.5, 32.0), vec3(0.5, 0.5, 0.0));
    for rate in [Rate::EdgePixels(1.0), Rate::Distance(256.0)] {
        let mesh = bench.capture(&square, TableOptions::default(), &at_rate(camera, rate));
        let segments = mesh.vertices.iter().filter(|vertex| vertex.ptex_uv[1] == 0.0).count() - 1;
        assert!((8..=9).contains(&segments), "{rate:?} gave {segments} segments");
    }
}

#[test]
fn uniform_rates_at_and_past_the_hardware_limit_are_right() {
    let mut bench = Bench::shared();
    for_all(pairs(pairs(EXACT, CURVED), [64, 150]), |((method, scheme), segments)| {
        let cage = solid(scheme);
        let mesh = bench.capture(&cage, levels(method, 9), &uniform(segments));
        assert_watertight(&mesh, &cage, "uniform");
        assert_covers(&mesh, &cage);
        assert_positions(mesh.vertices.iter().step_by(7), &Reference::new(&cage), ROUNDING);
        let reach = |[a, b, _]: [_; 3]| ((ptex_uv(a) - ptex_uv(b)).abs().max_element(), a);
        assert_within("a segment's reach", 2.0 / f64::from(segments), triangles(&mesh).map(reach));
    });
}

#[test]
fn tiles_join_on_the_polygons_of_the_tri_quad_pent_method() {
    let mut bench = Bench::shared();
    // A square pyramid's neighbour faces meet across the two domains.
    let points = vec![Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y, Vec3::Z];
    let faces: [&[u32]; 5] = [&[3, 2, 1, 0], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]];
    let pyramid = cage(shapes::polygons(points, &faces));
    for_all([64, 150], |segments| {
        let mesh = bench.capture(&pyramid, auto(Method::Pm), &uniform(segments));
        assert_watertight(&mesh, &pyramid, "pyramid");
        assert!(mesh.primitives().len() as u32 >= 6 * segments * segments);
    });
}

#[test]
fn running_out_of_tiles_is_coarser_and_still_watertight() {
    let mut bench = Bench::shared();
    for_all(pairs(pairs(EXACT, CURVED), [0, 3]), |((method, scheme), max_tiles)| {
        let (cage, mut extras) = (solid(scheme), Extras::default());
        extras.surface.max_tiles = max_tiles;
        let mut view = uniform(300);
        view.spacing = SPACINGS[max_tiles as usize % 2];
        let mesh = bench.capture_with(&cage, levels(method, 1), extras, &view);
        assert_watertight(&mesh, &cage, "out of tiles");
        assert_covers(&mesh, &cage);
        assert!(mesh.primitives().len() < cage.face_count() * 2 * 64 * 64 + 1);
    });
}

/// How far the points of one mesh are from those of the other, at most.
fn jump(from: &IndexedMesh, to: &IndexedMesh) -> f64 {
    let points = |mesh: &IndexedMesh| mesh.vertices.iter().map(position).collect::<Vec<_>>();
    let one_way = |from: &[DVec3], to: &[DVec3]| {
        let nearest =
            |a: &DVec3| to.iter().map(|b| a.distance_squared(*b)).fold(f64::MAX, f64::min);
        from.iter().map(nearest).fold(0.0, f64::max).sqrt()
    };
    let (from, to) = (points(from), points(to));
    one_way(&from, &to).max(one_way(&to, &from))
}

#[test]
fn fractional_spacing_moves_points_without_jumps() {
    // Segments are about 0.2 long here, and a step of the camera changes that by under 1%.
    const BOUND: f64 = 0.02;
    let mut bench = Bench::shared();
    let rates = [Rate::EdgePixels(12.0), Rate::ErrorPixels(1.0)];
    for_all(pairs(pairs(CURVED, rates), SPACINGS), |((scheme, rate), spacing)| {
        let tables = Tables::new(&solid(scheme), &levels(Method::Fas, 1)).unwrap();
        let mut model = bench.load(&tables, Extras::default());
        let capture = |step| {
            let eye = vec3(2.1, -3.3, 1.7) * 0.8 * 1.008f32.powi(step);
            let mut view = at_rate(camera(eye, Vec3::ZERO), rate);
            view.spacing = spacing;
            bench.capture_model(&mut model, &view)
        };
        let meshes: Vec<_> = (0..60).map(capture).collect();
        bench.unload(model);
        assert!(meshes[0].indices.len() > meshes[59].indices.len());
        let jumps = meshes.windows(2).map(|pair| jump(&pair[0], &pair[1])).zip(0..);
        if spacing == Spacing::Equal {
            assert!(worst(jumps).0 > BOUND);
        } else {
            assert_within("jump", BOUND, jumps);
        }
    });
}

#[test]
fn culling_does_not_change_the_picture() {
    let mut bench = Bench::shared();
    let heights = noise();
    let mut cases = pairs(methods_and_schemes(), [false]);
    cases.extend(pairs(pairs([Method::Quadtree], CURVED), [true]));
    for_all(cases, |((method, scheme), displaced)| {
        let cage = cage(Recipe { scheme, sharp: true, ..Recipe::default() }.cage(3));
        let map = displaced.then_some((&heights, TextureUse::Height));
        let tables = Tables::new(&cage, &levels(method, 2)).unwrap();
        let mut model = bench.load(&tables, Extras { map, ..Extras::default() });
        let mut view = uniform(6);
        view.displacement_midpoint = 0.0;
        view.displacement_scale = 0.5;
        bench.tessellate(&mut model, &view);
        let look = Look { shading: Shading::Normals, cull_mode: CullModeFlags::BACK };
        let (mut rng, mut covered) = (fastrand::Rng::with_seed(7), 0);
        let mut direction = || (vec3(rng.f32(), rng.f32(), rng.f32()) - 0.5).normalize();
        for turn in 0..12 {
            let mut draw = Draw::new(camera((1.2 + 0.2 * turn as f32) * direction(), direction()));
            let all = [Culling::None, Culling::Frustum, Culling::FrustumAndBackFaces];
            let [whole, in_view, facing] = all.map(|culling| {
                draw.culling = culling;
                bench.draw(&model, look, &draw)
            });
            assert!(in_view == whole, "the frustum culled too much in view {turn}");
            assert!(facing == whole, "a patch was wrongly taken to face away in view {turn}");
            covered += pixels(&whole).iter().filter(|&&pixel| pixel != BACKGROUND).count();
        }
        bench.unload(model);
        assert!(covered > 20_000, "only {covered} pixels were compared");
    });
}
