//! Reading numbers from a binary layer, within its bounds.

use crate::formats::tally::{Read, fault};

/// A place in the layer.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub bytes: &'a [u8],
    pub at: u64,
}

impl<'a> Cursor<'a> {
    pub fn take(&mut self, length: u64) -> Read<&'a [u8]> {
        let (at, held) = (self.at, self.bytes.len() as u64);
        if at > held || length > held - at {
            return Err(fault!("it needs {length} bytes from byte {at}, but the file has {held}"));
        }
        self.at += length;
        Ok(&self.bytes[at as usize..self.at as usize])
    }

    pub fn number(&mut self, size: u64) -> Read<u64> {
        Ok(self.take(size)?.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    pub fn double(&mut self) -> Read<f64> {
        self.number(8).map(f64::from_bits)
    }

    /// Reads a count of items that follow it and take at least `size` bytes each.
    pub fn count(&mut self, size: u64) -> Read<u64> {
        let count = self.number(8)?;
        self.clone().take(count.saturating_mul(size))?;
        Ok(count)
    }

    /// Follows an offset that counts from its own place.
    pub fn jump(&mut self) -> Read<()> {
        self.at = self.at.wrapping_add(self.clone().number(8)?);
        Ok(())
    }
}

/// The bytes of the header that hold the version, and those that point to the table of contents.
pub(super) const VERSION_AT: usize = 8;
pub(super) const CONTENTS_AT: usize = 16;

/// The named sections of a layer, each with a cursor at its start.
pub(super) fn sections(bytes: &[u8]) -> Read<Vec<(String, Cursor<'_>)>> {
    let mut contents = Cursor { bytes, at: Cursor { bytes, at: CONTENTS_AT as u64 }.number(8)? };
    let section = |contents: &mut Cursor| {
        let name = String::from_utf8_lossy(contents.take(16)?);
        let name = name.split('\0').next().unwrap_or_default().to_owned();
        let start = Cursor { bytes, at: contents.number(8)? };
        contents.take(8)?;
        Ok((name, start))
    };
    (0..contents.count(32)?).map(|_| section(&mut contents)).collect()
}

/// What describes a value: four flags, a type, and 48 bits of the value or of its place.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub array: bool,
    pub inline: bool,
    pub compressed: bool,
    pub array_edit: bool,
    pub kind: u8,
    pub payload: u64,
}

impl From<u64> for Word {
    fn from(word: u64) -> Self {
        let [array, inline, compressed, array_edit] =
            [63, 62, 61, 60].map(|bit| word >> bit & 1 == 1);
        let (kind, payload) = ((word >> 48) as u8, word & ((1 << 48) - 1));
        Self { array, inline, compressed, array_edit, kind, payload }
    }
}

// The format's numbers for types.
pub(super) const STRING: u8 = 10;
pub(super) const ASSET: u8 = 12;
pub(super) const DICTIONARY: u8 = 31;
pub(super) const TIME_SAMPLES: u8 = 46;
pub(super) const DOUBLE_VECTOR: u8 = 48;
pub(super) const SPLINE: u8 = 59;
pub(super) const ANIMATION_BLOCK: u8 = 60;
