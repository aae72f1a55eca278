//! Bitwise watertightness: triangles join only where their positions are equal in every bit.

use super::reference::Reference;
use super::shapes::{self, sides};
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use vk_subdiv::glam::Vec3;
use vk_subdiv::{Cage, CapturedVertex, IndexedMesh, Scheme};

/// How far Ptex coordinates may be from a side and still lie on it.
const ON_SIDE: f32 = 1e-5;

/// How the faces along an edge use it.
#[derive(Clone, Copy, Debug, Default)]
struct Uses {
    count: u32,
    /// Uses in one direction less those in the other.
    flow: i32,
}

impl Uses {
    fn tally<V: Copy + Ord + Hash>(all: impl Iterator<Item = [V; 2]>) -> HashMap<[V; 2], Self> {
        let mut edges = HashMap::<_, Self>::new();
        for [a, b] in all {
            let uses = edges.entry(undirected([a, b])).or_default();
            uses.count += 1;
            uses.flow += a.cmp(&b) as i32;
        }
        edges
    }
}

fn undirected<V: Copy + Ord>([a, b]: [V; 2]) -> [V; 2] {
    [a.min(b), a.max(b)]
}

pub fn position_bits(vertex: &CapturedVertex) -> [u32; 3] {
    vertex.position.map(f32::to_bits)
}

/// The sides of the triangles, but for those with two corners at one place, which cover nothing.
fn segments(mesh: &IndexedMesh) -> impl Iterator<Item = [&CapturedVertex; 2]> {
    let vertices = |ends: [u32; 2]| ends.map(|end| &mesh.vertices[end as usize]);
    let has_length = move |ends| matches!(vertices(ends).map(position_bits), [a, b] if a != b);
    mesh.primitives()
        .filter(move |corners| sides(corners).all(has_length))
        .flat_map(sides)
        .map(vertices)
}

/// Fails unless the mesh is finite, has unit normals, and is open only along the cage's rim.
///
/// A segment may have one triangle only on a cage edge with one drawn face, and triangles that
/// wind against each other only where the cage's faces do.
#[track_caller]
pub fn assert_watertight(mesh: &IndexedMesh, cage: &Cage, case: &str) {
    assert!(!mesh.indices.is_empty(), "{case}: there are no triangles");
    for vertex in &mesh.vertices {
        let mut numbers = vertex.position.iter().chain(&vertex.uv).chain(&vertex.ptex_uv);
        let sound = numbers.all(|x| x.is_finite()) && Vec3::from(vertex.normal).is_normalized();
        assert!(sound, "{case}: {vertex:?}");
    }
    let outline = Outline::new(cage);
    let uses = Uses::tally(segments(mesh).map(|ends| ends.map(position_bits)));
    let key = |ends: &[&CapturedVertex; 2]| undirected(ends.map(position_bits));
    let open: Vec<_> = segments(mesh).filter(|ends| uses[&key(ends)].flow != 0).collect();
    let is_on_rim = |ends: &&[&CapturedVertex; 2]| {
        let fits = |edge: Uses| edge.flow != 0 && (uses[&key(ends)].count > 1 || edge.count == 1);
        outline.edges_under(**ends).any(fits)
    };
    // The inside of a face of no area may run along the rim too.
    let rim: HashSet<_> = open.iter().filter(is_on_rim).map(key).collect();
    let mut cracks = open.iter().filter(|ends| !rim.contains(&key(ends)));
    if let Some(first) = cracks.next() {
        panic!("{case}: {} open segments, the first {first:?}", 1 + cracks.count());
    }
}

/// Fails unless every segment has two triangles, which wind the same way.
#[track_caller]
pub fn assert_closed(mesh: &IndexedMesh, case: &str) {
    assert!(!mesh.indices.is_empty(), "{case}: there are no triangles");
    let uses = Uses::tally(segments(mesh).map(|ends| ends.map(position_bits)));
    let open = uses.values().filter(|uses| (uses.count, uses.flow) != (2, 0)).count();
    assert_eq!(open, 0, "{case}: segments are open");
}

/// The cage's edges, as its drawn faces use them.
struct Outline {
    faces: Vec<Vec<u32>>,
    first_ptex_faces: Vec<u32>,
    edges: HashMap<[u32; 2], Uses>,
    triangular: bool,
}

impl Outline {
    fn new(cage: &Cage) -> Self {
        let faces = shapes::faces(cage.desc());
        // Which faces have a surface is the same under Loop, whose reference takes only triangles.
        let mut desc = cage.desc().clone();
        let triangular = desc.rules.scheme == Scheme::Loop;
        if triangular {
            desc.rules.scheme = Scheme::CatmullClark;
        }
        let reference = Reference::new(&shapes::cage(desc));
        let drawn = (0..faces.len()).filter(|&face| reference.has_surface(face));
        // A face that runs back along its own side is folded shut there, and may leave no triangle.
        let unfolded = |face: usize| {
            let face = &faces[face];
            sides(face).filter(|&[a, b]| !sides(face).any(|side| side == [b, a]))
        };
        let edges = Uses::tally(drawn.flat_map(unfolded));
        let start = |next: &mut u32, face: &Vec<u32>| {
            let parts = if face.len() == 4 { 1 } else { face.len() as u32 };
            Some(std::mem::replace(next, *next + parts))
        };
        Self { first_ptex_faces: faces.iter().scan(0, start).collect(), faces, edges, triangular }
    }

    fn is_on_side(&self, vertex: &CapturedVertex, side: usize) -> bool {
        let ([u, v], face) = (vertex.ptex_uv, vertex.face as usize);
        let size = self.faces[face].len();
        let distance = if self.triangular {
            [v, 1.0 - u - v, u].get(side).copied().unwrap_or(1.0)
        } else if size == 4 {
            [v, 1.0 - u, 1.0 - v, u][side]
        } else {
            // The middle of a side belongs to the Ptex faces of both its ends.
            match (vertex.ptex_face - self.first_ptex_faces[face]) as usize {
                corner if corner == side => v,
                corner if corner == (side + 1) % size => u,
                _ => 1.0,
            }
        };
        distance.abs() <= ON_SIDE
    }

    /// The cage edges that a segment of one face lies on.
    fn edges_under(&self, ends: [&CapturedVertex; 2]) -> impl Iterator<Item = Uses> {
        sides(&self.faces[ends[0].face as usize])
            .enumerate()
            .filter(move |&(side, _)| ends.iter().all(|end| self.is_on_side(end, side)))
            .filter_map(|(_, edge)| self.edges.get(&undirected(edge)).copied())
    }
}
