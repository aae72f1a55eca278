//! The indices of `f` lines, and the UVs and normals that they select.

use super::words::{integer, quoted};
use crate::FaceVarying;
use crate::cage::validate::at_most;
use crate::formats::FormatError;
use crate::limits::MAX_POINTS;

/// An `f` line's index, counted from 0. It may point past the `count` so far, at a later line.
pub(super) fn index(word: &[u8], target: &str, count: usize) -> Result<u32, FormatError> {
    let why = match integer(word) {
        Some(index @ 1..) => return Ok((index - 1) as u32),
        Some(0) => format!("a face refers to {target} 0, but they count from 1"),
        Some(back) => match u32::try_from(count as i64 + back) {
            Ok(index) => return Ok(index),
            Err(_) => format!("a face refers to {target} {back}, but only {count} come before it"),
        },
        None => format!("{} is not a {target} index", quoted(word)),
    };
    Err(FormatError::invalid(why))
}

/// The message for an index that the file's end has left unmet.
pub(super) fn past_the_end(target: &str, index: u32, count: usize) -> String {
    format!("a face refers to {target} {}, but there are only {count}", u64::from(index) + 1)
}

/// UVs or normals, which any corner may lack.
#[derive(Default)]
pub(super) struct Channel<T>(FaceVarying<T>);

impl<T: Default> Channel<T> {
    /// Marks a corner without a value; [`index`] never gives it.
    const GAP: u32 = u32::MAX;

    pub fn add_value(&mut self, value: T, what: &'static str) -> Result<(), FormatError> {
        at_most(what, self.0.values.len() + 1, MAX_POINTS)?;
        self.0.values.push(value);
        Ok(())
    }

    pub fn add_corner(
        &mut self,
        corner: usize,
        word: &[u8],
        target: &str,
    ) -> Result<(), FormatError> {
        if !word.is_empty() {
            self.0.indices.resize(corner, Self::GAP);
            self.0.indices.push(index(word, target, self.0.values.len())?);
        }
        Ok(())
    }

    /// The first of all the `corners` that has no value, if others have.
    pub fn first_gap(&mut self, corners: usize) -> Option<usize> {
        if !self.0.indices.is_empty() {
            self.0.indices.resize(corners, Self::GAP);
        }
        self.0.indices.iter().position(|&index| index == Self::GAP)
    }

    /// Gives the corners without a value a zero of their own.
    pub fn fill_gaps(&mut self) {
        let FaceVarying { values, indices } = &mut self.0;
        for gap in indices.iter_mut().filter(|index| **index == Self::GAP) {
            *gap = values.len() as u32;
        }
        values.push(T::default());
    }

    /// Checks the indices against the file's own values, before a gap's filler can make one good.
    pub fn check(&self, target: &str, line_of: impl Fn(usize) -> u32) -> Result<(), FormatError> {
        let FaceVarying { values, indices } = &self.0;
        let bad = |&index: &u32| index != Self::GAP && index as usize >= values.len();
        indices.iter().position(bad).map_or(Ok(()), |corner| {
            let why = past_the_end(target, indices[corner], values.len());
            Err(FormatError::invalid(why).at_line(line_of(corner)))
        })
    }

    pub fn finish(self) -> Option<FaceVarying<T>> {
        (!self.0.indices.is_empty()).then_some(self.0)
    }
}
