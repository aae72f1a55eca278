//! Checks every count in a binary layer against the bytes that back it.
//!
//! The `openusd` crate allocates what a count says before it reads, and a failed allocation cannot
//! be caught.

use super::value::{check_name, foreign};
use crate::formats::FormatError;
use crate::formats::tally::{Read, Within, fault};
use crate::limits::{MAX_SCENE_DEPTH, MAX_SCENE_NUMBERS};
use openusd::usdc::{CrateFile, Version, version};
use rustc_hash::FxHashSet;
use std::io;

/// LZ4 expands a byte to at most this many.
const LZ4_RATIO: u64 = 255;
/// A packed integer takes at least two bits before LZ4.
const INTEGER_RATIO: u64 = 4 * LZ4_RATIO;

// The format's numbers for the types that hold counts, other than arrays.
const DICTIONARY: u8 = 31;
const REFERENCE_LIST: u8 = 35;
const TIME_SAMPLES: u8 = 46;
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

/// A place in the layer.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    bytes: &'a [u8],
    at: u64,
}

impl<'a> Cursor<'a> {
    fn take(&mut self, length: u64) -> Read<&'a [u8]> {
        let (at, held) = (self.at, self.bytes.len() as u64);
        if at > held || length > held - at {
            return Err(fault!("it needs {length} bytes from byte {at}, but the file has {held}"));
        }
        self.at += length;
        Ok(&self.bytes[at as usize..self.at as usize])
    }

    fn number(&mut self, size: u64) -> Read<u64> {
        Ok(self.take(size)?.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// Reads a count of items that follow it and take at least `size` bytes each.
    fn count(&mut self, size: u64) -> Read<u64> {
        let count = self.number(8)?;
        self.clone().take(count.saturating_mul(size))?;
        Ok(count)
    }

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

    /// Follows an offset that counts from its own place.
    fn jump(&mut self) -> Read<()> {
        self.at = self.at.wrapping_add(self.clone().number(8)?);
        Ok(())
    }
}

pub(super) fn check(bytes: &[u8]) -> Read<()> {
    let mut header = Cursor { bytes, at: 8 };
    let numbers = header.take(8).within("header")?;
    let found = version(numbers[0], numbers[1], numbers[2]);
    if found < version(0, 4, 0) {
        let why = format!("binary USD {found} is too old; save the file again with a current USD");
        return Err(FormatError::unsupported(why));
    }
    let mut contents = Cursor { bytes, at: header.number(8).within("header")? };
    for _ in 0..contents.count(32).within("table of contents")? {
        let name = String::from_utf8_lossy(contents.take(16)?);
        let name = name.split('\0').next().unwrap_or_default();
        let start = Cursor { bytes, at: contents.number(8)? };
        contents.take(8)?;
        check_section(name, start).within(format_args!("section {name:?}"))?;
    }
    let file = CrateFile::open(io::Cursor::new(bytes)).map_err(foreign)?;
    let free_text: FxHashSet<_> = file.strings.iter().copied().collect();
    let tokens = file.tokens.iter().enumerate().filter(|(at, _)| !free_text.contains(at));
    let paths = file.paths.iter().map(|path| path.as_str());
    tokens.map(|(_, token)| token.as_str()).chain(paths).try_for_each(check_name)?;
    let mut values = Values { bytes, version: found, sound: FxHashSet::default() };
    for (number, field) in file.fields.iter().enumerate() {
        values.check(field.value_rep.0, 0).within(format_args!("field {number}"))?;
    }
    Ok(())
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
    /// Checks the value that a 64-bit word describes: three flags, a type and a 48-bit offset.
    fn check(&mut self, word: u64, depth: usize) -> Read<()> {
        let [array, inline, packed] = [63, 62, 61].map(|bit| word >> bit & 1 == 1);
        let (kind, offset) = ((word >> 48) as u8, word & ((1 << 48) - 1));
        if (inline && !array && (kind <= DICTIONARY || offset == 0)) || self.sound.contains(&word) {
            return Ok(());
        }
        if depth > MAX_SCENE_DEPTH {
            return Err(fault!("the value at byte {offset} contains itself, or nests too deeply"));
        }
        let mut cursor = Cursor { bytes: self.bytes, at: offset };
        match kind {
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
            _ if array && offset != 0 => self.array(cursor, kind, packed)?,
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
        if self.version < version(0, 5, 0) {
            cursor.take(4)?;
        }
        let count = cursor.number(if self.version < version(0, 7, 0) { 4 } else { 8 })?;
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
