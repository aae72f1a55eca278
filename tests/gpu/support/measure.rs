//! How far a captured mesh is from what it should be.

use super::reference::{LimitPoint, Reference};
use super::shapes::sides;
use super::watertight::position_bits;
use std::collections::HashMap;
use std::fmt::Debug;
use vk_subdiv::glam::{DVec2, DVec3, Vec2, Vec3};
use vk_subdiv::{Cage, CapturedVertex, IndexedMesh, Scheme};

/// Single-precision rounding in a cage a few units across.
pub const ROUNDING: f64 = 1e-5;

pub fn position(vertex: &CapturedVertex) -> DVec3 {
    Vec3::from(vertex.position).as_dvec3()
}

pub fn normal(vertex: &CapturedVertex) -> DVec3 {
    Vec3::from(vertex.normal).as_dvec3()
}

pub fn ptex_uv(vertex: &CapturedVertex) -> DVec2 {
    Vec2::from(vertex.ptex_uv).as_dvec2()
}

/// The reference at a vertex's Ptex coordinates.
pub fn limit(reference: &Reference, vertex: &CapturedVertex) -> LimitPoint {
    reference.at(vertex.ptex_face as usize, ptex_uv(vertex).x, ptex_uv(vertex).y)
}

pub fn triangles(mesh: &IndexedMesh) -> impl Iterator<Item = [&CapturedVertex; 3]> {
    mesh.primitives().map(|corners| [0, 1, 2].map(|k| &mesh.vertices[corners[k] as usize]))
}

/// The largest of some errors, and its place. A NaN is the largest, and there must be an error.
#[track_caller]
pub fn worst<T>(errors: impl IntoIterator<Item = (f64, T)>) -> (f64, T) {
    let largest = errors.into_iter().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    largest.expect("something was measured")
}

#[track_caller]
pub fn assert_within<T: Debug>(what: &str, bound: f64, errors: impl IntoIterator<Item = (f64, T)>) {
    let (error, place) = worst(errors);
    assert!(error.abs() <= bound, "{what}: {error:.3e} is more than {bound:.3e}, at {place:?}");
}

#[track_caller]
pub fn assert_positions<'a>(
    vertices: impl IntoIterator<Item = &'a CapturedVertex>,
    reference: &Reference,
    bound: f64,
) {
    let error = |vertex| (limit(reference, vertex).position.distance(position(vertex)), vertex);
    assert_within("position", bound, vertices.into_iter().map(error));
}

/// Wherever the reference has a normal. `bound` is in radians.
#[track_caller]
pub fn assert_normals<'a>(
    vertices: impl IntoIterator<Item = &'a CapturedVertex>,
    reference: &Reference,
    bound: f64,
) {
    let error = |vertex| Some((limit(reference, vertex).normal?.distance(normal(vertex)), vertex));
    assert_within("normal", bound, vertices.into_iter().filter_map(error));
}

#[track_caller]
pub fn vertex_at(mesh: &IndexedMesh, ptex_face: u32, uv: [f32; 2]) -> &CapturedVertex {
    let is_there = |vertex: &&CapturedVertex| {
        vertex.ptex_face == ptex_face && Vec2::from(vertex.ptex_uv).abs_diff_eq(uv.into(), 1e-6)
    };
    mesh.vertices.iter().find(is_there).expect("a vertex has these Ptex coordinates")
}

/// The angles between the normals of vertices that share a position.
pub fn kinks(mesh: &IndexedMesh) -> impl Iterator<Item = (f64, [&CapturedVertex; 2])> {
    let mut firsts = HashMap::new();
    mesh.vertices.iter().filter_map(move |vertex| {
        let other = firsts.insert(position_bits(vertex), vertex)?;
        Some((normal(vertex).distance(normal(other)), [other, vertex]))
    })
}

/// The angle between each segment and the plane of its ends' mean normal. Where the normals are
/// the geometry's own, it falls with the square of the segment's length.
pub fn tilts(mesh: &IndexedMesh) -> impl Iterator<Item = (f64, [&CapturedVertex; 2])> {
    mesh.primitives().flat_map(sides).map(|ends| {
        let [a, b] = ends.map(|end| &mesh.vertices[end as usize]);
        let chord = (position(b) - position(a)).normalize();
        (chord.dot((normal(a) + normal(b)).normalize()), [a, b])
    })
}

/// Fails unless the triangles cover each Ptex face that has a surface once, without folds.
/// Each triangle must lie in one Ptex face, which leaves out the tri/quad/pent method's polygons.
#[track_caller]
pub fn assert_covers(mesh: &IndexedMesh, cage: &Cage) {
    let reference = Reference::new(cage);
    let whole = if cage.desc().rules.scheme == Scheme::Loop { 0.5 } else { 1.0 };
    let area_of = |ptex| if reference.has_surface(reference.face_of(ptex)) { whole } else { 0.0 };
    let mut left: Vec<f64> = (0..reference.ptex_face_count()).map(area_of).collect();
    for corners in triangles(mesh) {
        let [a, b, c] = corners.map(ptex_uv);
        let ptex_face = corners[0].ptex_face as usize;
        assert_eq!(corners[0].face as usize, reference.face_of(ptex_face));
        let area = 0.5 * (b - a).perp_dot(c - a);
        assert!(area > -1e-7, "a triangle is folded over: {corners:?}");
        left[ptex_face] -= area;
    }
    assert_within("uncovered area of a Ptex face", 1e-4, left.into_iter().zip(0..));
}
