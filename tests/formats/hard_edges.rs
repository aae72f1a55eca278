//! Which edges and corners `Cage::with_hard_edges` keeps.

use std::f32::consts::TAU;
use vk_subdiv::glam::{Vec2, Vec3};
use vk_subdiv::{Cage, CageDesc, Crease, FaceVarying, HardEdges};

/// Faces, with a normal for each corner from its point and the face's own normal.
fn shaded(points: Vec<Vec3>, faces: &[Vec<u32>], normal: impl Fn(Vec3, Vec3) -> Vec3) -> Cage {
    let mut values = Vec::new();
    for face in faces {
        let [a, b, c] = [0, 1, 2].map(|corner| points[face[corner] as usize]);
        let own = (b - a).cross(c - a).normalize();
        values.extend(face.iter().map(|&vertex| normal(points[vertex as usize], own)));
    }
    let sizes = faces.iter().map(|face| face.len() as u32).collect();
    let mut desc = CageDesc::new(points, sizes, faces.concat());
    desc.normals = Some(FaceVarying { indices: (0..values.len() as u32).collect(), values });
    Cage::new(desc).unwrap()
}

fn circle(sides: u32, z: f32) -> impl Iterator<Item = Vec3> {
    (0..sides).map(move |k| Vec2::from_angle(TAU * k as f32 / sides as f32).extend(z))
}

/// Along Z, with flat lids and smoothly shaded walls.
fn cylinder(n: u32) -> Cage {
    let mut faces: Vec<_> = (0..n).map(|k| vec![k, (k + 1) % n, n + (k + 1) % n, n + k]).collect();
    faces.extend([(0..n).rev().collect(), (n..2 * n).collect()]);
    let normal = |point: Vec3, own: Vec3| if own.z.abs() > 0.5 { own } else { point.with_z(0.0) };
    shaded(circle(n, 0.0).chain(circle(n, 1.0)).collect(), &faces, normal)
}

/// The numbers of creases and of corners.
fn tags(cage: &Cage, which: HardEdges) -> [usize; 2] {
    let desc = cage.with_hard_edges(which).into_desc();
    let checked = Cage::new(desc).unwrap();
    [checked.desc().creases.len(), checked.desc().corners.len()]
}

#[test]
fn a_cylinders_rims_are_round_unless_it_is_square() {
    assert_eq!(tags(&cylinder(6), HardEdges::Normals), [12, 0]);
    assert_eq!(tags(&cylinder(4), HardEdges::Normals), [8, 8]);
    assert_eq!(tags(&cylinder(6), HardEdges::None), [0, 0]);
}

#[test]
fn an_angle_goes_by_the_faces_and_must_be_passed() {
    let limits = [30.0, 60.0, 90.0].map(HardEdges::Degrees);
    assert_eq!(limits.map(|limit| tags(&cylinder(6), limit)), [[18, 0], [12, 0], [0, 0]]);
}

#[test]
fn a_flat_sheet_keeps_its_corners_and_a_disc_stays_round() {
    let sheet = |n| shaded(circle(n, 0.0).collect(), &[(0..n).collect()], |_, own| own);
    let found = [4, 8, 16].map(|sides| tags(&sheet(sides), HardEdges::Normals));
    assert_eq!(found, [[0, 4], [0, 8], [0, 0]]);
}

#[test]
fn a_cones_tip_is_a_corner_without_creases() {
    let faces: Vec<_> = (0..12).map(|k| vec![k, (k + 1) % 12, 12]).collect();
    let normal = |point: Vec3, own| if point.z > 0.0 { own } else { point + Vec3::Z };
    let cone = shaded(circle(12, 0.0).chain([Vec3::Z]).collect(), &faces, normal);
    let desc = cone.with_hard_edges(HardEdges::Normals).into_desc();
    assert_eq!((desc.creases.len(), desc.corners.len(), desc.corners[0].vertex), (0, 1, 12));
}

#[test]
fn other_tags_stay_and_a_hard_edge_is_tagged_once() {
    let mut cage = cylinder(6);
    let (wall, rim) = ([0, 6], [1, 0]);
    for vertices in [wall, rim] {
        cage.set_crease(Crease { vertices, sharpness: 2.0 }).unwrap();
    }
    let creases = cage.with_hard_edges(HardEdges::Normals).into_desc().creases;
    let soft: Vec<_> =
        creases.iter().filter(|it| it.sharpness == 2.0).map(|it| it.vertices).collect();
    assert_eq!((creases.len(), soft), (13, vec![wall]));
}
