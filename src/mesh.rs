//! What the tessellator made, on the CPU.

use bytemuck::{Pod, Zeroable};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// One vertex as transform feedback writes it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct CapturedVertex {
    /// The point on the surface.
    pub position: [f32; 3],
    /// The unit normal; on a curve, the unit tangent.
    pub normal: [f32; 3],
    /// The texture coordinates.
    pub uv: [f32; 2],
    /// The place within `ptex_face`.
    pub ptex_uv: [f32; 2],
    /// The Ptex face, numbered as in OpenSubdiv.
    pub ptex_face: u32,
    /// The cage face.
    pub face: u32,
}

type VertexBits = [u32; 12];
const _: () = assert!(size_of::<CapturedVertex>() == size_of::<VertexBits>());

/// What a mesh's indices describe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// Counter-clockwise triangles.
    #[default]
    Triangles,
    /// Separate line segments.
    Lines,
}

impl Primitive {
    /// The vertices of one primitive.
    pub const fn vertex_count(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
        }
    }
}

/// Triangles or lines over shared vertices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct IndexedMesh {
    /// The vertices.
    pub vertices: Vec<CapturedVertex>,
    /// Indices into `vertices`, primitive after primitive.
    pub indices: Vec<u32>,
    /// What the indices describe.
    pub primitive: Primitive,
}

impl IndexedMesh {
    /// Indexes a stream of whole primitives, merging only vertices that are equal in every bit.
    ///
    /// A primitive that has one vertex twice is dropped; the rest keep their order.
    ///
    /// # Panics
    /// There are more distinct vertices than a `u32` can number.
    pub fn weld(stream: &[CapturedVertex], primitive: Primitive) -> Self {
        // A tessellated patch uses each of its vertices four to six times.
        let expected = stream.len() / 4;
        let mut numbers = FxHashMap::with_capacity_and_hasher(expected, FxBuildHasher);
        let mut vertices = Vec::with_capacity(expected);
        let mut indices = Vec::with_capacity(stream.len());
        let primitives = stream.chunks_exact(primitive.vertex_count());
        for vertex in primitives.filter(|corners| !is_collapsed(corners)).flatten() {
            let bits: &VertexBits = bytemuck::cast_ref(vertex);
            indices.push(*numbers.entry(bits).or_insert_with(|| {
                vertices.push(*vertex);
                as_index(vertices.len() - 1)
            }));
        }
        Self { vertices, indices, primitive }
    }

    /// Adds another mesh's primitives, without welding. An empty mesh takes the other's kind.
    ///
    /// # Panics
    /// One mesh has triangles and the other lines, or a `u32` cannot number the vertices.
    pub fn append(&mut self, other: &Self) {
        if self.indices.is_empty() {
            self.primitive = other.primitive;
        } else if !other.indices.is_empty() {
            assert_eq!(self.primitive, other.primitive, "a mesh holds one kind of primitive");
        }
        let first = self.vertices.len();
        self.vertices.extend_from_slice(&other.vertices);
        self.indices.extend(other.indices.iter().map(|&index| as_index(first + index as usize)));
    }

    /// Each triangle's or line's indices.
    pub fn primitives(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.indices.chunks_exact(self.primitive.vertex_count())
    }
}

fn as_index(number: usize) -> u32 {
    u32::try_from(number).expect("a mesh has at most 2^32 vertices")
}

fn is_collapsed(corners: &[CapturedVertex]) -> bool {
    let bits = |corner: usize| bytemuck::bytes_of(&corners[corner % corners.len()]);
    (0..corners.len()).any(|corner| bits(corner) == bits(corner + 1))
}
