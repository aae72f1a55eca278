//! What a caller describes: polygons with their tags, the rig that poses them, and maps.

mod curves;
mod error;
mod hard_edges;
mod image;
mod join_quads;
pub(crate) mod patches;
mod rig;
mod rules;
mod sampling;
pub(crate) mod seams;
pub(crate) mod srgb;
pub(crate) mod validate;

pub use curves::{CurveBasis, Curves, CurvesDesc};
pub use error::CageError;
pub use hard_edges::HardEdges;
pub use image::{Image, ImageError, Texels};
pub use patches::{Patches, PatchesDesc, SplineGrid};
pub use rig::{Joints, MorphTarget, Rig};
pub use rules::{BoundaryRule, CreaseRule, Rules, Scheme, TriangleRule, UvRule};
pub use sampling::{Sampling, Udim, Wrap};
pub use srgb::srgb_to_linear;

use glam::{Vec2, Vec3, Vec4};

/// The sharpness from which a crease or corner never smooths out.
pub const INFINITELY_SHARP: f32 = 10.0;

/// A sharpened edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crease {
    /// The edge's ends, in either order.
    pub vertices: [u32; 2],
    /// Subdivision steps for which the edge stays sharp. Negative values count as 0.
    pub sharpness: f32,
}

/// A sharpened vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    /// The vertex.
    pub vertex: u32,
    /// Subdivision steps for which the vertex stays in place. Negative values count as 0.
    pub sharpness: f32,
}

/// The tri/quad/pent method's own crease control, for one end of one edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CreaseScalar {
    /// The end that the value applies to.
    pub from: u32,
    /// The edge's other end.
    pub to: u32,
    /// From 0 (a crease) to 1; 2/3 is Catmull-Clark's shape. Below 0.2 the surface can fold.
    pub value: f32,
}

/// Values that belong to face corners. A seam is where indices differ, not where values do.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FaceVarying<T> {
    /// The distinct values.
    pub values: Vec<T>,
    /// One index into `values` for each entry of [`CageDesc::face_vertices`].
    pub indices: Vec<u32>,
}

/// The parts of a [`Cage`], not yet checked. Start from [`CageDesc::new`] and set what else applies.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CageDesc {
    /// The rest pose.
    pub points: Vec<Vec3>,
    /// The number of sides of each face, three or more.
    pub face_sizes: Vec<u32>,
    /// The faces' vertices, face after face, counter-clockwise seen from outside.
    pub face_vertices: Vec<u32>,
    /// Texture coordinates, with v = 0 at the bottom row of an image.
    pub uvs: Option<FaceVarying<Vec2>>,
    /// Rest-pose normals. Only the PN and Phong methods read them.
    pub normals: Option<FaceVarying<Vec3>>,
    /// Per-vertex values that follow the surface's own basis, one list per attribute.
    /// The built-in shading takes the first as a linear RGBA colour.
    pub attributes: Vec<Vec<Vec4>>,
    /// Sharpened edges. Where two name the same edge, the later wins.
    pub creases: Vec<Crease>,
    /// Sharpened vertices. Where two name the same vertex, the later wins.
    pub corners: Vec<Corner>,
    /// Crease scalars of the tri/quad/pent method; they override `creases` there.
    pub crease_scalars: Vec<CreaseScalar>,
    /// Faces that shape their neighbours but have no surface.
    pub holes: Vec<u32>,
    /// The subset of each face, for drawing with several materials. Empty puts all in subset 0.
    pub subsets: Vec<u32>,
    /// The scheme and its options.
    pub rules: Rules,
}

impl CageDesc {
    /// Untagged polygons under the default [`Rules`].
    pub fn new(points: Vec<Vec3>, face_sizes: Vec<u32>, face_vertices: Vec<u32>) -> Self {
        Self { points, face_sizes, face_vertices, ..Self::default() }
    }
}

/// A control mesh whose indices and numbers have been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Cage {
    desc: CageDesc,
    /// Where each face starts in `face_vertices`, and then the total.
    face_starts: Vec<u32>,
}

impl Cage {
    /// Checks `desc`. Non-manifold and degenerate faces are accepted; they draw as sharp.
    ///
    /// # Errors
    /// The first element that is out of range, not finite or past a [limit](crate::limits).
    pub fn new(desc: CageDesc) -> Result<Self, CageError> {
        let face_starts = validate::face_starts(&desc)?;
        let cage = Self { desc, face_starts };
        validate::contents(&cage)?;
        Ok(cage)
    }

    /// The parts, as given.
    pub fn desc(&self) -> &CageDesc {
        &self.desc
    }

    /// The parts, to change and check again.
    pub fn into_desc(self) -> CageDesc {
        self.desc
    }

    /// The rest pose.
    pub fn points(&self) -> &[Vec3] {
        &self.desc.points
    }

    /// The number of faces, holes included.
    pub fn face_count(&self) -> usize {
        self.desc.face_sizes.len()
    }

    /// Each face's vertices.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        let vertices = &self.desc.face_vertices;
        self.face_starts.windows(2).map(|span| &vertices[span[0] as usize..span[1] as usize])
    }

    /// Gives the edge between two vertices a new sharpness; 0 removes its crease.
    ///
    /// # Errors
    /// No face has that edge, or the sharpness is NaN. The cage is then unchanged.
    pub fn set_crease(&mut self, crease: Crease) -> Result<(), CageError> {
        validate::creases(self, &[crease])?;
        let [a, b] = crease.vertices;
        self.desc.creases.retain(|old| old.vertices != [a, b] && old.vertices != [b, a]);
        if crease.sharpness > 0.0 {
            self.desc.creases.push(crease);
        }
        Ok(())
    }
}
