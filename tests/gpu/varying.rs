//! UVs and per-vertex attributes.

use crate::support::bench::{BACKGROUND, Bench, pixels};
use crate::support::cases::{SCHEMES, auto, for_all, levels, pairs};
use crate::support::measure::{assert_within, limit};
use crate::support::random::Recipe;
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, jittered, polygons, with_scheme};
use crate::support::views::{at_rate, camera, uniform};
use vk_subdiv::glam::{Vec2, Vec3, vec3};
use vk_subdiv::vulkan::{Rate, Shading};
use vk_subdiv::{
    BoundaryRule, CageDesc, CapturedVertex, Corner, FaceVarying, INFINITELY_SHARP, IndexedMesh,
    Method, Scheme, UvRule,
};

/// One texel of a 4096² map.
const TEXEL: f64 = 2.5e-4;

/// `uvs` is a cage whose limit surface is the expected UVs.
#[track_caller]
fn assert_uvs(mesh: &IndexedMesh, uvs: CageDesc) {
    let reference = Reference::new(&cage(uvs));
    let error = |vertex: &CapturedVertex| {
        let expected = limit(&reference, vertex).position.truncate();
        (expected.distance(Vec2::from(vertex.uv).as_dvec2()), *vertex)
    };
    assert_within("UV", TEXEL, mesh.vertices.iter().map(error));
}

#[test]
fn each_rule_holds_its_own_points_of_the_seams() {
    use UvRule::*;
    // A A | C C   with D in place of the top left A. Three charts meet at (2, 2), and A has a
    // A A | C C   concave corner at (1, 3).
    // A A | B B
    // A A | B B
    let chart = |face: usize| match (face % 4, face / 4) {
        (0, 3) => 3,
        (0 | 1, _) => 0,
        (_, 0 | 1) => 1,
        _ => 2,
    };
    let sheet = shapes::grid(4, 4);
    let indices: Vec<u32> = sheet
        .face_vertices
        .iter()
        .enumerate()
        .map(|(k, vertex)| 25 * chart(k / 4) + vertex)
        .collect();
    let mut cut = jittered(CageDesc::new(sheet.points.repeat(4), vec![4; 16], indices.clone()));
    cut.points.iter_mut().for_each(|point| *point *= 0.25);
    let values: Vec<_> = cut.points.iter().map(|point| point.truncate()).collect();
    let (junction, concave) = (2 * 5 + 2, 3 * 5 + 1);
    let faces_at = |point: u32| indices.iter().filter(|&&index| index == point).count();

    let mut bench = Bench::shared();
    let rules = [None, CornersOnly, CornersPlus1, CornersPlus2, Boundaries, All];
    for_all(pairs([Method::Quadtree, Method::Pm], rules), |(method, rule)| {
        let mut desc = sheet.clone();
        desc.uvs = Some(FaceVarying { values: values.clone(), indices: indices.clone() });
        desc.rules.uv = rule;
        let held = (0..100).filter(|&point| match rule {
            None | All => false,
            Boundaries => faces_at(point) < 4,
            _ if faces_at(point) == 1 => true,
            CornersPlus1 => point == junction,
            CornersPlus2 => point == junction || point == concave,
            _ => false,
        });
        let mut expected = cut.clone();
        expected.corners =
            held.map(|vertex| Corner { vertex, sharpness: INFINITELY_SHARP }).collect();
        if rule == All {
            expected.rules.scheme = Scheme::Bilinear;
        }
        assert_uvs(&bench.capture(&cage(desc), auto(method), &uniform(7)), expected);
    });
}

#[test]
fn seamless_uvs_follow_the_scheme_or_stay_linear() {
    let mut bench = Bench::shared();
    let mut cases = pairs([Method::Quadtree], SCHEMES);
    cases.extend([(Method::Fas, Scheme::Loop), (Method::Pm, Scheme::CatmullClark)]);
    for_all(pairs(cases, 0..8), |((method, scheme), seed)| {
        let mut desc = Recipe { scheme, open: true, sharp: true, ..Recipe::default() }.cage(seed);
        desc.rules.uv = [UvRule::None, UvRule::All][seed as usize % 2];
        let mut expected = desc.clone();
        expected.points.iter_mut().for_each(|point| *point = 0.2 * *point + 0.3);
        let values = expected.points.iter().map(|point| point.truncate()).collect();
        desc.uvs = Some(FaceVarying { values, indices: desc.face_vertices.clone() });
        if desc.rules.uv == UvRule::All {
            expected = linear(expected);
        }
        assert_uvs(&bench.capture(&cage(desc), levels(method, 2), &uniform(5)), expected);
    });
}

/// The polygons themselves, with the same Ptex faces.
fn linear(mut desc: CageDesc) -> CageDesc {
    if desc.rules.scheme != Scheme::Loop {
        return with_scheme(desc, Scheme::Bilinear);
    }
    let pin = |vertex| Corner { vertex, sharpness: INFINITELY_SHARP };
    desc.corners = (0..desc.points.len() as u32).map(pin).collect();
    let sharpen = |desc, edge: &[u32; 2]| shapes::with_crease(desc, edge, INFINITELY_SHARP);
    shapes::edges(&desc).iter().fold(desc, sharpen)
}

/// A capture has no attributes, so this compares pictures: the cage's, and that of its own
/// triangles with the reference's colours at their corners.
#[test]
fn colours_follow_the_surfaces_own_basis() {
    let mut bench = Bench::shared();
    let camera = camera(vec3(0.0, 0.0, 3.2), Vec3::ZERO);
    for_all(SCHEMES, |scheme| {
        let mut faces = shapes::faces(&shapes::pole(5));
        if scheme == Scheme::Loop {
            faces = faces.iter().flat_map(|q| [vec![q[0], q[1], q[3]], q[1..].to_vec()]).collect();
        }
        let points = shapes::pole(5).points.iter().map(|point| point.with_z(0.0)).collect();
        let mut desc = with_scheme(polygons(points, &faces), scheme);
        desc.rules.boundary = BoundaryRule::EdgeAndCorner;
        let mut rng = fastrand::Rng::with_seed(3);
        let colours: Vec<_> =
            desc.points.iter().map(|_| vec3(rng.f32(), rng.f32(), rng.f32())).collect();
        let (options, view) = (levels(Method::Quadtree, 4), at_rate(camera, Rate::Uniform(8)));
        let mesh = bench.capture(&cage(desc.clone()), options, &view);
        let reference = Reference::new(&cage(desc.clone())).with_points(&colours);
        desc.attributes = vec![colours.iter().map(|colour| colour.extend(1.0)).collect()];
        let picture = bench.render(&cage(desc), options, &view, Shading::Lit);

        let points = mesh.vertices.iter().map(|vertex| vertex.position.into()).collect();
        let mut flat =
            with_scheme(polygons(points, &mesh.primitives().collect::<Vec<_>>()), Scheme::Bilinear);
        let colour = |vertex| limit(&reference, vertex).position.as_vec3().extend(1.0);
        flat.attributes = vec![mesh.vertices.iter().map(colour).collect()];
        let expected =
            bench.render(&cage(flat), options, &at_rate(camera, Rate::Uniform(1)), Shading::Lit);

        let both = pixels(&picture).iter().zip(pixels(&expected));
        let both: Vec<_> = both.filter(|(a, b)| **a != BACKGROUND && **b != BACKGROUND).collect();
        let spread = both.iter().map(|(a, _)| a[0].abs_diff(both[0].0[0])).max();
        assert!(both.len() > 10_000 && spread > Some(30), "the picture shows too little");
        let difference =
            |(a, b): &(&[u8; 4], &[u8; 4])| (0..3).map(|k| a[k].abs_diff(b[k])).max().unwrap();
        assert_within("colour", 2.0, both.iter().map(|pair| (difference(pair).into(), pair)));
    });
}
