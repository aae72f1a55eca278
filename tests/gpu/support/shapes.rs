//! Cages small enough to check by hand. All wind counter-clockwise seen from outside, or from +Z.

use std::collections::BTreeSet;
use std::f32::consts::TAU;
use vk_subdiv::glam::{Vec3, vec3};
use vk_subdiv::{Cage, CageDesc, Crease, Scheme};

/// Checks a description that the test knows to be good.
pub fn cage(desc: CageDesc) -> Cage {
    Cage::new(desc).expect("the test's cage is valid")
}

pub fn polygons(points: Vec<Vec3>, faces: &[impl AsRef<[u32]>]) -> CageDesc {
    let sizes = faces.iter().map(|face| face.as_ref().len() as u32).collect();
    CageDesc::new(points, sizes, faces.iter().flat_map(|face| face.as_ref()).copied().collect())
}

pub fn faces(desc: &CageDesc) -> Vec<Vec<u32>> {
    let mut rest = desc.face_vertices.iter().copied();
    desc.face_sizes.iter().map(|&size| rest.by_ref().take(size as usize).collect()).collect()
}

/// A face's sides, each from its corner to the next.
pub fn sides(face: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    face.iter().zip(face.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Every edge once, lower vertex first.
pub fn edges(desc: &CageDesc) -> BTreeSet<[u32; 2]> {
    faces(desc).iter().flat_map(|face| sides(face)).map(|[a, b]| [a.min(b), a.max(b)]).collect()
}

pub fn with_scheme(mut desc: CageDesc, scheme: Scheme) -> CageDesc {
    desc.rules.scheme = scheme;
    desc
}

/// Sharpens the edges along a path of vertices.
pub fn with_crease(mut desc: CageDesc, path: &[u32], sharpness: f32) -> CageDesc {
    desc.creases.extend(path.windows(2).map(|e| Crease { vertices: [e[0], e[1]], sharpness }));
    desc
}

/// The cube ±1. Face 0 is vertices 0 to 3: (-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1).
/// Vertex 4 + k lies behind vertex k.
pub fn cube() -> CageDesc {
    let square = |z| [vec3(-1., -1., z), vec3(1., -1., z), vec3(1., 1., z), vec3(-1., 1., z)];
    let faces =
        [[0, 1, 2, 3], [7, 6, 5, 4], [1, 0, 4, 5], [2, 1, 5, 6], [3, 2, 6, 7], [0, 3, 7, 4]];
    polygons([square(1.0), square(-1.0)].concat(), &faces)
}

/// Four corners of the cube ±1, starting with (1, 1, 1).
pub fn tetrahedron() -> CageDesc {
    let points = vec![Vec3::ONE, vec3(1., -1., -1.), vec3(-1., 1., -1.), vec3(-1., -1., 1.)];
    polygons(points, &[[0, 1, 2], [0, 2, 3], [0, 3, 1], [1, 3, 2]])
}

/// On the unit sphere, with vertex 0 at +Z.
pub fn icosahedron() -> CageDesc {
    let z = 0.2f32.sqrt();
    let mut points = vec![Vec3::Z, Vec3::NEG_Z];
    points.extend((0..10).map(|k| on_circle(k, 10, 2.0 * z, if k % 2 == 0 { z } else { -z })));
    let belt = |k: u32| 2 + k % 10;
    let column = |k: u32| {
        let [a, b, c, d] = [k, k + 1, k + 2, k + 3].map(belt);
        [[0, a, c], [a, b, c], [c, b, d], [1, d, b]]
    };
    polygons(points, &(0..10).step_by(2).flat_map(column).collect::<Vec<_>>())
}

/// On the unit sphere: the icosahedron's dual.
pub fn dodecahedron() -> CageDesc {
    let dual = icosahedron();
    let triangles = faces(&dual);
    let centre = |face: &Vec<u32>| face.iter().map(|&v| dual.points[v as usize]).sum::<Vec3>();
    let points: Vec<_> = triangles.iter().map(|face| centre(face).normalize()).collect();
    let pentagon = |(vertex, axis): (u32, &Vec3)| {
        let mut face: Vec<u32> =
            (0..20).filter(|&k| triangles[k as usize].contains(&vertex)).collect();
        let x = axis.any_orthonormal_vector();
        let angle = |k: u32| points[k as usize].dot(axis.cross(x)).atan2(points[k as usize].dot(x));
        face.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
        face
    };
    let pentagons: Vec<_> = (0..).zip(&dual.points).map(pentagon).collect();
    polygons(points, &pentagons)
}

/// All regular: radii 1 and 0.4 about the Z axis.
pub fn torus(around: u32, across: u32) -> CageDesc {
    let point = |i, j| {
        let tube = on_circle(j, across, 0.4, 0.0);
        on_circle(i, around, 1.0 + tube.x, tube.y)
    };
    let points = (0..across).flat_map(|j| (0..around).map(move |i| point(i, j))).collect();
    polygons(points, &quads(around, across, |i, j| j % across * around + i % around))
}

/// Unit squares in the plane z = 0. Vertex j × (`columns` + 1) + i is at (i, j).
pub fn grid(columns: u32, rows: u32) -> CageDesc {
    let row = |j| (0..=columns).map(move |i| vec3(i as f32, j as f32, 0.0));
    polygons(
        (0..=rows).flat_map(row).collect(),
        &quads(columns, rows, |i, j| j * (columns + 1) + i),
    )
}

/// An open cap of `valence` quads round vertex 0, which is at (0, 0, 1).
pub fn pole(valence: u32) -> CageDesc {
    let count = 2 * valence;
    let rim =
        |k| if k % 2 == 0 { on_circle(k, count, 1., 0.5) } else { on_circle(k, count, 1.4, 0.) };
    let quad = |k: u32| [0, 1 + 2 * k, 2 + 2 * k, 1 + (2 * k + 2) % count];
    let points = [Vec3::Z].into_iter().chain((0..count).map(rim)).collect();
    polygons(points, &(0..valence).map(quad).collect::<Vec<_>>())
}

/// Closed: `valence` triangles round each of vertices 0 and 1, at ±Z.
pub fn bipyramid(valence: u32) -> CageDesc {
    let mut points = vec![Vec3::Z, Vec3::NEG_Z];
    points.extend((0..valence).map(|k| on_circle(k, valence, 1.0, 0.0)));
    let pair = |k| [[0, 2 + k, 2 + (k + 1) % valence], [1, 2 + (k + 1) % valence, 2 + k]];
    polygons(points, &(0..valence).flat_map(pair).collect::<Vec<_>>())
}

fn on_circle(step: u32, steps: u32, radius: f32, z: f32) -> Vec3 {
    let (sin, cos) = (TAU * step as f32 / steps as f32).sin_cos();
    vec3(radius * cos, radius * sin, z)
}

fn quads(columns: u32, rows: u32, vertex: impl Fn(u32, u32) -> u32) -> Vec<[u32; 4]> {
    let quad = |i, j| [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
    (0..rows * columns).map(|k| quad(k % columns, k / columns)).collect()
}

/// Moves every point a little, so that no symmetry hides a fault.
pub fn jittered(mut desc: CageDesc) -> CageDesc {
    let mut rng = fastrand::Rng::with_seed(1);
    for point in &mut desc.points {
        *point += 0.2 * (vec3(rng.f32(), rng.f32(), rng.f32()) - 0.5);
    }
    desc
}
