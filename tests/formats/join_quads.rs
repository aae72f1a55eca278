//! Joining triangle pairs back into quads.

use std::f32::consts::TAU;
use vk_subdiv::glam::{Vec2, Vec3, vec3};
use vk_subdiv::{Cage, CageDesc, Crease, FaceVarying};

const SIDE: u32 = 12;

/// A grid of quads around a torus, whose rings are turned against each other by `twist` cells.
fn torus(twist: f32) -> Cage {
    let cells = || (0..SIDE).flat_map(|ring| (0..SIDE).map(move |step| (ring, step)));
    let point = |(ring, step): (u32, u32)| {
        let around = TAU * ring as f32 / SIDE as f32;
        let tube = TAU * (step as f32 + twist * (ring % 2) as f32) / SIDE as f32;
        let radius = 2.0 + tube.cos();
        vec3(radius * around.cos(), tube.sin(), radius * around.sin())
    };
    let quad = |(ring, step): (u32, u32)| {
        [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(r, s)| (ring + r) % SIDE * SIDE + (step + s) % SIDE)
    };
    let sizes = vec![4; (SIDE * SIDE) as usize];
    Cage::new(CageDesc::new(cells().map(point).collect(), sizes, cells().flat_map(quad).collect()))
        .unwrap()
}

/// Cuts each quad along a random diagonal.
fn triangulated(cage: &Cage, shuffle: bool) -> Cage {
    let mut random = fastrand::Rng::with_seed(3);
    let halves = |quad: &[u32]| {
        let turn = random.usize(..4);
        [[0, 1, 2], [0, 2, 3]].map(|half| half.map(|corner| quad[(corner + turn) % 4]))
    };
    let mut triangles: Vec<_> = cage.faces().flat_map(halves).collect();
    if shuffle {
        random.shuffle(&mut triangles);
    }
    let sizes = vec![3; triangles.len()];
    Cage::new(CageDesc::new(cage.points().to_vec(), sizes, triangles.concat())).unwrap()
}

/// The faces, whatever their order and first corners.
fn face_set(cage: &Cage) -> Vec<Vec<u32>> {
    let from_least = |face: &[u32]| {
        let mut face = face.to_vec();
        let least = (0..face.len()).min_by_key(|&corner| face[corner]).unwrap();
        face.rotate_left(least);
        face
    };
    let mut faces: Vec<_> = cage.faces().map(from_least).collect();
    faces.sort();
    faces
}

#[test]
fn shuffled_triangles_are_paired_by_shape_and_sheared_ones_by_order() {
    for (twist, shuffle) in [(0.0, true), (0.2, true), (0.0, false), (0.9, false)] {
        let quads = torus(twist);
        let joined = triangulated(&quads, shuffle).join_triangle_pairs();
        assert_eq!(face_set(&joined), face_set(&quads), "twist {twist}, shuffled {shuffle}");
        assert_eq!(joined.points(), quads.points());
    }
}

/// A square cut along 0-2, and a triangle apart from it.
fn square() -> CageDesc {
    let points =
        vec![Vec3::ZERO, Vec3::X, vec3(1.0, 1.0, 0.0), Vec3::Y, Vec3::Z, Vec3::ONE, Vec3::NEG_Z];
    let mut desc = CageDesc::new(points, vec![3; 3], vec![0, 1, 2, 0, 2, 3, 4, 5, 6]);
    let indices = vec![7, 6, 5, 7, 5, 4, 0, 1, 2];
    desc.uvs = Some(FaceVarying { values: vec![Vec2::ZERO; 8], indices });
    desc
}

#[test]
fn tags_and_channels_follow_their_faces() {
    let mut desc = square();
    (desc.holes, desc.subsets) = (vec![2], vec![1, 1, 0]);
    desc.creases = vec![Crease { vertices: [1, 2], sharpness: 2.0 }];
    let joined = Cage::new(desc).unwrap().join_triangle_pairs();
    let desc = joined.desc();
    assert_eq!(desc.face_vertices, [0, 1, 2, 3, 4, 5, 6]);
    assert_eq!(desc.uvs.as_ref().unwrap().indices, [7, 6, 5, 4, 0, 1, 2]);
    assert_eq!((&desc.holes[..], &desc.subsets[..]), (&[1][..], &[1, 0][..]));
    assert_eq!(Cage::new(desc.clone()).unwrap(), joined);
}

#[test]
fn marked_diagonals_stay() {
    let marks: [fn(&mut CageDesc); 7] = [
        |desc| desc.uvs.as_mut().unwrap().indices[3] = 3,
        |desc| desc.subsets = vec![0, 1, 0],
        |desc| desc.holes = vec![1],
        |desc| desc.creases = vec![Crease { vertices: [0, 2], sharpness: 0.5 }],
        |desc| desc.creases = vec![Crease { vertices: [2, 0], sharpness: 0.5 }],
        |desc| desc.face_vertices[6..8].copy_from_slice(&[0, 2]),
        |desc| desc.face_vertices.swap(3, 4),
    ];
    for mark in marks {
        let mut desc = square();
        mark(&mut desc);
        let cage = Cage::new(desc).unwrap();
        assert_eq!(cage.join_triangle_pairs(), cage);
    }
}
