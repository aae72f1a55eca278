//! The words, numbers, strings and paths of a text layer.

use crate::formats::FormatError;
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_SCENE_DEPTH;

/// How much of an unexpected word a message quotes.
const QUOTED_LETTERS: usize = 24;

/// A place in the text. It always rests on the start of a token, or at the end.
pub(super) struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
    /// The end of the token before, in bytes from the start.
    last_end: usize,
    depth: usize,
}

fn is_name_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || !letter.is_ascii()
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut scanner = Self { text, rest: text, last_end: 0, depth: 0 };
        scanner.take(0);
        scanner
    }

    /// Takes `length` bytes, and the spaces and comments after them.
    fn take(&mut self, length: usize) -> &'a str {
        let (token, mut rest) = self.rest.split_at(length);
        self.last_end = self.text.len() - rest.len();
        loop {
            rest = rest.trim_ascii_start();
            rest = match rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => {
                    rest.find(['\n', '\r']).map_or("", |at| &rest[at..])
                }
                [b'/', b'*', ..] if let Some(end) = rest[2..].find("*/") => &rest[end + 4..],
                _ => break,
            };
        }
        self.rest = rest;
        token
    }

    /// The line of the next token, from 1.
    pub fn line(&self) -> u32 {
        let before = &self.text[..self.text.len() - self.rest.len()];
        before.matches('\n').count() as u32 + 1
    }

    /// Whether a line break lies between the last token and the next.
    pub fn starts_line(&self) -> bool {
        self.text[self.last_end..self.text.len() - self.rest.len()].contains('\n')
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// The error for a place that should hold `wanted`.
    pub fn expected(&self, wanted: &str) -> FormatError {
        let found = self.rest.split_ascii_whitespace().next().unwrap_or_default();
        match found.chars().take(QUOTED_LETTERS).collect::<String>() {
            found if found.is_empty() => fault!("the file ends where {wanted} should follow"),
            found => fault!("expected {wanted}, but found {found:?}"),
        }
    }

    /// Takes a punctuation mark if it is next.
    pub fn eat(&mut self, mark: char) -> bool {
        self.rest.starts_with(mark) && !self.take(1).is_empty()
    }

    pub fn expect(&mut self, mark: char) -> Read<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("\"{mark}\""))) }
    }

    /// The next word, with its namespaces; empty if there is none.
    pub fn peek_word(&self) -> &'a str {
        if self.peek().is_none_or(|first| first.is_ascii_digit() || !is_name_letter(first)) {
            return "";
        }
        let end = self.rest.find(|letter| !is_name_letter(letter) && letter != ':');
        self.rest[..end.unwrap_or(self.rest.len())].trim_end_matches(':')
    }

    /// Takes a keyword if it is next. A colon may follow it at once.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let after = self.rest.strip_prefix(word);
        after.is_some_and(|after| !after.starts_with(is_name_letter))
            && !self.take(word.len()).is_empty()
    }

    pub fn word(&mut self, wanted: &str) -> Read<&'a str> {
        match self.peek_word().len() {
            0 => Err(self.expected(wanted)),
            length => Ok(self.take(length)),
        }
    }

    /// A number as `T`, if the next token is one. Infinities and NaN count.
    pub fn try_number<T: std::str::FromStr>(&mut self) -> Option<T> {
        let inside = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        let length = self.rest.bytes().take_while(inside).count();
        let number = self.rest[..length].parse().ok()?;
        self.take(length);
        Some(number)
    }

    pub fn number(&mut self) -> Read<f64> {
        if self.at_string() {
            let text = self.string()?;
            return text.parse().map_err(|_| fault!("expected a number, but found {text:?}"));
        }
        self.try_number().ok_or_else(|| self.expected("a number"))
    }

    pub fn at_string(&self) -> bool {
        self.rest.starts_with(['"', '\''])
    }

    /// Takes what lies between `open` and `close`. Where `escapes`, a backslash hides what follows it.
    fn between(&mut self, open: usize, close: &str, escapes: bool) -> Read<&'a str> {
        let bytes = self.rest.as_bytes();
        let mut at = open;
        while at < bytes.len() && (bytes[at] != b'\n' || close != "@" && close != ">") {
            if bytes[at..].starts_with(close.as_bytes()) {
                return Ok(&self.take(at + close.len())[open..at]);
            }
            at += if escapes && bytes[at] == b'\\' { 2 } else { 1 };
        }
        Err(fault!("the closing {close} is missing"))
    }

    pub fn string(&mut self) -> Read<String> {
        let quotes = ["\"\"\"", "'''", "\"", "'"];
        let quote = quotes.into_iter().find(|quote| self.rest.starts_with(quote));
        let quote = quote.ok_or_else(|| self.expected("a string in quotes"))?;
        Ok(unescaped(self.between(quote.len(), quote, true)?))
    }

    /// A file's name between `@` signs, or in quotes.
    pub fn asset(&mut self) -> Read<String> {
        if self.rest.starts_with("@@@") {
            Ok(self.between(3, "@@@", true)?.replace("\\@@@", "@@@"))
        } else if self.rest.starts_with('@') {
            Ok(self.between(1, "@", false)?.to_owned())
        } else if self.at_string() {
            self.string()
        } else {
            Err(self.expected("a file's name between @ signs"))
        }
    }

    pub fn path(&mut self) -> Read<&'a str> {
        if !self.rest.starts_with('<') {
            return Err(self.expected("a path between < and >"));
        }
        self.between(1, ">", false)
    }

    /// Reads the entries between two brackets. Commas and semicolons may part them.
    pub fn block(
        &mut self,
        [open, close]: [char; 2],
        mut entry: impl FnMut(&mut Self) -> Read<()>,
    ) -> Read<()> {
        self.expect(open)?;
        self.depth += 1;
        if self.depth > MAX_SCENE_DEPTH {
            return Err(fault!("brackets nest deeper than the limit of {MAX_SCENE_DEPTH}"));
        }
        loop {
            while self.eat(',') || self.eat(';') {}
            if self.eat(close) {
                self.depth -= 1;
                return Ok(());
            }
            if self.rest.is_empty() {
                return Err(self.expected(&format!("\"{close}\"")));
            }
            entry(self)?;
        }
    }

    /// Passes a value of any form.
    pub fn skip_value(&mut self) -> Read<()> {
        let inside = |scanner: &mut Self| {
            let mark = [':', '=', '&', '.'].into_iter().any(|mark| scanner.eat(mark));
            if mark { Ok(()) } else { scanner.skip_value() }
        };
        match self.peek() {
            Some('(') => self.block(PARENTHESES, inside),
            Some('[') => self.block(BRACKETS, inside),
            Some('{') => self.block(BRACES, inside),
            Some('"' | '\'') => self.string().map(drop),
            Some('@') => self.asset().map(drop),
            Some('<') => self.path().map(drop),
            _ if self.try_number::<f64>().is_some() => Ok(()),
            _ => self.word("a value").map(drop),
        }
    }
}

pub(super) const PARENTHESES: [char; 2] = ['(', ')'];
pub(super) const BRACKETS: [char; 2] = ['[', ']'];
pub(super) const BRACES: [char; 2] = ['{', '}'];

/// Follows the escapes of C.
fn unescaped(text: &str) -> String {
    let (mut out, mut rest) = (Vec::with_capacity(text.len()), text.as_bytes());
    while let [first, after @ ..] = rest {
        let code = |skip: usize, most, radix| {
            let digits = after[skip..].iter().take(most);
            let digits = digits.map_while(|&byte| char::from(byte).to_digit(radix));
            let add = |(sum, length), digit| (sum * radix + digit, length + 1);
            let (number, length) = digits.fold((0, skip), add);
            (number as u8, length)
        };
        let (byte, length) = match (first, after.first()) {
            (b'\\', Some(b'x')) => code(1, 2, 16),
            (b'\\', Some(b'0'..=b'7')) => code(0, 3, 8),
            (b'\\', Some(b'n')) => (b'\n', 1),
            (b'\\', Some(b'r')) => (b'\r', 1),
            (b'\\', Some(b't')) => (b'\t', 1),
            (b'\\', Some(&other)) => (other, 1),
            _ => (*first, 0),
        };
        out.push(byte);
        rest = &after[length..];
    }
    String::from_utf8_lossy(&out).into_owned()
}
