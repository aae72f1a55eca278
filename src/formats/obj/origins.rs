//! From a fault in a cage back to the line that it came from.

use super::indices::past_the_end;
use super::tags::TagLines;
use crate::CageError;
use crate::formats::FormatError;
use crate::limits::MAX_VALENCE;

/// The line of each element of the cage.
pub(super) struct Origins {
    pub points: Vec<u32>,
    pub faces: Vec<u32>,
    pub tags: TagLines,
}

impl Origins {
    /// Restates a cage's fault with the file's own lines and numbering.
    pub fn explain(&self, error: CageError) -> FormatError {
        let (why, element, number) = match error {
            CageError::NoFaces => return FormatError::invalid("the file has no faces"),
            CageError::Valence { vertex } => {
                let why = format!("the vertex has more faces than the limit of {MAX_VALENCE}");
                (why, "point", vertex as usize)
            }
            CageError::OutOfRange { element: "face", number, target, index, count } => {
                (past_the_end(target, index, count), "face", number)
            }
            CageError::OutOfRange { element, number, target, index, count } => {
                let why = format!(
                    "a {element} refers to {target} {index}, but there are only {count}, from 0"
                );
                (why, element, number)
            }
            CageError::MissingEdge { element, number, vertices: [a, b] } => {
                let why = format!(
                    "a {element} joins vertices {a} and {b} (counting from 0), which share no edge"
                );
                (why, element, number)
            }
            CageError::BadNumber { element, number } => {
                (format!("the {element} is out of range"), element, number)
            }
            other => return other.into(),
        };
        let lines: &[u32] = match element {
            "point" | "attribute of vertex" => &self.points,
            "face" => &self.faces,
            "crease" => &self.tags.creases,
            "corner" => &self.tags.corners,
            "crease scalar" => &self.tags.crease_scalars,
            "hole" => &self.tags.holes,
            _ => &[],
        };
        match lines.get(number) {
            Some(&line) => FormatError::invalid(why).at_line(line),
            None => error.into(),
        }
    }
}
