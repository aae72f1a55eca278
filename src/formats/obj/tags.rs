//! `t NAME I/F/S` lines, followed by I integers, F floats and S strings.
//!
//! The tags are OpenSubdiv's, with three of ours for the rest of a cage: `scheme`, `creasescalar`
//! and `attribute`. Their vertex and face numbers count from 0.

use super::text::Statement;
use super::warnings::Warnings;
use super::words::{Words, integer, number, quoted};
use crate::cage::validate::at_most;
use crate::formats::FormatError;
use crate::limits::{MAX_ATTRIBUTES, MAX_CORNERS};
use crate::{
    BoundaryRule, CageDesc, Corner, Crease, CreaseRule, CreaseScalar, Rules, Scheme, TriangleRule,
    UvRule,
};
use glam::Vec4;

/// A tag that picks one of a few rules.
pub(super) struct Choice<T: 'static> {
    pub name: &'static str,
    /// Its value is an integer, not a string.
    pub numeric: bool,
    pub values: &'static [(&'static str, T)],
}

pub(super) const BOUNDARY: Choice<BoundaryRule> = Choice {
    name: "interpolateboundary",
    numeric: true,
    values: &[
        ("0", BoundaryRule::None),
        ("1", BoundaryRule::EdgeAndCorner),
        ("2", BoundaryRule::EdgeOnly),
    ],
};
pub(super) const UV: Choice<UvRule> = Choice {
    name: "facevaryinginterpolateboundary",
    numeric: true,
    values: &[
        ("0", UvRule::None),
        ("1", UvRule::CornersOnly),
        ("2", UvRule::CornersPlus1),
        ("3", UvRule::CornersPlus2),
        ("4", UvRule::Boundaries),
        ("5", UvRule::All),
    ],
};
pub(super) const CREASE: Choice<CreaseRule> = Choice {
    name: "creasemethod",
    numeric: false,
    values: &[("normal", CreaseRule::Uniform), ("chaikin", CreaseRule::Chaikin)],
};
pub(super) const TRIANGLE: Choice<TriangleRule> = Choice {
    name: "smoothtriangles",
    numeric: false,
    values: &[("catmark", TriangleRule::CatmullClark), ("smooth", TriangleRule::Smooth)],
};
pub(super) const SCHEME: Choice<Scheme> = Choice {
    name: "scheme",
    numeric: false,
    values: &[
        ("catmark", Scheme::CatmullClark),
        ("loop", Scheme::Loop),
        ("bilinear", Scheme::Bilinear),
    ],
};

/// The line of each tagged element, for errors that show only in the whole cage.
#[derive(Default)]
pub(super) struct TagLines {
    pub creases: Vec<u32>,
    pub corners: Vec<u32>,
    pub crease_scalars: Vec<u32>,
    pub holes: Vec<u32>,
}

/// One vertex's value of one attribute, held until the vertices are all known.
struct AttributeValue {
    line: u32,
    attribute: usize,
    vertex: u32,
    value: Vec4,
}

#[derive(Default)]
pub(super) struct Tags {
    pub lines: TagLines,
    attribute_values: Vec<AttributeValue>,
}

/// Why a tag had no effect.
enum Skip {
    Unknown,
    TooFewValues,
    Refused(FormatError),
}

impl From<FormatError> for Skip {
    fn from(error: FormatError) -> Self {
        Self::Refused(error)
    }
}

impl Tags {
    /// Applies a statement whose `t` has been taken.
    pub fn read(
        &mut self,
        Statement { line, unfinished, mut words }: Statement,
        desc: &mut CageDesc,
        warnings: &mut Warnings,
    ) -> Result<(), FormatError> {
        let name = words.next().unwrap_or_default();
        let values = Values::split(words).ok_or(Skip::TooFewValues);
        let why = match values.and_then(|values| self.apply(name, values, line, desc)) {
            Ok(()) => return Ok(()),
            Err(Skip::Refused(error)) => return Err(error),
            Err(Skip::TooFewValues) if unfinished => {
                return Err(FormatError::invalid("the tag has too few values"));
            }
            Err(Skip::TooFewValues) => "it has too few values",
            Err(Skip::Unknown) => "it is not supported",
        };
        warnings.add(line, &format!("the tag {} is ignored: {why}", quoted(name)));
        Ok(())
    }

    fn apply(
        &mut self,
        name: &[u8],
        values: Values,
        line: u32,
        desc: &mut CageDesc,
    ) -> Result<(), Skip> {
        let lines = &mut self.lines;
        match str::from_utf8(name).unwrap_or_default() {
            "crease" => {
                let creases =
                    values.edges()?.map(|(vertices, sharpness)| Crease { vertices, sharpness });
                extend("creases", &mut desc.creases, creases)?;
                lines.creases.resize(desc.creases.len(), line);
            }
            "creasescalar" => {
                let scalars =
                    values.edges()?.map(|([from, to], value)| CreaseScalar { from, to, value });
                extend("crease scalars", &mut desc.crease_scalars, scalars)?;
                lines.crease_scalars.resize(desc.crease_scalars.len(), line);
            }
            "corner" => {
                let vertices = values.indices()?;
                let sharpness = values.float_each(vertices.len(), 1)?;
                let pairs = vertices.into_iter().zip(sharpness);
                let corners = pairs.map(|(vertex, sharpness)| Corner { vertex, sharpness });
                extend("corners", &mut desc.corners, corners)?;
                lines.corners.resize(desc.corners.len(), line);
            }
            "hole" => {
                extend("holes", &mut desc.holes, values.indices()?.into_iter())?;
                lines.holes.resize(desc.holes.len(), line);
            }
            "attribute" => {
                let [attribute, vertex] =
                    *values.indices()?.first_chunk().ok_or(Skip::TooFewValues)?;
                let value = Vec4::from(*values.floats()?.first_chunk().ok_or(Skip::TooFewValues)?);
                let attribute = attribute as usize;
                at_most("attributes", attribute.saturating_add(1), MAX_ATTRIBUTES)
                    .map_err(FormatError::from)?;
                let value = AttributeValue { line, attribute, vertex, value };
                extend("attribute values", &mut self.attribute_values, [value].into_iter())?;
            }
            name => set_rule(&mut desc.rules, name, values)?,
        }
        Ok(())
    }

    /// Puts the attribute tags into a cage that has all its vertices and colours.
    pub fn set_attributes(&self, desc: &mut CageDesc) -> Result<(), FormatError> {
        let count = desc.points.len();
        for &AttributeValue { line, attribute, vertex, value } in &self.attribute_values {
            if desc.attributes.len() <= attribute {
                desc.attributes.resize(attribute + 1, vec![Vec4::ONE; count]);
            }
            let why = || format!("the tag refers to vertex {vertex}, but there are only {count}");
            let slot = desc.attributes[attribute].get_mut(vertex as usize);
            *slot.ok_or_else(|| FormatError::invalid(why()).at_line(line))? = value;
        }
        Ok(())
    }
}

fn set_rule(rules: &mut Rules, name: &str, values: Values) -> Result<(), Skip> {
    match name {
        _ if name == BOUNDARY.name => rules.boundary = values.choice(&BOUNDARY)?,
        _ if name == UV.name => rules.uv = values.choice(&UV)?,
        _ if name == CREASE.name => rules.crease = values.choice(&CREASE)?,
        _ if name == TRIANGLE.name => rules.triangle = values.choice(&TRIANGLE)?,
        _ if name == SCHEME.name => rules.scheme = values.choice(&SCHEME)?,
        _ => return Err(Skip::Unknown),
    }
    Ok(())
}

fn extend<T>(
    what: &'static str,
    list: &mut Vec<T>,
    more: impl ExactSizeIterator<Item = T>,
) -> Result<(), FormatError> {
    at_most(what, list.len() + more.len(), MAX_CORNERS)?;
    list.extend(more);
    Ok(())
}

/// A tag's three groups of words, which are all present.
struct Values<'a> {
    integers: Group<'a>,
    floats: Group<'a>,
    strings: Group<'a>,
}

#[derive(Clone, Copy)]
struct Group<'a> {
    start: Words<'a>,
    count: usize,
}

impl Group<'_> {
    fn read<T>(self, read: fn(&[u8]) -> Result<T, FormatError>) -> Result<Vec<T>, FormatError> {
        at_most("values in a tag", self.count, MAX_CORNERS)?;
        self.start.take(self.count).map(read).collect()
    }
}

impl<'a> Values<'a> {
    fn split(mut words: Words<'a>) -> Option<Self> {
        let mut counts = words.next()?.split(|&byte| byte == b'/');
        let mut group = || {
            let count = usize::try_from(integer(counts.next()?)?).ok()?;
            let start = words;
            (words.by_ref().take(count).count() == count).then_some(Group { start, count })
        };
        Some(Self { integers: group()?, floats: group()?, strings: group()? })
    }

    fn indices(&self) -> Result<Vec<u32>, FormatError> {
        self.integers.read(|word| {
            let index = integer(word).and_then(|index| u32::try_from(index).ok());
            let why = || format!("{} is not an index; those in tags count from 0", quoted(word));
            index.ok_or_else(|| FormatError::invalid(why()))
        })
    }

    fn floats(&self) -> Result<Vec<f32>, FormatError> {
        self.floats.read(number)
    }

    /// A float for each of `count` elements: the only one, every `stride`th, or one each.
    fn float_each(&self, count: usize, stride: usize) -> Result<Vec<f32>, Skip> {
        let floats = self.floats()?;
        let stride = match floats.len() {
            _ if count == 0 => return Err(Skip::TooFewValues),
            1 => 0,
            given if given > (count - 1) * stride => stride,
            given if given >= count => 1,
            _ => return Err(Skip::TooFewValues),
        };
        Ok((0..count).map(|element| floats[element * stride]).collect())
    }

    /// Pairs of vertices with their floats. OpenSubdiv gives pair k float 2k.
    fn edges(&self) -> Result<impl ExactSizeIterator<Item = ([u32; 2], f32)>, Skip> {
        let pairs = self.indices()?.as_chunks().0.to_vec();
        let floats = self.float_each(pairs.len(), 2)?;
        Ok(pairs.into_iter().zip(floats))
    }

    fn choice<T: Copy>(&self, choice: &Choice<T>) -> Result<T, Skip> {
        let group = if choice.numeric { self.integers } else { self.strings };
        let word = group.start.take(group.count).next().ok_or(Skip::TooFewValues)?;
        let found =
            choice.values.iter().find(|(text, _)| word.eq_ignore_ascii_case(text.as_bytes()));
        found.map(|&(_, rule)| rule).ok_or_else(|| {
            let known: Vec<_> = choice.values.iter().map(|&(text, _)| text).collect();
            let (name, known) = (choice.name, known.join(", "));
            FormatError::invalid(format!("`{name}` takes one of {known}, not {}", quoted(word)))
                .into()
        })
    }
}
