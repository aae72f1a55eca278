//! Explicit Bézier and B-spline patches.

use crate::support::bench::{Bench, Extras};
use crate::support::maps;
use crate::support::measure::{ROUNDING, assert_within, normal, position, ptex_uv, triangles};
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, jittered};
use crate::support::views::{at_rate, overview, uniform};
use crate::support::watertight::{assert_closed, position_bits};
use std::collections::HashSet;
use vk_subdiv::glam::{DVec3, Vec3, vec3};
use vk_subdiv::vulkan::{Rate, Tessellation, TextureUse};
use vk_subdiv::{IndexedMesh, Patches, PatchesDesc, SplineGrid, Tables};

fn capture(
    bench: &mut Bench,
    desc: &PatchesDesc,
    extras: Extras,
    view: &Tessellation,
) -> IndexedMesh {
    let tables = Tables::from_patches(&Patches::new(desc.clone()).unwrap()).unwrap();
    let mut model = bench.load(&tables, extras);
    let mesh = bench.capture_model(&mut model, view);
    bench.unload(model);
    mesh
}

fn index_of(points: &mut Vec<Vec3>, point: Vec3) -> u32 {
    points.iter().position(|&known| known == point).unwrap_or_else(|| {
        points.push(point);
        points.len() - 1
    }) as u32
}

/// The unit sphere as eight rational octants, each with side 2 collapsed to a pole.
fn sphere() -> PatchesDesc {
    // A quarter circle as a rational cubic: the cosine, the sine and the weight.
    let (reach, weight) = (2.0 - 2f32.sqrt(), (1.0 + 2f32.sqrt()) / 3.0);
    let arc =
        [vec3(1., 0., 1.), vec3(1., reach, weight), vec3(reach, 1., weight), vec3(0., 1., 1.)];
    let mut desc = PatchesDesc::default();
    for octant in 0..8 {
        let signs = Vec3::from([1, 2, 4].map(|bit| if octant & bit == 0 { 1.0 } else { -1.0 }));
        let mirrored = signs.element_product() < 0.0;
        desc.bicubics.push(std::array::from_fn(|slot| {
            let (u, v) = (arc[if mirrored { 3 - slot % 4 } else { slot % 4 }], arc[slot / 4]);
            index_of(&mut desc.points, signs * vec3(u.x * v.x, u.y * v.x, v.y))
        }));
        desc.weights.push(std::array::from_fn(|slot| arc[slot % 4].z * arc[slot / 4].z));
    }
    desc
}

#[test]
fn rational_octants_are_a_sphere_to_float_precision() {
    let mesh = capture(&mut Bench::shared(), &sphere(), Extras::default(), &uniform(13));
    assert_closed(&mesh, "sphere");
    let radii = mesh.vertices.iter().map(|it| (position(it).length() - 1.0, it));
    assert_within("radius", 3.0 * f64::from(f32::EPSILON), radii);
    // A pole's normal is taken a thousandth of the patch away.
    for (at_pole, bound) in [(false, ROUNDING), (true, 2e-3)] {
        let vertices = mesh.vertices.iter().filter(|it| (it.ptex_uv[1] == 1.0) == at_pole);
        assert_within("normal", bound, vertices.map(|it| (normal(it).distance(position(it)), it)));
    }
}

#[test]
fn rational_patches_keep_the_error_bound() {
    let view = at_rate(overview(), Rate::ErrorPixels(0.25));
    let mesh = capture(&mut Bench::shared(), &sphere(), Extras::default(), &view);
    assert_closed(&mesh, "sphere");
    let errors = triangles(&mesh).map(|corners| {
        let centre = corners.map(position).iter().sum::<DVec3>() / 3.0;
        let [a, b] = [centre, centre.normalize()]
            .map(|point| view.camera.view_projection.as_dmat4().project_point3(point).truncate());
        (((a - b) * view.camera.viewport.as_dvec2() / 2.0).length(), centre)
    });
    assert_within("pixels", 0.25, errors);
}

#[test]
fn a_collapsed_side_is_one_point_with_a_sound_normal_even_far_out_or_displaced() {
    let (mut bench, mut desc, noise) = (Bench::shared(), sphere(), maps::noise());
    desc.weights.clear();
    desc.points.iter_mut().for_each(|point| *point += vec3(700.0, -900.0, 0.0));
    let displaced = Extras { map: Some((&noise, TextureUse::Height)), ..Extras::default() };
    for extras in [Extras::default(), displaced] {
        let mesh = capture(&mut bench, &desc, extras, &uniform(7));
        assert_closed(&mesh, "ball");
        let poles = || mesh.vertices.iter().filter(|vertex| vertex.ptex_uv[1] == 1.0);
        assert_eq!(poles().map(position_bits).collect::<HashSet<_>>().len(), 2);
        if extras.map.is_none() {
            let errors = poles().map(|it| (normal(it).distance(position(it) * DVec3::Z), it));
            assert_within("a pole's normal", 3e-3, errors);
        }
    }
}

/// The polynomial with these rows of control points, at barycentric weights `l`.
fn de_casteljau(rows: Vec<Vec<DVec3>>, l: DVec3) -> DVec3 {
    let step = |pair: &[Vec<DVec3>]| {
        let point = |i: usize| l.x * pair[0][i] + l.y * pair[0][i + 1] + l.z * pair[1][i];
        (0..pair[1].len()).map(point).collect()
    };
    if rows.len() == 1 { rows[0][0] } else { de_casteljau(rows.windows(2).map(step).collect(), l) }
}

#[test]
fn triangles_are_their_polynomial_and_stitch_to_bicubics() {
    // A pyramid on a square, with every control point pushed out to an ellipsoid.
    let mut desc = PatchesDesc::default();
    let base = [vec3(3., 3., 0.), vec3(-3., 3., 0.), vec3(-3., -3., 0.), vec3(3., -3., 0.)];
    let mut index =
        |p: Vec3| index_of(&mut desc.points, (p - Vec3::Z).normalize() * vec3(1.0, 1.2, 0.9));
    for side in 0..4 {
        let (a, b, c) = (base[side], base[(side + 1) % 4], 3.0 * Vec3::Z);
        let lattice = (0..4).flat_map(|j| (0..4 - j).map(move |i| (i as f32, j as f32)));
        let net: Vec<_> =
            lattice.map(|(i, j)| index(a + (i * (b - a) + j * (c - a)) / 3.0)).collect();
        desc.triangles.push(net.try_into().unwrap());
    }
    let step = |k: usize| 2.0 * k as f32 - 3.0;
    desc.bicubics.push(std::array::from_fn(|k| index(vec3(step(k / 4), step(k % 4), 0.0))));

    let view = at_rate(overview(), Rate::EdgePixels(7.0));
    let mesh = capture(&mut Bench::shared(), &desc, Extras::default(), &view);
    assert_closed(&mesh, "pyramid");
    let errors = mesh.vertices.iter().filter(|vertex| vertex.face > 0).map(|vertex| {
        let net =
            desc.triangles[vertex.face as usize - 1].map(|i| desc.points[i as usize].as_dvec3());
        let rows = [0..4, 4..7, 7..9, 9..10].map(|row| net[row].to_vec()).to_vec();
        let at = |u: f64, v: f64| de_casteljau(rows.clone(), DVec3::new(1.0 - u - v, u, v));
        let ([u, v], h) = (ptex_uv(vertex).to_array(), 1e-5);
        let n = (at(u + h, v) - at(u - h, v)).cross(at(u, v + h) - at(u, v - h)).normalize();
        (at(u, v).distance(position(vertex)).max(n.distance(normal(vertex))), vertex)
    });
    assert_within("point", ROUNDING, errors);
}

#[test]
fn grids_are_the_regular_limit_surface_and_close_by_index() {
    let torus = jittered(shapes::torus(6, 4));
    let reference = Reference::new(&cage(torus.clone()));
    let mut desc = PatchesDesc::new(torus.points);
    // Two rings of 6 × 2 patches. The second is turned half round, so it starts at the last face.
    let ring = |first: u32| (0..45).map(move |k| (first + k / 9 + 3) % 4 * 6 + (k % 9 + 5) % 6);
    desc.grids = [ring(0).collect(), ring(2).rev().collect()]
        .map(|points| SplineGrid::new(9, points))
        .to_vec();
    let view = at_rate(overview(), Rate::EdgePixels(7.0));
    let mesh = capture(&mut Bench::shared(), &desc, Extras::default(), &view);
    assert_closed(&mesh, "torus");
    let errors = mesh.vertices.iter().map(|vertex| {
        let (ptex, uv) = (vertex.ptex_face as usize, ptex_uv(vertex));
        assert_eq!(vertex.face as usize, ptex / 12);
        let (ptex, uv) = if ptex < 12 { (ptex, uv) } else { (35 - ptex, 1.0 - uv) };
        (reference.at(ptex, uv.x, uv.y).position.distance(position(vertex)), vertex)
    });
    assert_within("position", ROUNDING, errors);
}

#[test]
fn faults_are_named() {
    let refusal = |spoil: fn(&mut PatchesDesc)| {
        let mut desc = sphere();
        spoil(&mut desc);
        Patches::new(desc).unwrap_err().to_string()
    };
    let cases: [(fn(&mut PatchesDesc), _); 8] = [
        (|desc| desc.bicubics.clear(), "no faces"),
        (|desc| desc.points[3].x = f32::NAN, "point 3 is not"),
        (|desc| desc.bicubics[2][5] = 999, "bicubic 2 refers to point 999"),
        (|desc| desc.triangles.push([999; 10]), "triangle 0 refers to point 999"),
        (|desc| desc.weights.truncate(7), "7 lists of weights, but 8"),
        (|desc| desc.weights[4][5] = 0.0, "a weight of bicubic 4"),
        (|desc| desc.weights[0][1] = 2.0, "bicubic 4 gives point 1 another weight"),
        (|desc| desc.grids.push(SplineGrid::new(0, vec![0; 16])), "grid 0 has 16"),
    ];
    for (spoil, expected) in cases {
        assert!(refusal(spoil).contains(expected), "{}", refusal(spoil));
    }
}
