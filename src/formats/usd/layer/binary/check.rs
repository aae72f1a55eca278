//! Checks every count in a binary layer against the bytes that back it.
//!
//! The `openusd` crate allocates what a count says before it reads, and a failed allocation cannot
//! be caught.

use super::cursor::{Cursor, DICTIONARY, TIME_SAMPLES, Word, sections};
use crate::formats::tally::{Read, Within, fault};
use crate::limits::{MAX_SCENE_DEPTH, MAX_SCENE_NUMBERS};
use openusd::usdc::{Version, version};
use rustc_hash::FxHashSet;

/// LZ4 expands a byte to at most this many.
const LZ4_RATIO: u64 = 255;
/// A packed integer takes at least two bits before LZ4.
const INTEGER_RATIO: u64 = 4 * LZ4_RATIO;

// The format's numbers for the types that hold counts, other than arrays.
const REFERENCE_LIST: u8 = 35;
const PAYLOAD_LIST: u8 = 55;
const LISTS_OF_4_BYTES: [u8; 6] = [32, 33, 34, 36, 38, 54];
const LISTS_OF_8_BYTES: [u8; 2] = [37, 39];
const VECTORS: [u8; 7] = [40, 41, 45, 48, 49, 50, 58];

/// The bytes in one element of an array of a type.
fn element_size(kind: u8) -> u64 {
    match kind {
        1 | 2 => 1,
        7 => 2,
        25 => 6,
        5 | 6 | 9 | 18 | 20 | 22 | 29 | 56 => 8,
        24 | 26 => 12,
        17 | 19 | 28 | 30 => 16,
        23 => 24,
        13 | 16 | 27 => 32,
        14 => 72,
        15 => 128,
        _ => 4,
    }
}

impl Cursor<'_> {
    /// Passes a counted run of items.
    fn skip_items(&mut self, size: u64) -> Read<u64> {
        let count = self.count(size)?;
        self.at += count * size;
        Ok(count)
    }

    /// Passes a compressed block that must hold `count` items at `ratio` to the byte.
    fn skip_packed(&mut self, count: u64, ratio: u64) -> Read<()> {
        let (at, length) = (self.at, self.skip_items(1)?);
        if count > (length * ratio).min(MAX_SCENE_NUMBERS as u64) {
            return Err(fault!(
                "the {length} compressed bytes at byte {at} cannot hold {count} items"
            ));
        }
        Ok(())
    }

    /// Reads a count and passes that many integers in each of `lists` compressed blocks.
    fn skip_integers(&mut self, lists: usize) -> Read<u64> {
        let count = self.number(8)?;
        (0..lists).try_for_each(|_| self.skip_packed(count, INTEGER_RATIO))?;
        Ok(count)
    }
}

/// Checks the sections, before the crate opens the file.
pub(super) fn tables(bytes: &[u8]) -> Read<()> {
    for (name, start) in sections(bytes).within("table of contents")? {
        check_section(&name, start).within(format_args!("section {name:?}"))?;
    }
    Ok(())
}

/// Checks the values that the fields' `words` describe.
pub(super) fn values(bytes: &[u8], version: Version, words: impl Iterator<Item = u64>) -> Read<()> {
    let mut values = Values { bytes, version, sound: FxHashSet::default() };
    for (number, word) in words.enumerate() {
        values.check(word, 0).within(format_args!("field {number}"))?;
    }
    Ok(())
}

/// Reads the header of an array in a file of the version `found`.
pub(super) fn array_length(cursor: &mut Cursor, found: Version) -> Read<u64> {
    if found < version(0, 5, 0) {
        cursor.take(4)?;
    }
    cursor.number(if found < version(0, 7, 0) { 4 } else { 8 })
}

fn check_section(name: &str, mut cursor: Cursor) -> Read<()> {
    match name {
        "TOKENS" => {
            cursor.take(8)?;
            let length = cursor.number(8)?;
            cursor.skip_packed(length, LZ4_RATIO)
        }
        "STRINGS" => cursor.count(4).map(drop),
        "FIELDS" => {
            let count = cursor.skip_integers(1)?;
            cursor.skip_packed(8 * count, LZ4_RATIO)
        }
        "FIELDSETS" => cursor.skip_integers(1).map(drop),
        "PATHS" => {
            // The table may have more entries than are written, but not by this much.
            let (entries, written) = (cursor.number(8)?, cursor.skip_integers(3)?);
            if entries > written + cursor.bytes.len() as u64 {
                return Err(fault!("it claims {entries} paths, but holds {written}"));
            }
            Ok(())
        }
        "SPECS" => cursor.skip_integers(3).map(drop),
        _ => Ok(()),
    }
}

struct Values<'a> {
    bytes: &'a [u8],
    version: Version,
    /// The values that have passed. Many fields may share one.
    sound: FxHashSet<u64>,
}

impl Values<'_> {
    /// Checks the value that a 64-bit word describes.
    fn check(&mut self, word: u64, depth: usize) -> Read<()> {
        let Word { array, inline, compressed, array_edit, kind, payload: offset } = word.into();
        if (inline && !array && (kind <= DICTIONARY || offset == 0)) || self.sound.contains(&word) {
            return Ok(());
        }
        if depth > MAX_SCENE_DEPTH {
            return Err(fault!("the value at byte {offset} contains itself, or nests too deeply"));
        }
        let mut cursor = Cursor { bytes: self.bytes, at: offset };
        match kind {
            _ if array_edit => {}
            DICTIONARY => self.dictionary(&mut cursor, depth)?,
            TIME_SAMPLES => {
                cursor.jump()?;
                self.check(cursor.number(8)?, depth + 1)?;
                cursor.jump()?;
                for _ in 0..cursor.count(8)? {
                    self.check(cursor.number(8)?, depth + 1)?;
                }
            }
            REFERENCE_LIST => {
                for _ in 0..lists_in_edit(&mut cursor)? {
                    for _ in 0..cursor.count(32)? {
                        cursor.take(24)?;
                        self.dictionary(&mut cursor, depth)?;
                    }
                }
            }
            PAYLOAD_LIST => {
                skip_edit(cursor, if self.version < version(0, 8, 0) { 8 } else { 24 })?
            }
            _ if LISTS_OF_4_BYTES.contains(&kind) => skip_edit(cursor, 4)?,
            _ if LISTS_OF_8_BYTES.contains(&kind) => skip_edit(cursor, 8)?,
            _ if VECTORS.contains(&kind) => drop(cursor.count(4)?),
            _ if array && offset != 0 => self.array(cursor, kind, compressed)?,
            _ => {}
        }
        self.sound.insert(word);
        Ok(())
    }

    fn dictionary(&mut self, cursor: &mut Cursor, depth: usize) -> Read<()> {
        for _ in 0..cursor.count(12)? {
            cursor.take(4)?;
            cursor.jump()?;
            self.check(cursor.number(8)?, depth + 1)?;
        }
        Ok(())
    }

    fn array(&self, mut cursor: Cursor, kind: u8, packed: bool) -> Read<()> {
        let count = array_length(&mut cursor, self.version)?;
        let (integers, floats) = (matches!(kind, 3..=6), matches!(kind, 7..=9 | 56));
        // Writers leave short arrays plain, whatever the flag says.
        if !packed || count < 4 || !(integers || floats) {
            return cursor.take(count.saturating_mul(element_size(kind))).map(drop);
        }
        if floats && cursor.take(1)? == b"t" {
            let table = cursor.number(4)?;
            cursor.take(table * element_size(kind))?;
        }
        cursor.skip_packed(count, INTEGER_RATIO)
    }
}

/// Reads a list edit's header, which has a bit for each of its six lists.
fn lists_in_edit(cursor: &mut Cursor) -> Read<u32> {
    Ok((cursor.number(1)? & 0b111_1110).count_ones())
}

fn skip_edit(mut cursor: Cursor, item_size: u64) -> Read<()> {
    (0..lists_in_edit(&mut cursor)?).try_for_each(|_| cursor.skip_items(item_size).map(drop))
}
