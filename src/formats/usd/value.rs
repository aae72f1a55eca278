//! USD's values as ours, whatever precision the file chose.

use crate::formats::FormatError;
use crate::formats::tally::{Read, fault};
use crate::scene::track::Blend;
use bytemuck::Pod;
use glam::{Mat4, Quat, Vec2, Vec3, Vec4};
use openusd::sdf::Value;

/// What an attribute's elements can be read as. A single value reads as a list of one.
pub(crate) trait Element: Clone + PartialEq {
    fn list(value: &Value) -> Read<Vec<Self>>;

    /// The value `share` of the way to the next sample. Only real numbers move between samples.
    fn blend(&self, _next: &Self, _share: f32) -> Self {
        self.clone()
    }
}

/// A list `share` of the way to the next. It is held if that has another length.
pub(super) fn blended<T: Element>(list: Vec<T>, next: &[T], share: f32) -> Vec<T> {
    if list.len() != next.len() {
        return list;
    }
    list.iter().zip(next).map(|(from, to)| from.blend(to, share)).collect()
}

fn wrong_type(wanted: &str) -> FormatError {
    fault!("it does not hold {wanted}")
}

/// The components of any numeric value in USD's order, and how many make an element.
fn components<N>(value: &Value, narrow: impl Fn(f64) -> N + Copy) -> Option<(Vec<N>, usize)> {
    fn flat<T: Pod, S: Pod + Into<f64>, N>(
        all: &[T],
        narrow: impl Fn(f64) -> N,
    ) -> (Vec<N>, usize) {
        let numbers = bytemuck::cast_slice::<T, S>(all).iter().map(|&number| narrow(number.into()));
        (numbers.collect(), size_of::<T>() / size_of::<S>())
    }
    macro_rules! by_scalar {
        ($($scalar:ty: $($one:ident $many:ident),*;)*) => {
            match value {
                $($(
                    Value::$one(one) => Some(flat::<_, $scalar, _>(&[*one], narrow)),
                    Value::$many(many) => Some(flat::<_, $scalar, _>(many, narrow)),
                )*)*
                Value::TimeCode(code) => Some((vec![narrow(code.0)], 1)),
                _ => Some((i64::list(value).ok()?.iter().map(|&it| narrow(it as f64)).collect(), 1)),
            }
        };
    }
    by_scalar! {
        openusd::gf::f16: Half HalfVec, Vec2h Vec2hVec, Vec3h Vec3hVec, Vec4h Vec4hVec, Quath QuathVec;
        f32: Float FloatVec, Vec2f Vec2fVec, Vec3f Vec3fVec, Vec4f Vec4fVec, Quatf QuatfVec;
        f64: Double DoubleVec, Vec2d Vec2dVec, Vec3d Vec3dVec, Vec4d Vec4dVec, Quatd QuatdVec,
            Matrix4d Matrix4dVec;
    }
}

/// The components of a numeric value with all their digits, and how many make an element.
pub(super) fn doubles(value: &Value) -> Option<(Vec<f64>, usize)> {
    components(value, |number| number)
}

fn floats<T, const N: usize>(value: &Value, wanted: &str, make: fn([f32; N]) -> T) -> Read<Vec<T>> {
    let fitting = components(value, |number| number as f32).filter(|&(_, width)| width == N);
    let (numbers, _) = fitting.ok_or_else(|| wrong_type(wanted))?;
    // Sharpness may be infinite, so single numbers are left to whatever uses them.
    if let Some(at) =
        numbers.iter().position(|number| number.is_nan() || (N > 1 && number.is_infinite()))
    {
        return Err(fault!("element {} is not finite", at / N));
    }
    Ok(numbers.as_chunks().0.iter().copied().map(make).collect())
}

macro_rules! float_elements {
    ($($element:ty, $wanted:literal, $make:expr;)*) => {$(
        impl Element for $element {
            fn list(value: &Value) -> Read<Vec<Self>> {
                floats(value, $wanted, $make)
            }

            fn blend(&self, next: &Self, share: f32) -> Self {
                Blend::blend(*self, *next, share)
            }
        }
    )*};
}
float_elements! {
    f32, "numbers", |[number]| number;
    Vec2, "pairs of numbers", Vec2::from_array;
    Vec3, "triples of numbers", Vec3::from_array;
    Vec4, "quadruples of numbers", Vec4::from_array;
    Quat, "quaternions", |[w, x, y, z]| Quat::from_xyzw(x, y, z, w);
    // USD's rows act on row vectors, so they are our columns.
    Mat4, "matrices", |numbers| Mat4::from_cols_array(&numbers);
}

impl Element for i64 {
    fn list(value: &Value) -> Read<Vec<Self>> {
        match value {
            Value::Int(one) => Ok(vec![(*one).into()]),
            Value::Int64(one) => Ok(vec![*one]),
            Value::IntVec(many) => Ok(many.iter().map(|&number| number.into()).collect()),
            Value::UintVec(many) => Ok(many.iter().map(|&number| number.into()).collect()),
            Value::Int64Vec(many) => Ok(many.clone()),
            _ => Err(wrong_type("integers")),
        }
    }
}

impl Element for u32 {
    fn list(value: &Value) -> Read<Vec<Self>> {
        let narrow = |(at, number): (usize, i64)| {
            number.try_into().map_err(|_| fault!("element {at} is {number}, which is out of range"))
        };
        i64::list(value)?.into_iter().enumerate().map(narrow).collect()
    }
}

impl Element for bool {
    fn list(value: &Value) -> Read<Vec<Self>> {
        match value {
            Value::Bool(one) => Ok(vec![*one]),
            _ => Err(wrong_type("true or false")),
        }
    }
}

impl Element for String {
    fn list(value: &Value) -> Read<Vec<Self>> {
        match value {
            Value::String(one) | Value::PathExpression(one) => Ok(vec![one.clone()]),
            Value::Token(one) => Ok(vec![one.to_string()]),
            Value::AssetPath(one) => Ok(vec![one.as_str().to_owned()]),
            Value::StringVec(many) => Ok(many.clone()),
            Value::TokenVec(many) => Ok(many.iter().map(ToString::to_string).collect()),
            Value::AssetPathVec(many) => Ok(many.iter().map(|it| it.as_str().to_owned()).collect()),
            _ => Err(wrong_type("text")),
        }
    }
}
