//! Why tables could not be built.

use crate::limits::{MAX_ISOLATION, MAX_REFINED_FACES, MAX_TABLE_BYTES};
use crate::{CageError, Method, Scheme};

/// A request that [`Tables::new`](crate::Tables::new) cannot meet.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the fields")]
pub enum TableError {
    /// The method approximates Catmull-Clark surfaces, and the cage is not one.
    #[error("the {method} method needs the Catmull-Clark scheme, but the cage's is {scheme:?}")]
    WrongScheme { method: Method, scheme: Scheme },
    /// An option is outside its range.
    #[error("{option} must be {range}")]
    BadOption { option: &'static str, range: String },
    /// Refinement would pass its [limit](crate::limits).
    #[error(
        "refining to level {level} makes more than {MAX_REFINED_FACES} faces; lower the isolation"
    )]
    TooRefined { level: u32 },
    /// The tables would pass their [limit](crate::limits).
    #[error(
        "the tables need more than {MAX_TABLE_BYTES} bytes; lower the isolation or split the cage"
    )]
    TooLarge,
    /// A number is too large for its place in the tables.
    #[error(
        "the tables cannot hold {value} in {field}, whose limit is {most}; lower the isolation"
    )]
    Overflow { field: &'static str, value: u32, most: u32 },
    /// There is nothing to draw.
    #[error("no face has a surface: all are holes, or touch a boundary whose rule is `none`")]
    NoSurface,
    /// Cutting polygons into triangles took the cage past a limit.
    #[error("after triangulation, {0}")]
    Triangulated(CageError),
}

impl TableError {
    pub(super) fn isolation_levels() -> Self {
        Self::BadOption { option: "the isolation", range: format!("0 to {MAX_ISOLATION} levels") }
    }
}
