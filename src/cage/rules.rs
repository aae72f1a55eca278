//! The options that, with the cage, define a limit surface. They are OpenSubdiv's.

/// A subdivision scheme with its options. The default is that of an untagged OBJ file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rules {
    /// The scheme.
    pub scheme: Scheme,
    /// How the surface ends.
    pub boundary: BoundaryRule,
    /// Where UVs are interpolated linearly.
    pub uv: UvRule,
    /// How sharpness decays.
    pub crease: CreaseRule,
    /// Catmull-Clark's edge weights beside triangles.
    pub triangle: TriangleRule,
}

/// A subdivision scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// Catmull-Clark, for polygons of any size.
    #[default]
    CatmullClark,
    /// Loop, for triangles. Other faces are triangulated.
    Loop,
    /// The polygons themselves.
    Bilinear,
}

/// How the surface ends at edges with one face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BoundaryRule {
    /// Faces that touch the boundary have no surface, unless it is tagged infinitely sharp there.
    None,
    /// Boundary edges are infinitely sharp.
    #[default]
    EdgeOnly,
    /// Boundary edges, and vertices with one face, are infinitely sharp.
    EdgeAndCorner,
}

/// Where face-varying values are interpolated linearly instead of smoothly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UvRule {
    /// Nowhere.
    None,
    /// At corners of one face.
    CornersOnly,
    /// Also where three or more regions meet.
    CornersPlus1,
    /// Also at darts and concave corners.
    CornersPlus2,
    /// Along all seams and boundaries.
    Boundaries,
    /// Everywhere.
    #[default]
    All,
}

/// How a semi-sharp edge's sharpness decays from level to level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CreaseRule {
    /// It falls by 1.
    #[default]
    Uniform,
    /// It is first blended with that of the adjoining semi-sharp edges.
    Chaikin,
}

/// Catmull-Clark's edge weights beside triangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TriangleRule {
    /// The same as beside any face.
    #[default]
    CatmullClark,
    /// Weights that round triangles more evenly.
    Smooth,
}
