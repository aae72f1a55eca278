//! Why a file could not be read or written.

use crate::{CageError, ImageError};
use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A fault and its place. It displays as `file:line: element: cause`, less the parts it lacks.
#[derive(Debug)]
#[non_exhaustive]
pub struct FormatError {
    /// The file, unless the input was in memory.
    pub path: Option<PathBuf>,
    /// The line of a text file, from 1.
    pub line: Option<u32>,
    /// The part of the file, such as a mesh or a prim.
    pub element: Option<String>,
    /// What is wrong.
    pub cause: FormatCause,
}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatCause {
    /// The system could not read or write it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It breaks its format's rules or a limit.
    #[error("{0}")]
    Invalid(String),
    /// It needs something that this build does not have.
    #[error("{0}")]
    Unsupported(String),
    /// Its mesh is not a valid cage.
    #[error(transparent)]
    Cage(#[from] CageError),
    /// Its texels are not a valid image.
    #[error(transparent)]
    Image(#[from] ImageError),
}

impl FormatError {
    pub(crate) fn invalid(why: impl fmt::Display) -> Self {
        FormatCause::Invalid(why.to_string()).into()
    }

    pub(crate) fn unsupported(why: impl fmt::Display) -> Self {
        FormatCause::Unsupported(why.to_string()).into()
    }

    pub(crate) fn feature_off(feature: &str) -> Self {
        Self::unsupported(format!("vk-subdiv was built without the `{feature}` feature"))
    }

    /// Names the file, unless one that it refers to is already named.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.path.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Names the line, unless one is already named.
    #[cfg(any(feature = "obj", feature = "ply"))]
    pub(crate) fn at_line(mut self, line: u32) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Names the element, unless one within it is already named.
    #[cfg(any(feature = "gltf", feature = "fbx", feature = "ply", feature = "usd"))]
    pub(crate) fn in_element(mut self, element: impl fmt::Display) -> Self {
        self.element.get_or_insert_with(|| element.to_string());
        self
    }
}

impl<Cause: Into<FormatCause>> From<Cause> for FormatError {
    fn from(cause: Cause) -> Self {
        Self { path: None, line: None, element: None, cause: cause.into() }
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(out, "{}:{line}: ", path.display())?,
            (Some(path), None) => write!(out, "{}: ", path.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        if let Some(element) = &self.element {
            write!(out, "{element}: ")?;
        }
        self.cause.fmt(out)
    }
}

// The message holds the cause, so `source` does not repeat it.
impl std::error::Error for FormatError {}
