//! A PLY file's records as plain numbers. The `ply-rs-bw` crate reads the header and binary
//! records; text records are split here, since it refuses numbers such as `.5` and blank lines.

use crate::formats::FormatError;
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyType,
};
use std::ops::Range;

const KEYWORDS: [&str; 6] = ["ply", "format", "comment", "element", "property", "end_header"];

/// One vertex, face or other element: each scalar, and each list after its length.
#[derive(Default)]
struct Numbers(Vec<f64>);

impl Numbers {
    fn add_list<T: Into<f64>>(&mut self, list: Vec<T>) {
        self.0.push(list.len() as f64);
        self.0.extend(list.into_iter().map(T::into));
    }
}

impl PropertyAccess for Numbers {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, _: &str, property: Property) -> PropertyAccessResult {
        match property {
            Property::Char(number) => self.0.push(number.into()),
            Property::UChar(number) => self.0.push(number.into()),
            Property::Short(number) => self.0.push(number.into()),
            Property::UShort(number) => self.0.push(number.into()),
            Property::Int(number) => self.0.push(number.into()),
            Property::UInt(number) => self.0.push(number.into()),
            Property::Float(number) => self.0.push(number.into()),
            Property::Double(number) => self.0.push(number),
            Property::ListChar(list) => self.add_list(list),
            Property::ListUChar(list) => self.add_list(list),
            Property::ListShort(list) => self.add_list(list),
            Property::ListUShort(list) => self.add_list(list),
            Property::ListInt(list) => self.add_list(list),
            Property::ListUInt(list) => self.add_list(list),
            Property::ListFloat(list) => self.add_list(list),
            Property::ListDouble(list) => self.add_list(list),
        }
        PropertyAccessResult::Set
    }
}

/// A record's properties, by their place in the header.
pub(super) struct Record<'a> {
    numbers: &'a [f64],
    spans: &'a [Range<usize>],
}

impl Record<'_> {
    /// A list's entries, or a scalar by itself.
    pub fn get(&self, property: usize) -> &[f64] {
        &self.numbers[self.spans[property].clone()]
    }
}

/// A file that has been read up to some record.
pub(super) struct File<'a> {
    pub header: Header,
    rest: &'a [u8],
    /// The last line that was read, from 1.
    line: u32,
    /// That line stops with the file and has no line end.
    unfinished: bool,
}

/// Splits off a line and just one line end, since binary data may begin like another.
fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let end = text.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len());
    let (line, after) = text.split_at(end);
    let ([b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest @ []) = after;
    (line.trim_ascii(), rest)
}

fn gives_name(text: &str) -> bool {
    text.starts_with("element") || text.starts_with("property")
}

/// The crate takes only identifiers for a property's name, where scanners write any text. No such
/// property is read, so any name of its own will do.
fn with_plain_name(text: &str, line: u32) -> String {
    let words: Vec<_> = text.split_ascii_whitespace().collect();
    let (declaration, name) = match words[..] {
        ["property", "list", _, _, _, ..] => words.split_at(4),
        ["property", kind, _, ..] if kind != "list" => words.split_at(2),
        _ => return text.to_owned(),
    };
    let is_plain = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    match name {
        [name] if is_plain(name) => text.to_owned(),
        _ => format!("{} _{line}", declaration.join(" ")),
    }
}

impl<'a> File<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, FormatError> {
        let mut rest = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        if !rest.trim_ascii_start().starts_with(b"ply") {
            let why = "the file does not begin with \"ply\" in ASCII or UTF-8";
            return Err(FormatError::invalid(why));
        }
        let (parser, mut header, mut line) = (Parser::<Numbers>::new(), String::new(), 0);
        while !header.ends_with("\nend_header\n") {
            if rest.is_empty() {
                return Err(FormatError::invalid("the file is cut short within its header"));
            }
            let text;
            ((text, rest), line) = (split_line(rest), line + 1);
            let text = with_plain_name(&String::from_utf8_lossy(text), line);
            // Old exporters wrote remarks without the word "comment".
            if text.split_whitespace().next().is_some_and(|word| KEYWORDS.contains(&word)) {
                let why =
                    |_| FormatError::invalid("this line of the header is malformed").at_line(line);
                parser.read_header_line(&text).map_err(why)?;
                header.extend([&*text, "\n"]);
            }
        }
        let names = header.lines().filter(|text| gives_name(text)).count();
        let header = parser.read_header(&mut Reader::new(header.as_bytes())).map_err(|_| {
            FormatError::invalid(
                "the header needs one format line, then elements and their properties",
            )
        })?;
        // The crate keeps one of two with the same name, and would then misread every record.
        if names != header.elements.values().map(|it| 1 + it.properties.len()).sum::<usize>() {
            return Err(FormatError::invalid("the header names an element or a property twice"));
        }
        Ok(Self { header, rest, line, unfinished: false })
    }

    /// Reads the records of `element`, which is the next in the file.
    pub fn for_each(
        &mut self,
        element: &ElementDef,
        mut visit: impl FnMut(Record) -> Result<(), FormatError>,
    ) -> Result<(), FormatError> {
        // Records without properties take no room, so the file's length would not bound them.
        let count = if element.properties.is_empty() { 0 } else { element.count };
        let mut spans = Vec::new();
        for number in 0..count {
            let mut read = || {
                let numbers = self.next(element)?.0;
                locate(element, &numbers, &mut spans)?;
                visit(Record { numbers: &numbers, spans: &spans })
            };
            if let Err(error) = read() {
                let error = error.in_element(format_args!("{} {number}", element.name));
                let is_text = self.header.encoding == Encoding::Ascii;
                return Err(if is_text { error.at_line(self.line) } else { error });
            }
        }
        Ok(())
    }

    /// What is doubtful about the end of the file, once every element has been read.
    pub fn ending(&self) -> Option<&'static str> {
        if self.rest.iter().any(|byte| !byte.is_ascii_whitespace() && !matches!(byte, 0 | 0x1a)) {
            Some("the file goes on after the elements that its header counts; the rest is ignored")
        } else {
            self.unfinished.then_some("the last line has no line end, so it may be cut short")
        }
    }

    fn next(&mut self, element: &ElementDef) -> Result<Numbers, FormatError> {
        let cut = || FormatError::invalid("the file is cut short or damaged");
        let parser = Parser::<Numbers>::new();
        match self.header.encoding {
            Encoding::BinaryBigEndian => {
                parser.read_big_endian_element(&mut self.rest, element).map_err(|_| cut())
            }
            Encoding::BinaryLittleEndian => {
                parser.read_little_endian_element(&mut self.rest, element).map_err(|_| cut())
            }
            Encoding::Ascii => loop {
                if self.rest.is_empty() {
                    return Err(cut());
                }
                let (text, rest) = split_line(self.rest);
                self.unfinished =
                    rest.is_empty() && !self.rest.ends_with(b"\n") && !self.rest.ends_with(b"\r");
                (self.rest, self.line) = (rest, self.line + 1);
                if !text.is_empty() {
                    let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
                    return words.map(number).collect::<Result<_, _>>().map(Numbers);
                }
            },
        }
    }
}

/// Programs that print by their locale write decimal commas.
fn number(word: &[u8]) -> Result<f64, FormatError> {
    let word = String::from_utf8_lossy(word);
    word.parse().or_else(|_| word.replacen(',', ".", 1).parse()).map_err(|_| {
        FormatError::invalid(format!(
            "{:?} is not a number",
            word.chars().take(24).collect::<String>()
        ))
    })
}

/// Finds where each property lies among a record's numbers.
fn locate(
    element: &ElementDef,
    numbers: &[f64],
    spans: &mut Vec<Range<usize>>,
) -> Result<(), FormatError> {
    let wrong = || FormatError::invalid("its numbers do not match the properties in the header");
    spans.clear();
    let mut at = 0;
    for property in element.properties.values() {
        let mut length = 1;
        if let PropertyType::List(..) = property.data_type {
            let stated = numbers.get(at).filter(|&&stated| f64::from(stated as u32) == stated);
            (length, at) = (*stated.ok_or_else(wrong)? as usize, at + 1);
        }
        spans.push(at..at + length);
        at += length;
    }
    if at == numbers.len() { Ok(()) } else { Err(wrong()) }
}
