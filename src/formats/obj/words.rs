//! From a statement to its words, numbers and names.

use crate::formats::FormatError;
use crate::limits::MAX_COORDINATE;
use std::str::FromStr;

/// Bytes kept of a name or a path.
const MAX_NAME_BYTES: usize = 4096;

/// What is left of a statement. As an iterator it gives the words before any comment.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Words<'a>(pub &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let text = self.0.trim_ascii_start();
        // Old Microsoft runtimes print NaN as `-1.#IND`, which must not read as -1 and a comment.
        let ends = |at: usize| match text[at] {
            b'#' => !(text[..at].ends_with(b"1.") && is_capital(text.get(at + 1))),
            byte => byte.is_ascii_whitespace(),
        };
        let (word, rest) =
            text.split_at((0..text.len()).find(|&at| ends(at)).unwrap_or(text.len()));
        self.0 = rest;
        (!word.is_empty()).then_some(word)
    }
}

fn is_capital(byte: Option<&u8>) -> bool {
    byte.is_some_and(u8::is_ascii_uppercase)
}

impl Words<'_> {
    /// All the rest as one name, in UTF-8 or else Latin-1.
    ///
    /// A `#` starts a comment only after a space and not before a digit, since 3ds Max names
    /// materials like `Material #25`.
    pub fn name(self) -> String {
        let text = &self.0[..self.0.len().min(MAX_NAME_BYTES)];
        let comment = (1..text.len()).find(|&at| {
            let numbered = text.get(at + 1).is_some_and(u8::is_ascii_digit);
            text[at] == b'#' && text[at - 1].is_ascii_whitespace() && !numbered
        });
        decode(text[..comment.unwrap_or(text.len())].trim_ascii())
    }
}

fn decode(text: &[u8]) -> String {
    match str::from_utf8(text) {
        Ok(text) => text.to_owned(),
        Err(_) => text.iter().copied().map(char::from).collect(),
    }
}

/// A word for a message: short, and with nothing that a terminal would act on.
pub(in crate::formats) fn quoted(word: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 120;
    let word = word.as_ref();
    let mut shown = String::from("`");
    for character in decode(&word[..word.len().min(SHOWN)]).chars() {
        match character {
            '\\' | '"' | '\'' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown + if word.len() > SHOWN { "...`" } else { "`" }
}

/// Reads a number written with a decimal point or a decimal comma.
pub(super) fn number<T: FromStr + Copy + Into<f64>>(word: &[u8]) -> Result<T, FormatError> {
    let text = str::from_utf8(word).unwrap_or_default();
    let with_comma = || {
        let (whole, fraction) = text.split_once(',')?;
        let digits = fraction.starts_with(|first: char| first.is_ascii_digit());
        digits.then(|| format!("{whole}.{fraction}").parse().ok())?
    };
    let why = match text.parse::<T>().ok().or_else(with_comma) {
        Some(value) if value.into().is_finite() => return Ok(value),
        Some(_) => "is not a finite number",
        None if word.contains(&b'#') => "is not a finite number",
        None if word.contains(&b',') => {
            "is not a number: separate numbers by spaces, with one decimal point or comma in each"
        }
        None => "is not a number",
    };
    Err(FormatError::invalid(format!("{} {why}", quoted(word))))
}

pub(in crate::formats) fn coordinate(word: &[u8]) -> Result<f32, FormatError> {
    let value: f32 = number(word)?;
    if value.abs() > MAX_COORDINATE {
        let why = format!("{} is past the limit of {MAX_COORDINATE:e}", quoted(word));
        return Err(FormatError::invalid(why));
    }
    Ok(value)
}

/// Reads a whole number whose magnitude fits 32 bits.
pub(in crate::formats) fn integer(word: &[u8]) -> Option<i64> {
    let (sign, digits) = match word {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let magnitude = digits.iter().try_fold(0u32, |sum, &digit| {
        sum.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)
    })?;
    (!digits.is_empty()).then_some(sign * i64::from(magnitude))
}
