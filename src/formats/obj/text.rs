//! From a file's bytes to its statements: encodings, line ends and continued lines.

use super::words::Words;
use crate::formats::{FormatError, input};
use std::borrow::Cow;

const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();
/// Far above the longest face or list of holes.
const MAX_STATEMENT_BYTES: usize = 1 << 26;

/// One line, or several joined by backslashes.
pub(in crate::formats) struct Statement<'a> {
    /// The first line's number, from 1.
    pub line: u32,
    /// The file stops here with no line end, as a truncated one does.
    pub unfinished: bool,
    pub words: Words<'a>,
}

/// Visits each statement that is not blank. An error from `visit` is given its line.
pub(in crate::formats) fn for_each_statement(
    bytes: &[u8],
    mut visit: impl FnMut(Statement) -> Result<(), FormatError>,
) -> Result<(), FormatError> {
    input::check_length(bytes.len() as u64)?;
    let text = narrow(bytes)?;
    let mut lines = Lines { rest: without_padding(&text), number: 0, unfinished: false };
    if let Some(at) = memchr::memchr(0, lines.rest) {
        let before = Lines { rest: &text[..=at], ..lines };
        let why = "the file holds a NUL byte, so it is damaged or not text";
        return Err(FormatError::invalid(why).at_line(before.count() as u32));
    }
    let mut joined = Vec::new();
    while let Some(first) = lines.next() {
        let (line, mut text) = (lines.number, first);
        if continued(text).is_some() {
            lines.join(first, &mut joined).map_err(|error| error.at_line(line))?;
            text = &joined;
        }
        if !text.is_empty() {
            let statement = Statement { line, unfinished: lines.unfinished, words: Words(text) };
            visit(statement).map_err(|error| error.at_line(line))?;
        }
    }
    Ok(())
}

/// The text up to its last statement's line end. ZBrush puts a NUL after it, and DOS tools Ctrl-Z.
fn without_padding(text: &[u8]) -> &[u8] {
    let is_padding = |byte: &u8| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace();
    let end = text.iter().rposition(|byte| !is_padding(byte)).map_or(0, |last| last + 1);
    let blanks = text[end..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let line_end = matches!(text.get(end + blanks), Some(b'\n' | b'\r'));
    &text[..end + blanks + usize::from(line_end)]
}

struct Lines<'a> {
    rest: &'a [u8],
    number: u32,
    unfinished: bool,
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let length = match self.rest.first()? {
            b'\n' => 0,
            _ => memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len()),
        };
        let (line, after) = self.rest.split_at(length);
        self.number += 1;
        self.unfinished = after.is_empty();
        self.rest = match after {
            // The first comes of converting to CRLF twice.
            [b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => rest,
            [] => after,
        };
        // Files that were joined end to end have a mark at each joint.
        Some(line.strip_prefix(UTF8_MARK).unwrap_or(line).trim_ascii())
    }
}

impl<'a> Lines<'a> {
    fn join(&mut self, mut line: &'a [u8], joined: &mut Vec<u8>) -> Result<(), FormatError> {
        joined.clear();
        loop {
            if joined.len() + line.len() > MAX_STATEMENT_BYTES {
                let limit = MAX_STATEMENT_BYTES >> 20;
                return Err(FormatError::invalid(format!("a continued line is over {limit} MiB")));
            }
            let Some(start) = continued(line) else {
                joined.extend(line);
                return Ok(());
            };
            joined.extend(start.trim_ascii_end());
            joined.push(b' ');
            let cut = || FormatError::invalid("the file is cut short after a backslash");
            line = self.next().ok_or_else(cut)?;
        }
    }
}

/// The line without its final backslash. One in a comment is likelier to end a Windows path.
fn continued(line: &[u8]) -> Option<&[u8]> {
    line.strip_suffix(b"\\").filter(|start| !start.contains(&b'#'))
}

/// Turns UTF-16 and UTF-32 into UTF-8. Without a mark, they show by their first character's zeros.
fn narrow(bytes: &[u8]) -> Result<Cow<'_, [u8]>, FormatError> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, ..] => utf16(bytes, u16::from_be_bytes),
        _ => return Ok(bytes.into()),
    };
    let cut = || FormatError::invalid("the file is cut short in the middle of a character");
    Ok(text.ok_or_else(cut)?.into_bytes().into())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let characters = char::decode_utf16(whole_units(bytes)?.map(unit));
    Some(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let characters = whole_units(bytes)?.map(unit).map(char::from_u32);
    Some(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn whole_units<const N: usize>(bytes: &[u8]) -> Option<impl Iterator<Item = [u8; N]>> {
    let (units, rest) = bytes.as_chunks();
    rest.iter().all(|&byte| byte == 0).then(|| units.iter().copied())
}
