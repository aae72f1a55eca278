//! Imperfect cages draw, and the tables say what was wrong.

use crate::support::bench::{Bench, Extras};
use crate::support::cases::{auto, for_all, levels, methods_and_schemes, pairs};
use crate::support::measure::{assert_within, normal, position};
use crate::support::shapes::{self, cage, jittered, polygons, with_scheme};
use crate::support::views::{at_rate, overview, uniform};
use crate::support::watertight::assert_watertight;
use vk_subdiv::glam::{Mat4, Vec3};
use vk_subdiv::vulkan::{Camera, Rate};
use vk_subdiv::{Cage, CageDesc, Scheme, Tables};

fn solid(scheme: Scheme) -> CageDesc {
    let desc = if scheme == Scheme::Loop { shapes::icosahedron() } else { shapes::cube() };
    with_scheme(jittered(desc), scheme)
}

#[derive(Clone, Copy, Debug)]
enum Flaw {
    RepeatedVertex,
    RevisitedVertex,
    DuplicateFace,
    FlippedFace,
    ZeroAreaFace,
    FaceOfOneVertex,
    UnusedVertex,
}

impl Flaw {
    fn cage(self, scheme: Scheme) -> Cage {
        let whole = solid(scheme);
        let (mut faces, mut points) = (shapes::faces(&whole), whole.points);
        let first = faces[0].clone();
        match self {
            Self::RepeatedVertex if scheme == Scheme::Loop => faces[0][1] = first[0],
            Self::RepeatedVertex => faces[0].insert(0, first[0]),
            Self::RevisitedVertex => faces[0][2] = first[0],
            Self::DuplicateFace => faces.push(first),
            Self::FlippedFace => faces[0].reverse(),
            Self::ZeroAreaFace => {
                first.iter().for_each(|&vertex| points[vertex as usize] = Vec3::Z)
            }
            Self::FaceOfOneVertex => faces.push(vec![first[0]; 3]),
            Self::UnusedVertex => points.push(Vec3::ONE),
        }
        cage(with_scheme(polygons(points, &faces), scheme))
    }

    fn note(self) -> &'static str {
        match self {
            Self::RepeatedVertex | Self::FaceOfOneVertex => "from a vertex to itself",
            Self::RevisitedVertex => "made sharp",
            Self::DuplicateFace => "repeat another",
            Self::FlippedFace => "opposite winding",
            Self::ZeroAreaFace => "no area",
            Self::UnusedVertex => "in no face",
        }
    }
}

#[test]
fn flawed_cages_are_finite_watertight_and_reported() {
    use Flaw::*;
    let mut bench = Bench::shared();
    let flaws = [
        RepeatedVertex,
        RevisitedVertex,
        DuplicateFace,
        FlippedFace,
        ZeroAreaFace,
        FaceOfOneVertex,
        UnusedVertex,
    ];
    for_all(pairs(methods_and_schemes(), flaws), |((method, scheme), flaw)| {
        let cage = flaw.cage(scheme);
        let tables = Tables::new(&cage, &auto(method)).unwrap();
        let notes = &tables.stats().notes;
        assert!(notes.iter().any(|note| note.contains(flaw.note())), "{notes:?}");
        let mut model = bench.load(&tables, Extras::default());
        for rate in [Rate::Uniform(5), Rate::ErrorPixels(0.5), Rate::EdgePixels(15.0)] {
            let mesh = bench.capture_model(&mut model, &at_rate(overview(), rate));
            assert_watertight(&mesh, &cage, &format!("{rate:?}"));
        }
        bench.unload(model);
    });
}

#[test]
fn tiny_and_huge_cages_give_the_same_shape_and_triangles() {
    let mut bench = Bench::shared();
    for_all(pairs(methods_and_schemes(), [-50, -20, 20, 55]), |((method, scheme), exponent)| {
        let mut capture = |scale: f32, rate| {
            let mut desc = solid(scheme);
            desc.points.iter_mut().for_each(|point| *point *= scale);
            let (cage, unit) = (cage(desc), overview());
            let matrix = unit.view_projection * Mat4::from_scale(Vec3::splat(1.0 / scale));
            let camera = Camera::new(matrix, unit.viewport.x, unit.viewport.y);
            let mesh = bench.capture(&cage, auto(method), &at_rate(camera, rate));
            assert_watertight(&mesh, &cage, "scaled");
            mesh
        };
        let scale = 2f32.powi(exponent);
        let [unit, scaled] = [1.0, scale].map(|scale| capture(scale, Rate::Uniform(3)));
        assert_eq!(unit.indices, scaled.indices);
        let errors = unit.vertices.iter().zip(&scaled.vertices).map(|(a, b)| {
            let moved = position(a).distance(position(b) / f64::from(scale));
            (moved + normal(a).distance(normal(b)), b)
        });
        assert_within("position and normal", 1e-4, errors);

        let [unit, scaled] =
            [1.0, scale].map(|scale| capture(scale, Rate::ErrorPixels(0.5)).indices.len());
        assert!(unit.abs_diff(scaled) <= unit / 20, "{unit} indices became {scaled}");
    });
}

#[test]
fn a_cage_far_from_the_origin_is_watertight() {
    let mut bench = Bench::shared();
    for_all(pairs(methods_and_schemes(), [1e3, 1e5]), |((method, scheme), distance)| {
        let offset = Vec3::new(1.0, -0.7, 0.3) * distance;
        let mut desc = solid(scheme);
        desc.points.iter_mut().for_each(|point| *point += offset);
        let cage = cage(desc);
        let mut near = overview();
        near.view_projection *= Mat4::from_translation(-offset);
        for view in [uniform(5), at_rate(near, Rate::ErrorPixels(2.0))] {
            let mesh = bench.capture(&cage, levels(method, 3), &view);
            assert_watertight(&mesh, &cage, &format!("{:?}", view.rate));
            let radius = |vertex| (position(vertex).distance(offset.as_dvec3()), vertex);
            assert_within("distance from the centre", 2.0, mesh.vertices.iter().map(radius));
        }
    });
}
