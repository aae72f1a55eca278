//! The bookkeeping of the scene readers: places of errors, warnings, and how much was decoded.

use super::{FormatError, ReadOptions};
use crate::limits::MAX_SCENE_NUMBERS;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::collections::hash_map::Entry;
use std::fmt::Display;
use std::hash::Hash;

pub(super) type Read<T> = Result<T, FormatError>;

/// An error for a file that breaks a rule, from the arguments of `format!`.
macro_rules! fault {
    ($($why:tt)*) => { $crate::formats::FormatError::invalid(format_args!($($why)*)) };
}
pub(super) use fault;

/// Names the place of an error, from the inside out.
pub(super) trait Within<T> {
    fn within(self, place: impl Display) -> Read<T>;
}

impl<T, E: Into<FormatError>> Within<T> for Result<T, E> {
    fn within(self, place: impl Display) -> Read<T> {
        self.map_err(|error| {
            let mut error = error.into();
            match error.element.take() {
                Some(inner) => error.in_element(format_args!("{place}, {inner}")),
                None => error.in_element(place),
            }
        })
    }
}

/// The entry for `key`, read on first use.
pub(super) fn cached<K: Eq + Hash, V>(
    cache: &mut FxHashMap<K, V>,
    key: K,
    read: impl FnOnce() -> Read<V>,
) -> Read<&V> {
    Ok(match cache.entry(key) {
        Entry::Occupied(held) => held.into_mut(),
        Entry::Vacant(free) => free.insert(read()?),
    })
}

/// The places that one warning applies to.
struct Places {
    order: usize,
    first: String,
    others: usize,
}

#[derive(Default)]
pub(super) struct Tally {
    warnings: RefCell<FxHashMap<String, Places>>,
    numbers: Cell<usize>,
    strict: bool,
}

impl Tally {
    pub fn new(options: &ReadOptions) -> Self {
        Self { strict: options.strict, ..Self::default() }
    }

    /// Gives what was read, or else leaves the damaged `part` ("mesh", "crease") at `place` out with
    /// a warning. A strict reading fails instead, and so does any that has passed the limit.
    pub fn or_skip<T>(&self, place: impl Display, part: &str, read: Read<T>) -> Read<Option<T>> {
        let mut error = match read {
            Ok(value) => return Ok(Some(value)),
            Err(error) => error,
        };
        let place = place.to_string();
        if self.strict || self.numbers.get() > MAX_SCENE_NUMBERS {
            let named = error.element.as_ref().is_some_and(|inner| inner.starts_with(&place));
            return if named { Err(error) } else { Err(error).within(place) };
        }
        error.element.take_if(|inner| *inner == place);
        // Unlike other notes, these are not merged: each damaged part is named.
        self.warn("", format!("{place}: the {part} is skipped: {error}"));
        Ok(None)
    }

    /// Notes something ignored or changed. The same note at many places makes one warning.
    pub fn warn(&self, place: impl Display, note: impl Into<String>) {
        let mut warnings = self.warnings.borrow_mut();
        let (order, place) = (warnings.len(), place.to_string());
        warnings
            .entry(note.into())
            .and_modify(|places| places.others += usize::from(places.first != place))
            .or_insert(Places { order, first: place, others: 0 });
    }

    /// Call before allocating `count` numbers: a small file can name the same data many times.
    pub fn spend(&self, count: usize) -> Read<()> {
        self.numbers.set(self.numbers.get().saturating_add(count));
        if self.numbers.get() > MAX_SCENE_NUMBERS {
            return Err(fault!(
                "the scene holds more than the limit of {MAX_SCENE_NUMBERS} numbers"
            ));
        }
        Ok(())
    }

    /// The warnings, in the order they first came up.
    pub fn take_warnings(&self) -> Vec<String> {
        let mut warnings: Vec<_> = self.warnings.take().into_iter().collect();
        warnings.sort_by_key(|(_, places)| places.order);
        let sentence = |(note, Places { first, others, .. })| match others {
            0 if first.is_empty() => note,
            0 => format!("{first}: {note}"),
            _ => format!("{first} and {others} more: {note}"),
        };
        warnings.into_iter().map(sentence).collect()
    }

    /// The error for a file with nothing to draw, with the warnings that may explain it.
    pub fn no_surface(&self) -> FormatError {
        let mut reasons = vec!["there is no visible mesh with faces".to_owned()];
        reasons.extend(self.take_warnings().into_iter().take(4));
        FormatError::invalid(reasons.join("; "))
    }
}
