//! Under an error bound, density varies inside a face, and a view that the tables miss says so.

use crate::support::bench::{Bench, Extras, with_own_context};
use crate::support::cases::{SPACINGS, auto, for_all, levels, methods_and_schemes, pairs};
use crate::support::measure::{assert_within, position, ptex_uv, worst};
use crate::support::pixels::{assert_within_half_a_pixel, pixel_errors};
use crate::support::random::Recipe;
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, with_crease, with_scheme};
use crate::support::views::{at_rate, camera, overview, uniform};
use crate::support::watertight::assert_watertight;
use vk_subdiv::glam::{DVec3, Mat4, Vec3, Vec4Swizzles, vec3};
use vk_subdiv::vulkan::{Camera, ContextDesc, Instance, Points, Pose, Rate, Spacing, Tessellation};
use vk_subdiv::{Cage, IndexedMesh, Method, Scheme, TableOptions, Tables};

const CURVED: [Scheme; 2] = [Scheme::CatmullClark, Scheme::Loop];

fn creased_cube(sharpness: f32) -> Cage {
    let sharpen = |desc, edge: &[u32; 2]| with_crease(desc, edge, sharpness);
    cage(shapes::edges(&shapes::cube()).iter().fold(shapes::cube(), sharpen))
}

#[test]
fn default_options_keep_the_bound_on_random_cages_in_random_poses() {
    let mut bench = Bench::shared();
    for_all(pairs(CURVED, 0..12), |(scheme, seed)| {
        let recipe = Recipe { uvs: false, ..Recipe::everything(scheme) };
        let rest = cage(recipe.cage(seed));
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut desc = rest.desc().clone();
        desc.points
            .iter_mut()
            .for_each(|p| *p += 0.6 * (vec3(rng.f32(), rng.f32(), rng.f32()) - 0.5));
        let posed = cage(desc);
        let centre = posed.points().iter().sum::<Vec3>() / posed.points().len() as f32;
        let view = Tessellation::new(camera(centre + vec3(2.1, -3.3, 1.7), centre));
        let mut model =
            bench.load(&Tables::new(&rest, &TableOptions::default()).unwrap(), Extras::default());
        bench.pose(&mut model, &Pose::new(Points::Slice(posed.points())));
        let mesh = bench.capture_model(&mut model, &view);
        let shortfall = bench.shortfall(&model);
        bench.unload(model);
        assert_eq!(shortfall, None);
        assert_within_half_a_pixel(&mesh, &posed, view.camera);
    });
}

#[test]
fn poles_and_creases_take_a_small_part_of_an_even_grids_triangles() {
    let mut bench = Bench::shared();
    // At this bound, a Catmull-Clark pole of valence 24 would need more than ten levels.
    let pole = |scheme, valence| cage(with_scheme(shapes::bipyramid(valence), scheme));
    let cages = [
        pole(Scheme::CatmullClark, 12),
        pole(Scheme::Loop, 24),
        creased_cube(4.0),
        creased_cube(5.5),
    ];
    for_all(0..cages.len(), |which| {
        let (cage, view) = (&cages[which], at_rate(overview(), Rate::ErrorPixels(0.1)));
        let graded = bench.capture(cage, levels(Method::Quadtree, 10), &view);
        assert_within("pixel error", 0.11, pixel_errors(&graded, cage, view.camera));
        // An even grid with twice the triangles is still well short of the bound.
        let at_two =
            bench.capture(cage, levels(Method::Quadtree, 10), &uniform(2)).primitives().len();
        let segments = (8 * graded.primitives().len() / at_two).isqrt() as u32;
        let even = bench.capture(cage, levels(Method::Quadtree, 10), &uniform(segments));
        let (error, _) = worst(pixel_errors(&even, cage, view.camera));
        assert!(error > 0.15, "{segments} even segments are within {error}");
    });
}

#[test]
fn every_method_is_watertight_when_graded_whole_or_in_tiles() {
    let mut bench = Bench::shared();
    for_all(methods_and_schemes(), |(method, scheme)| {
        let cage = cage(Recipe::everything(scheme).cage(5));
        for (pixels, spacing) in [0.5, 0.01, 0.2].into_iter().zip(SPACINGS) {
            let mut view = at_rate(overview(), Rate::ErrorPixels(pixels));
            view.spacing = spacing;
            assert_watertight(&bench.capture(&cage, levels(method, 1), &view), &cage, "graded");
        }
    });
}

#[test]
fn instances_near_and_far_each_keep_the_bound() {
    let mut bench = Bench::shared();
    for_all(pairs(CURVED, SPACINGS), |(scheme, spacing)| {
        let rest = cage(Recipe { scheme, open: true, sharp: true, ..Recipe::default() }.cage(1));
        let mut extras = Extras::default();
        extras.surface.max_instances = 2;
        let mut model = bench.load(&Tables::new(&rest, &TableOptions::default()).unwrap(), extras);
        for scale in [1.0, 0.2, 0.03] {
            // Two in one place, so that both are measured against one surface.
            let transform = Mat4::from_scale(scale * vec3(1.0, 0.7, 1.2));
            let instances = [Instance::new(transform); 2];
            let mut view = Tessellation::new(overview());
            (view.instances, view.spacing) = (&instances, spacing);
            let mesh = bench.capture_model(&mut model, &view);
            let mut desc = rest.desc().clone();
            desc.points.iter_mut().for_each(|point| *point = transform.transform_point3(*point));
            assert_within("pixel error", 0.55, pixel_errors(&mesh, &cage(desc), view.camera));
        }
        bench.unload(model);
    });
}

#[test]
fn shallow_tables_report_the_levels_that_they_miss() {
    let mut bench = Bench::shared();
    for_all(
        pairs(pairs([Method::Quadtree, Method::Fas], CURVED), [1, 2]),
        |((method, scheme), instances)| {
            let (cage, mut extras) =
                (cage(with_scheme(shapes::bipyramid(7), scheme)), Extras::default());
            extras.surface.max_instances = instances;
            let places = vec![Instance::IDENTITY; instances as usize];
            let mut view = Tessellation::new(overview());
            view.instances = &places;
            let mut depth = 1;
            let mesh = loop {
                let mut model =
                    bench.load(&Tables::new(&cage, &levels(method, depth)).unwrap(), extras);
                let mesh = bench.capture_model(&mut model, &view);
                let shortfall = bench.shortfall(&model);
                bench.unload(model);
                let Some(shortfall) = shortfall else { break mesh };
                assert!(shortfall.levels_missing > 0 && !shortfall.out_of_levels, "{shortfall:?}");
                depth += shortfall.levels_missing;
            };
            assert!(depth > 1, "one level was taken to be enough");
            assert_within("pixel error", 0.55, pixel_errors(&mesh, &cage, view.camera));
        },
    );
}

#[test]
fn a_pole_past_the_deepest_level_is_reported_and_an_approximation_is_not() {
    let mut bench = Bench::shared();
    let view = at_rate(overview(), Rate::ErrorPixels(0.02));
    let [exact, approximate] = [levels(Method::Quadtree, 10), auto(Method::Acc)].map(|options| {
        let tables = Tables::new(&cage(shapes::pole(32)), &options).unwrap();
        let mut model = bench.load(&tables, Extras::default());
        bench.tessellate(&mut model, &view);
        let shortfall = bench.shortfall(&model);
        bench.unload(model);
        shortfall.map(|it| (it.out_of_levels, it.levels_missing))
    });
    assert_eq!((exact, approximate), (Some((true, 0)), None));
}

#[test]
fn the_eye_may_lie_between_the_cage_and_the_surface() {
    let (mut bench, cube) = (Bench::shared(), cage(shapes::cube()));
    for_all([0.7, 0.56], |reach| {
        let view = Tessellation::new(camera(Vec3::splat(reach), Vec3::ZERO));
        let mesh = bench.capture(&cube, TableOptions::default(), &view);
        assert_within_half_a_pixel(&mesh, &cube, view.camera);
    });
}

/// Along such a crease the surface is straight, and then bends ever more towards each vertex.
#[test]
fn a_crease_whose_sharpness_changes_at_every_vertex_keeps_the_bound() {
    let mut bench = Bench::shared();
    let mut folded = shapes::grid(4, 2);
    for point in &mut folded.points {
        *point = vec3(0.6 * point.x - 1.2, point.y.min(1.0) - 1.0, (1.0 - point.y).min(0.0));
    }
    let sharpen = |desc, k: u32| with_crease(desc, &[5 + k, 6 + k], (2 + k) as f32);
    let cage = cage((0..4).fold(folded, sharpen));
    for_all(0..24u8, |step| {
        let bound = 0.05 + 0.005 * f32::from(step);
        let camera = camera(vec3(-1.7, -0.17, 0.17), vec3(0.0, -0.5, -0.5));
        let view = at_rate(camera, Rate::ErrorPixels(bound));
        let mesh = bench.capture(&cage, levels(Method::Quadtree, 10), &view);
        assert_within("pixel error", 1.1 * f64::from(bound), pixel_errors(&mesh, &cage, camera));
    });
}

/// Near the eye a face takes tiles, and its grid is far denser than its distant sides.
#[test]
fn sparse_sides_are_stitched_to_dense_tiles_within_the_bound() {
    let mut bench = Bench::shared();
    let cube = cage(with_crease(shapes::jittered(shapes::cube()), &[0, 1], 2.0));
    let reference = Reference::new(&cube);
    for_all(0..80, |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let point = reference.at(random.usize(..6), random.f64(), random.f64());
        let (foot, up) = (point.position.as_vec3(), point.normal.unwrap().as_vec3());
        let camera = camera(foot + 0.02 * up, foot - 0.4 * up + up.any_orthonormal_vector());
        let view = at_rate(camera, Rate::ErrorPixels(1.0));
        let mesh = bench.capture(&cube, TableOptions::default(), &view);
        assert_within("pixel error", 1.1, pixel_errors(&mesh, &cube, camera));
    });
}

#[test]
fn the_host_sets_a_floor_for_what_is_out_of_view() {
    let (mut bench, cube) = (Bench::shared(), cage(shapes::cube()));
    for_all(pairs([Rate::ErrorPixels(0.5), Rate::EdgePixels(500.0)], [0, 1]), |(rate, more)| {
        let mut extras = Extras::default();
        extras.surface.max_instances = 1 + more;
        let places = vec![Instance::IDENTITY; 1 + more as usize];
        let mut segments = |target: Vec3, floor: f32| {
            let mut view = at_rate(camera(40.0 * Vec3::X, target), rate);
            (view.unseen_segments, view.instances) = (floor, &places);
            let mesh = bench.capture_with(&cube, TableOptions::default(), extras, &view);
            mesh.vertices
                .iter()
                .filter(|vertex| vertex.face == 0 && ptex_uv(vertex).y == 0.0)
                .count()
                - 1
        };
        let (away, at) = (80.0 * Vec3::X, Vec3::ZERO);
        assert_eq!([segments(away, 0.0), segments(away, 11.9)], [1, 12]);
        assert_eq!(segments(at, 11.9), segments(at, 0.0));
    });
}

/// The most pixels between a point of one mesh and the nearest of the other.
fn jump(from: &IndexedMesh, to: &IndexedMesh, camera: Camera) -> f64 {
    let on_screen = |mesh: &IndexedMesh| {
        let place = |vertex| {
            let clip = camera.view_projection.as_dmat4() * position(vertex).extend(1.0);
            // Faces lie far apart along z, so a point is matched within its own.
            (clip.xy() / clip.w * camera.viewport.as_dvec2() / 2.0)
                .extend(1e3 * f64::from(vertex.face))
        };
        let mut points: Vec<_> = mesh.vertices.iter().map(place).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points
    };
    let one_way = |from: &[DVec3], to: &[DVec3]| {
        let nearest = |point: &DVec3| {
            let near = &to[to.partition_point(|other| other.x < point.x - 2.0)..];
            let near = near.iter().take_while(|other| other.x < point.x + 2.0);
            near.map(|other| other.distance(*point)).fold(2.0, f64::min)
        };
        from.iter().map(nearest).fold(0.0, f64::max)
    };
    let (from, to) = (on_screen(from), on_screen(to));
    one_way(&from, &to).max(one_way(&to, &from))
}

#[test]
fn in_a_slow_dolly_with_fractional_spacing_no_point_jumps_by_the_bound() {
    let mut bench = Bench::shared();
    let crease = with_crease(shapes::jittered(shapes::cube()), &[0, 1], 3.0);
    let cages = [cage(crease), cage(with_scheme(shapes::tetrahedron(), Scheme::Loop))];
    for_all(pairs(0..cages.len(), SPACINGS), |(which, spacing)| {
        let tables = Tables::new(&cages[which], &TableOptions::default()).unwrap();
        let mut model = bench.load(&tables, Extras::default());
        let mut capture = |step| {
            let mut view = Tessellation::new(camera(
                vec3(2.1, -3.3, 1.7) * 0.5 * 1.002f32.powi(step),
                Vec3::ZERO,
            ));
            view.spacing = spacing;
            (bench.capture_model(&mut model, &view), view.camera)
        };
        let frames: Vec<_> = (0..150).map(&mut capture).collect();
        bench.unload(model);
        assert!(frames[0].0.indices.len() > frames[149].0.indices.len());
        let jumps = frames.windows(2).map(|pair| jump(&pair[0].0, &pair[1].0, pair[1].1)).zip(0..);
        match spacing {
            Spacing::Equal => assert!(worst(jumps).0 > 1.0),
            _ => assert_within("jump", 0.5, jumps),
        }
    });
}

#[test]
fn fractional_spacing_holds_inside_tiles() {
    let mut bench = Bench::shared();
    let square = cage(with_scheme(shapes::grid(1, 1), Scheme::Bilinear));
    let camera = camera(vec3(0.5, 0.5, 1.0), vec3(0.5, 0.5, 0.0));
    // Across the change from one patch to four tiles, and across a change of count within them.
    for segments in [64.0, 66.0] {
        let [fewer, more] = [-0.02, 0.02].map(|step| {
            let mut view = at_rate(camera, Rate::Distance(segments + step));
            view.spacing = Spacing::FractionalEven;
            bench.capture(&square, TableOptions::default(), &view)
        });
        assert!(fewer.vertices.len() < more.vertices.len());
        // A segment is 4 pixels long.
        assert!(jump(&fewer, &more, camera) < 0.2);
    }
}

#[test]
fn tiles_are_the_same_without_indirect_draws() {
    // A pentagon's patch has five corners and a triangle's three, so each needs its own draw.
    let cages = [cage(shapes::dodecahedron()), cage(shapes::tetrahedron())];
    let count = |bench: &mut Bench| {
        cages.each_ref().map(|cage| {
            let mesh = bench.capture(cage, auto(Method::Pm), &uniform(66));
            assert_watertight(&mesh, cage, "tiles");
            mesh.primitives().len()
        })
    };
    let indirect = count(&mut Bench::shared());
    let mut desc = ContextDesc::default();
    desc.pretence.costly_indirect_tessellation = true;
    with_own_context(desc, |bench| assert_eq!(count(bench), indirect));
}
