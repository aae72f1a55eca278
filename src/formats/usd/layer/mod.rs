//! One file of a stage, whatever its encoding: the opinions that it holds, by prim.

mod binary;
mod mtlx;
pub(super) mod spline;
mod text;

use super::assets::{Assets, Location};
use crate::formats::FormatError;
use crate::formats::tally::{Read, fault};
use openusd::sdf::{Path, SpecType, Value};
use rustc_hash::FxHashMap;
use spline::Spline;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Values by rising time code.
pub(super) type TimeSamples = Rc<[(f64, Stored)]>;

/// The value of a field, as a layer keeps it.
#[derive(Clone)]
pub(super) enum Stored {
    Held(Rc<Value>),
    /// Still in a binary file, where this word describes it. Most values are never asked for.
    Packed(u64),
    Samples(TimeSamples),
    Spline(Rc<Spline>),
    /// Hides the animation of weaker layers, but not their defaults.
    AnimationBlock,
    /// Valid USD that is not read, in words that complete "it is ...".
    Unread(&'static str),
}

impl From<Value> for Stored {
    fn from(value: Value) -> Self {
        Self::Held(Rc::new(value))
    }
}

/// The named values of a prim or a property.
#[derive(Clone, Default)]
pub(super) struct Fields(Vec<(Rc<str>, Stored)>);

impl Fields {
    pub fn get(&self, name: &str) -> Option<&Stored> {
        self.0.iter().find(|(held, _)| **held == *name).map(|(_, stored)| stored)
    }

    fn get_mut(&mut self, name: &str) -> Option<&mut Stored> {
        self.0.iter_mut().find(|(held, _)| **held == *name).map(|(_, stored)| stored)
    }

    fn set(&mut self, name: &str, value: impl Into<Stored>) {
        match self.get_mut(name) {
            Some(stored) => *stored = value.into(),
            None => self.0.push((name.into(), value.into())),
        }
    }

    /// Adds a name to a list of children.
    fn push_name(&mut self, list: &str, name: &str) {
        if let Some(Stored::Held(held)) = self.get_mut(list)
            && let Value::TokenVec(names) = Rc::make_mut(held)
        {
            names.push(name.into());
        } else {
            self.set(list, Value::TokenVec(vec![name.into()]));
        }
    }
}

/// What a layer says of one prim, variant or variant set, or of itself.
#[derive(Clone, Default)]
pub(super) struct Spec {
    pub kind: SpecType,
    /// Binary files share one list among all the specs that agree.
    pub fields: Rc<Fields>,
    pub properties: BTreeMap<String, Rc<Fields>>,
}

/// Specs by their path, as they are being read.
#[derive(Default)]
pub(super) struct Specs(FxHashMap<Path, Spec>);

impl Specs {
    fn spec(&mut self, path: &Path) -> &mut Spec {
        self.0.entry(path.clone()).or_default()
    }

    fn fields(&mut self, path: &Path) -> &mut Fields {
        Rc::make_mut(&mut self.spec(path).fields)
    }

    fn property(&mut self, prim: &Path, name: &str) -> &mut Fields {
        Rc::make_mut(self.spec(prim).properties.entry(name.to_owned()).or_default())
    }

    /// Makes the spec at `path`, unless it exists, and lists it as `name` in its parent's `list`.
    fn add_child(&mut self, parent: &Path, list: &str, name: &str, path: &Path, kind: SpecType) {
        if !self.0.contains_key(path) {
            self.fields(parent).push_name(list, name);
            self.spec(path).kind = kind;
        }
    }

    /// The path of a prim below `parent`, which is made unless it exists.
    fn add_prim(&mut self, parent: &Path, name: &str) -> Read<Path> {
        let reserved = |letter: char| "/.{}[]<>=".contains(letter) || letter.is_control();
        let path = parent.append_path(name).ok();
        let path = path.filter(|_| !name.is_empty() && !name.contains(reserved));
        let path = path.ok_or_else(|| fault!("{name:?} is not a valid name"))?;
        self.add_child(parent, "primChildren", name, &path, SpecType::Prim);
        Ok(path)
    }
}

pub(super) struct Layer {
    pub location: Location,
    specs: FxHashMap<Path, Rc<Spec>>,
    /// Where packed values are.
    file: Option<binary::File>,
}

impl Layer {
    /// Reads a text, binary or MaterialX layer. Its content tells which, not its name.
    pub fn read(assets: &Assets, location: Location) -> Read<Self> {
        let name = location.to_string();
        let read = assets.bytes(&location).and_then(|bytes| Self::decode(assets, location, bytes));
        read.map_err(|error| error.in_file(name.as_ref()))
    }

    pub fn decode(assets: &Assets, location: Location, bytes: Vec<u8>) -> Read<Self> {
        if bytes.starts_with(openusd::usdc::MAGIC) {
            let (specs, file) = binary::read(bytes)?;
            return Ok(Self::new(location, specs, Some(file)));
        }
        // Names in other encodings, in comments and strings, do the surface no harm.
        let text = String::from_utf8_lossy(&bytes);
        let text = text.trim_start_matches('\u{feff}');
        let specs = if text.starts_with("#usda") {
            text::parse(text)?
        } else if text.trim_start().starts_with('<') {
            mtlx::parse(assets, &location, text)?
        } else if bytes.is_empty() {
            return Err(fault!("the file is empty"));
        } else if bytes.starts_with(&[0xff, 0xfe]) || bytes.starts_with(&[0xfe, 0xff]) {
            return Err(fault!("the text is UTF-16; save it as UTF-8"));
        } else {
            return Err(fault!(
                "it starts with neither \"#usda\" nor the mark of a binary USD file"
            ));
        };
        Ok(Self::new(location, specs, None))
    }

    /// A layer that only selects variants, each given as a prim, a set and a variant.
    pub fn selecting(selections: &[(Path, String, String)]) -> Read<Self> {
        let mut specs = Specs::default();
        for (prim, set, variant) in selections {
            let mut path = Path::abs_root();
            for name in prim.as_str().split('/').skip(1) {
                path = specs.add_prim(&path, name)?;
                specs
                    .fields(&path)
                    .set("specifier", Value::Specifier(openusd::sdf::Specifier::Over));
            }
            let fields = specs.fields(&path);
            let mut chosen = match fields.get("variantSelection") {
                Some(Stored::Held(held)) => Value::clone(held).try_as_variant_selection_map(),
                _ => None,
            };
            chosen.get_or_insert_default().insert(set.clone(), variant.clone());
            fields.set("variantSelection", Value::VariantSelectionMap(chosen.unwrap_or_default()));
        }
        Ok(Self::new(Location::default(), specs, None))
    }

    fn new(location: Location, mut specs: Specs, file: Option<binary::File>) -> Self {
        specs.spec(&Path::abs_root()).kind = SpecType::PseudoRoot;
        let specs = specs.0.into_iter().map(|(path, spec)| (path, Rc::new(spec))).collect();
        Self { location, specs, file }
    }

    pub fn spec(&self, path: &Path) -> Option<&Rc<Spec>> {
        self.specs.get(path)
    }

    pub fn specs(&self) -> impl Iterator<Item = (&Path, &Rc<Spec>)> {
        self.specs.iter()
    }

    /// `stored`, taken out of the file if it is packed. The values of samples stay packed.
    pub fn unpack(&self, stored: &Stored) -> Read<Stored> {
        match (stored, &self.file) {
            (Stored::Packed(word), Some(file)) => file.unpack(*word),
            _ => Ok(stored.clone()),
        }
    }

    /// A value that is not animation.
    pub fn value(&self, stored: &Stored) -> Read<Rc<Value>> {
        match self.unpack(stored)? {
            Stored::Held(value) => Ok(value),
            Stored::Unread(what) => Err(unread(what)),
            _ => Err(fault!("it holds animation where a value belongs")),
        }
    }

    pub fn field(&self, fields: &Fields, name: &str) -> Read<Option<Rc<Value>>> {
        fields.get(name).map(|stored| self.value(stored)).transpose()
    }

    /// A field of the layer itself.
    pub fn metadata(&self, name: &str) -> Read<Option<Rc<Value>>> {
        self.field(&self.specs[&Path::abs_root()].fields, name)
    }
}

/// The error for the use of a [`Stored::Unread`].
pub(super) fn unread(what: &str) -> FormatError {
    FormatError::unsupported(format_args!("it is {what}, which is not read"))
}

/// Refuses a name or path with a brace that closes nothing: the `openusd` crate would seek its
/// parent forever.
fn check_name(name: &str) -> Read<()> {
    let mut braces = name.matches(['{', '}']);
    while let Some(first) = braces.next() {
        if first != "{" || braces.next() != Some("}") {
            return Err(fault!("{name:?} is not a valid name"));
        }
    }
    Ok(())
}
