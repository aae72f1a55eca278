//! Typed values in a text layer.

use super::scanner::{BRACES, BRACKETS, PARENTHESES, Scanner};
use crate::formats::tally::{Read, fault};
use crate::formats::usd::layer::Stored;
use openusd::gf::f16;
use openusd::sdf::{AssetPath, Dictionary, Value};

/// What the elements of a type are, as far as they are read.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Bool,
    Integer,
    Text,
    Asset,
    Dictionary,
    /// A number, or a tuple of this many.
    Numbers(usize, Precision),
    Quaternion(Precision),
    Matrix,
    /// Nothing that is drawn has such a type.
    Other,
}

#[derive(Clone, Copy, PartialEq)]
enum Precision {
    Half,
    Single,
    Double,
}

#[derive(Clone, Copy)]
pub(super) struct Type<'a> {
    pub name: &'a str,
    kind: Kind,
    array: bool,
}

/// The names in capitals are from before USD's release.
fn kind(name: &str) -> Kind {
    use Precision::{Double, Half, Single};
    match name {
        "bool" => Kind::Bool,
        "uchar" | "int" | "uint" | "int64" => Kind::Integer,
        "PointIndex" | "EdgeIndex" | "FaceIndex" => Kind::Integer,
        "string" | "token" | "pathExpression" => Kind::Text,
        "asset" => Kind::Asset,
        "dictionary" => Kind::Dictionary,
        "half" => Kind::Numbers(1, Half),
        "float" => Kind::Numbers(1, Single),
        "double" | "timecode" => Kind::Numbers(1, Double),
        "PointFloat" | "NormalFloat" | "VectorFloat" | "ColorFloat" => Kind::Numbers(3, Single),
        "Point" | "Normal" | "Vector" | "Color" => Kind::Numbers(3, Double),
        "quath" | "Quath" => Kind::Quaternion(Half),
        "quatf" | "quatd" | "Quatf" | "Quatd" => Kind::Quaternion(Single),
        "matrix4d" | "frame4d" | "Matrix4d" | "Frame" | "Transform" => Kind::Matrix,
        _ => tuple_kind(name).unwrap_or(Kind::Other),
    }
}

/// Types such as `float3` and `texCoord2h`.
fn tuple_kind(name: &str) -> Option<Kind> {
    let at = name.find(['2', '3', '4'])?;
    let (stem, width, suffix) = (&name[..at], name.as_bytes()[at] - b'0', &name[at + 1..]);
    let has_role = ["point", "normal", "vector", "color", "texCoord", "Vec"].contains(&stem);
    let precision = match if has_role { suffix } else { stem } {
        "h" | "half" => Precision::Half,
        "f" | "float" => Precision::Single,
        "d" | "double" => Precision::Double,
        _ => return None,
    };
    Some(Kind::Numbers(width.into(), precision))
}

impl<'a> Type<'a> {
    pub fn parse(scanner: &mut Scanner<'a>) -> Read<Self> {
        let name = scanner.word("a prim or a property")?;
        let array = scanner.eat('[');
        if array {
            scanner.expect(']')?;
        }
        Ok(Self { name, kind: kind(name), array })
    }

    /// A value of this type, or what USD allows in its place.
    pub fn value(self, scanner: &mut Scanner) -> Read<Stored> {
        if scanner.eat_word("AnimationBlock") {
            Ok(Stored::AnimationBlock)
        } else if scanner.eat_word("edit") {
            scanner.skip_value().map(|()| Stored::Unread("an edit of a weaker layer's array"))
        } else {
            let value = self.plain_value(scanner)?;
            Ok(value.map_or(
                Stored::Unread("of a type that USD's schemas do not give it"),
                Stored::from,
            ))
        }
    }

    fn plain_value(self, scanner: &mut Scanner) -> Read<Option<Value>> {
        if scanner.eat_word("None") {
            return Ok(Some(Value::ValueBlock));
        }
        let alone = scanner.peek() != Some('[');
        let asset = |scanner: &mut Scanner| scanner.asset().map(AssetPath::new);
        Ok(Some(match self.kind {
            Kind::Bool if alone => Value::Bool(boolean(scanner)?),
            Kind::Bool => Value::BoolVec(list(scanner, boolean)?),
            Kind::Integer if alone => Value::Int64(integer(scanner)?),
            Kind::Integer => Value::Int64Vec(list(scanner, integer)?),
            Kind::Text if alone => Value::String(scanner.string()?),
            Kind::Text => Value::StringVec(list(scanner, |scanner| scanner.string())?),
            Kind::Asset if alone => Value::AssetPath(asset(scanner)?),
            Kind::Asset => Value::AssetPathVec(list(scanner, asset)?),
            Kind::Dictionary => Value::Dictionary(dictionary(scanner)?),
            // Time codes come alone and in pairs, and need every digit.
            Kind::Numbers(1, Precision::Double) if !self.array && alone => {
                Value::Double(scanner.number()?)
            }
            Kind::Numbers(2, Precision::Double) => {
                Value::Vec2dVec(cast(&list(scanner, tuple::<2>)?))
            }
            Kind::Numbers(1, precision) => {
                Value::FloatVec(list(scanner, |scanner| Ok(precision.round(scanner.number()?)))?)
            }
            Kind::Numbers(2, precision) => Value::Vec2fVec(cast(&precision.tuples::<2>(scanner)?)),
            Kind::Numbers(3, precision) => Value::Vec3fVec(cast(&precision.tuples::<3>(scanner)?)),
            Kind::Numbers(_, precision) => Value::Vec4fVec(cast(&precision.tuples::<4>(scanner)?)),
            Kind::Quaternion(precision) => Value::QuatfVec(cast(&precision.tuples::<4>(scanner)?)),
            Kind::Matrix => {
                let matrix = |scanner: &mut Scanner| fixed::<_, 4>(scanner, "rows", tuple::<4>);
                Value::Matrix4dVec(cast(&list(scanner, matrix)?))
            }
            Kind::Other => return scanner.skip_value().map(|()| None),
        }))
    }
}

impl Precision {
    fn round(self, number: f64) -> f32 {
        if self == Self::Half { f16::from_f64(number).to_f32() } else { number as f32 }
    }

    fn tuples<const N: usize>(self, scanner: &mut Scanner) -> Read<Vec<[f32; N]>> {
        list(scanner, |scanner| Ok(tuple::<N>(scanner)?.map(|number| self.round(number))))
    }
}

fn cast<From: bytemuck::Pod, To: bytemuck::Pod>(all: &[From]) -> Vec<To> {
    bytemuck::cast_slice(all).to_vec()
}

/// The items in square brackets, or one item alone, or none for `None`.
pub(super) fn list<'a, T>(
    scanner: &mut Scanner<'a>,
    mut item: impl FnMut(&mut Scanner<'a>) -> Read<T>,
) -> Read<Vec<T>> {
    let mut items = Vec::new();
    if scanner.peek() == Some('[') {
        scanner.block(BRACKETS, |scanner| item(scanner).map(|item| items.push(item)))?;
    } else if !scanner.eat_word("None") {
        items.push(item(scanner)?);
    }
    Ok(items)
}

/// Exactly `N` items in parentheses.
fn fixed<T: bytemuck::Pod, const N: usize>(
    scanner: &mut Scanner,
    what: &str,
    mut item: impl FnMut(&mut Scanner) -> Read<T>,
) -> Read<[T; N]> {
    let (mut items, mut count) = ([T::zeroed(); N], 0);
    scanner.block(PARENTHESES, |scanner| {
        items[count.min(N - 1)] = item(scanner)?;
        count += 1;
        Ok(())
    })?;
    if count == N { Ok(items) } else { Err(fault!("expected {N} {what}, but found {count}")) }
}

pub(super) fn tuple<const N: usize>(scanner: &mut Scanner) -> Read<[f64; N]> {
    fixed(scanner, "numbers", |scanner| scanner.number())
}

/// USD drops a fraction.
pub(super) fn integer(scanner: &mut Scanner) -> Read<i64> {
    scanner.try_number().map_or_else(|| Ok(scanner.number()? as i64), Ok)
}

pub(super) fn boolean(scanner: &mut Scanner) -> Read<bool> {
    if let Some(number) = scanner.try_number::<f64>() {
        return Ok(number != 0.0);
    }
    match word_or_string(scanner)?.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" => Ok(false),
        other => Err(fault!("expected true or false, but found {other:?}")),
    }
}

pub(super) fn word_or_string(scanner: &mut Scanner) -> Read<String> {
    if scanner.at_string() { scanner.string() } else { Ok(scanner.word("a name")?.to_owned()) }
}

pub(super) fn dictionary(scanner: &mut Scanner) -> Read<Dictionary> {
    let mut entries = Dictionary::new();
    scanner.block(BRACES, |scanner| {
        let kind = Type::parse(scanner)?;
        let key = word_or_string(scanner)?;
        scanner.expect('=')?;
        entries.extend(kind.plain_value(scanner)?.map(|value| (key, value)));
        Ok(())
    })?;
    Ok(entries)
}
