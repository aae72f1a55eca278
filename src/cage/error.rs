//! Why a cage or its rig was refused.

/// A fault in a [`CageDesc`](crate::CageDesc), a [`Rig`](crate::Rig), patches or curves.
/// Numbers count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the fields")]
pub enum CageError {
    /// There is nothing to draw.
    #[error("the cage has no faces")]
    NoFaces,
    /// A list is longer than its [limit](crate::limits).
    #[error("{count} {what} are more than the limit of {limit}")]
    TooMany { what: &'static str, count: usize, limit: usize },
    /// A list does not have the length that the others imply.
    #[error("there are {found} {what}, but {expected} are needed")]
    WrongLength { what: &'static str, found: usize, expected: usize },
    /// A face has fewer than three sides or more than the limit.
    #[error("face {face} has {size} sides; it needs 3 to {}", crate::limits::MAX_FACE_SIZE)]
    FaceSize { face: usize, size: u32 },
    /// A vertex has more faces than the limit.
    #[error("vertex {vertex} has more than {} faces", crate::limits::MAX_VALENCE)]
    Valence { vertex: u32 },
    /// An element refers to something that does not exist.
    #[error("{element} {number} refers to {target} {index}, but there are only {count}")]
    OutOfRange {
        element: &'static str,
        number: usize,
        target: &'static str,
        index: u32,
        count: usize,
    },
    /// An element holds a NaN, an infinity or a value outside its range.
    #[error("{element} {number} is not a finite number in range")]
    BadNumber { element: &'static str, number: usize },
    /// A crease names two vertices that no face joins.
    #[error("{element} {number} joins vertices {} and {}, which share no edge", vertices[0], vertices[1])]
    MissingEdge { element: &'static str, number: usize, vertices: [u32; 2] },
    /// A B-spline grid has no whole patch, or a short row.
    #[error(
        "grid {grid} has {points} points in rows of {columns}; it needs whole rows, 4 by 4 or more"
    )]
    GridSize { grid: usize, columns: usize, points: usize },
    /// Rational patches disagree about a border that they share.
    #[error("bicubic {bicubic} gives point {point} another weight than it has on another border")]
    TwoWeights { bicubic: usize, point: u32 },
    /// There is nothing to draw.
    #[error("there are no curves")]
    NoCurves,
    /// A curve's points do not make whole spans.
    #[error("curve {curve} has {size} points; its basis needs {needs}")]
    CurveSize { curve: usize, size: u32, needs: &'static str },
    /// A number of a [`CurveBasis`](crate::CurveBasis) is outside its range.
    #[error("the basis's {parameter} must be {least} to {most}")]
    BasisParameter { parameter: &'static str, least: f32, most: f32 },
}
