//! Binary layers, or crate files. The `openusd` crate decodes their tables and most values; the
//! values that it lacks, or misreads in older versions, are decoded here.

mod check;
mod cursor;
mod old;
mod spline;

use super::{Fields, Specs, Stored, check_name};
use crate::formats::FormatError;
use crate::formats::tally::{Read, Within, fault};
use crate::formats::usd::guarded;
use cursor::*;
use openusd::sdf::{AssetPath, Dictionary, Path, SpecType, Value};
use openusd::usdc::{CrateFile, version};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::io;
use std::rc::Rc;

/// The newest minor version that the crate opens. Those up to the newest that we know only add
/// kinds of value.
const CRATE_MINOR: u8 = 12;
const NEWEST_MINOR: u8 = 15;
/// The entries of one dictionary with all those in it. Only clips and variables are read, and a
/// file can make a vast dictionary by naming a small one many times.
const MAX_ENTRIES: usize = 1 << 16;

pub(super) struct File {
    bytes: Rc<[u8]>,
    decoder: RefCell<CrateFile<io::Cursor<Rc<[u8]>>>>,
}

pub(super) fn read(mut bytes: Vec<u8>) -> Read<(Specs, File)> {
    let mut header = Cursor { bytes: &bytes, at: VERSION_AT as u64 };
    let numbers = header.take(16).within("header")?;
    let found = version(numbers[0], numbers[1], numbers[2]);
    if found.major > 0 || found.minor > NEWEST_MINOR {
        let why =
            format!("binary USD {found} is too new; versions up to 0.{NEWEST_MINOR} are read");
        return Err(FormatError::unsupported(why));
    }
    if found.minor < 4 {
        old::upgrade(&mut bytes)?;
    } else {
        bytes[VERSION_AT + 1] = found.minor.min(CRATE_MINOR);
    }
    check::tables(&bytes)?;
    let bytes = Rc::<[u8]>::from(bytes);
    let open = || CrateFile::open(io::Cursor::new(bytes.clone())).ok();
    let decoder = guarded(|| open().filter(|decoder| decoder.validate().is_ok()));
    let decoder = decoder.ok_or_else(|| fault!("the tables of the binary file are damaged"))?;
    let free_text: FxHashSet<_> = decoder.strings.iter().copied().collect();
    let tokens = decoder.tokens.iter().enumerate().filter(|(at, _)| !free_text.contains(at));
    // Tokens may be any text too, but only a closing brace that comes first does harm.
    let tokens = tokens.map(|(_, token)| token.as_str()).filter(|token| !token.contains('{'));
    tokens.chain(decoder.paths.iter().map(Path::as_str)).try_for_each(check_name)?;
    let words = decoder.fields.iter().map(|field| field.value_rep.0);
    check::values(&bytes, decoder.version(), words)?;
    Ok((specs(&decoder), File { bytes, decoder: RefCell::new(decoder) }))
}

/// The indices have been validated.
fn specs<R>(decoder: &CrateFile<R>) -> Specs {
    let (mut specs, mut sets) = (Specs::default(), FxHashMap::default());
    let names: Vec<Rc<str>> = decoder.tokens.iter().map(|token| token.as_str().into()).collect();
    for spec in &decoder.specs {
        let fields = sets.entry(spec.fieldset_index).or_insert_with(|| {
            let numbers = decoder.fieldsets[spec.fieldset_index..].iter().map_while(|&at| at);
            let fields = numbers
                .map(|at| &decoder.fields[at])
                .map(|field| (names[field.token_index].clone(), Stored::Packed(field.value_rep.0)));
            Rc::new(Fields(fields.collect()))
        });
        let path = &decoder.paths[spec.path_index];
        match spec.spec_type {
            SpecType::Attribute | SpecType::Relationship => {
                if let Some((prim, name)) = path.as_str().rsplit_once('.') {
                    specs.spec(&Path::from(prim)).properties.insert(name.into(), fields.clone());
                }
            }
            SpecType::PseudoRoot | SpecType::Prim | SpecType::Variant | SpecType::VariantSet => {
                let made = specs.spec(path);
                (made.kind, made.fields) = (spec.spec_type, fields.clone());
            }
            _ => {}
        }
    }
    specs
}

impl File {
    pub fn unpack(&self, word: u64) -> Read<Stored> {
        let parts = Word::from(word);
        let cursor = Cursor { bytes: &self.bytes, at: parts.payload };
        match parts.kind {
            _ if parts.array_edit => Ok(Stored::Unread("an edit of a weaker layer's array")),
            TIME_SAMPLES => self.samples(cursor),
            SPLINE => spline::read(cursor),
            ANIMATION_BLOCK => Ok(Stored::AnimationBlock),
            _ => Ok(self.value(word, &Cell::new(0))?.into()),
        }
    }

    fn samples(&self, mut cursor: Cursor) -> Read<Stored> {
        cursor.jump()?;
        let codes = self.value(cursor.number(8)?, &Cell::new(0))?.try_as_double_vec();
        cursor.jump()?;
        let count = cursor.count(8)? as usize;
        let codes = codes.filter(|codes| codes.len() == count && codes.is_sorted());
        let codes = codes.ok_or_else(|| fault!("the times of its samples are damaged"))?;
        let sample = |code| Ok((code, Stored::Packed(cursor.number(8)?)));
        codes.into_iter().map(sample).collect::<Read<_>>().map(Stored::Samples)
    }

    /// `entries` counts those of dictionaries. How deep they nest has been checked.
    fn value(&self, word: u64, entries: &Cell<usize>) -> Read<Value> {
        let Word { array, inline, kind, payload, .. } = word.into();
        let mut cursor = Cursor { bytes: &self.bytes, at: payload };
        Ok(match kind {
            DOUBLE_VECTOR => Value::DoubleVec(
                (0..cursor.count(8)?).map(|_| cursor.double()).collect::<Read<_>>()?,
            ),
            STRING if array => Value::StringVec(self.strings(cursor)?),
            ASSET if array => {
                Value::AssetPathVec(self.strings(cursor)?.into_iter().map(AssetPath::new).collect())
            }
            DICTIONARY if !inline => {
                let mut dictionary = Dictionary::new();
                for _ in 0..cursor.count(12)? {
                    if entries.replace(entries.get() + 1) == MAX_ENTRIES {
                        return Err(fault!("it has more than the limit of {MAX_ENTRIES} entries"));
                    }
                    let key = self.string(&mut cursor)?;
                    cursor.jump()?;
                    dictionary.insert(key, self.value(cursor.number(8)?, entries)?);
                }
                Value::Dictionary(dictionary)
            }
            _ => {
                let mut decoder = self.decoder.borrow_mut();
                // The crate does not export the type of a word, so one is copied and overwritten.
                let mut described = decoder.fields[0].value_rep;
                described.0 = word;
                let value = guarded(|| decoder.value(described).ok());
                value
                    .ok_or_else(|| fault!("its value is damaged, or of a kind that is not read"))?
            }
        })
    }

    fn string(&self, cursor: &mut Cursor) -> Read<String> {
        let (decoder, number) = (self.decoder.borrow(), cursor.number(4)?);
        let text = decoder.strings.get(number as usize).and_then(|&at| decoder.tokens.get(at));
        text.cloned().ok_or_else(|| fault!("it refers to string {number}, which the file lacks"))
    }

    fn strings(&self, mut cursor: Cursor) -> Read<Vec<String>> {
        let version = self.decoder.borrow().version();
        let count = if cursor.at == 0 { 0 } else { check::array_length(&mut cursor, version)? };
        (0..count).map(|_| self.string(&mut cursor)).collect()
    }
}
