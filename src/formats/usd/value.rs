//! USD's values as ours, whatever precision the file chose.

use crate::formats::FormatError;
use crate::formats::tally::{Read, fault};
use glam::{Mat4, Quat, Vec2, Vec3, Vec4};
use openusd::sdf::Value;
use std::fmt::Display;

/// An error of the `openusd` crate, with its chain of causes.
pub(super) fn foreign(error: impl Display) -> FormatError {
    fault!("{error:#}")
}

/// Refuses a name or path with a brace that closes nothing: the crate would seek its parent forever.
pub(super) fn check_name(name: &str) -> Read<()> {
    match name.matches(['{', '}']).next() {
        Some("}") => Err(fault!("{name:?} is not a valid name")),
        _ => Ok(()),
    }
}

/// What an attribute's elements can be read as. A single value reads as a list of one.
pub(super) trait Element: Clone {
    fn list(value: Value) -> Read<Vec<Self>>;
}

fn wrong_type(value: &Value, wanted: &str) -> FormatError {
    fault!("it holds {}, not {wanted}", <&str>::from(value))
}

/// The components of any numeric value in USD's order, and how many make an element.
fn components(value: &Value) -> Option<(Vec<f32>, usize)> {
    fn flat<T: bytemuck::Pod, S: bytemuck::Pod + Into<f64>>(all: &[T]) -> (Vec<f32>, usize) {
        let numbers = bytemuck::cast_slice::<T, S>(all).iter().map(|&number| number.into() as f32);
        (numbers.collect(), size_of::<T>() / size_of::<S>())
    }
    macro_rules! by_scalar {
        ($($scalar:ty: $($one:ident $many:ident),*;)*) => {
            match value {
                $($(
                    Value::$one(one) => Some(flat::<_, $scalar>(&[*one])),
                    Value::$many(many) => Some(flat::<_, $scalar>(many)),
                )*)*
                // The text parser gives whole numbers this type, whatever the attribute's.
                Value::Int64(one) => Some((vec![*one as f32], 1)),
                _ => None,
            }
        };
    }
    by_scalar! {
        i32: Int IntVec;
        openusd::gf::f16: Half HalfVec, Vec2h Vec2hVec, Vec3h Vec3hVec, Vec4h Vec4hVec, Quath QuathVec;
        f32: Float FloatVec, Vec2f Vec2fVec, Vec3f Vec3fVec, Vec4f Vec4fVec, Quatf QuatfVec;
        f64: Double DoubleVec, Vec2d Vec2dVec, Vec3d Vec3dVec, Vec4d Vec4dVec, Quatd QuatdVec,
            Matrix4d Matrix4dVec;
    }
}

fn floats<T, const N: usize>(value: &Value, wanted: &str, make: fn([f32; N]) -> T) -> Read<Vec<T>> {
    let fitting = components(value).filter(|&(_, width)| width == N);
    let (numbers, _) = fitting.ok_or_else(|| wrong_type(value, wanted))?;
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
            fn list(value: Value) -> Read<Vec<Self>> {
                floats(&value, $wanted, $make)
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

impl Element for u32 {
    fn list(value: Value) -> Read<Vec<Self>> {
        fn narrow<T: Copy + Display + TryInto<u32>>(all: &[T]) -> Read<Vec<u32>> {
            let narrow = |(at, &number): (usize, &T)| {
                number
                    .try_into()
                    .map_err(|_| fault!("element {at} is {number}, which is out of range"))
            };
            all.iter().enumerate().map(narrow).collect()
        }
        match value {
            Value::Int(one) => narrow(&[one]),
            Value::Int64(one) => narrow(&[one]),
            Value::IntVec(many) => narrow(&many),
            Value::Int64Vec(many) => narrow(&many),
            Value::UintVec(many) => Ok(many),
            other => Err(wrong_type(&other, "integers")),
        }
    }
}

impl Element for String {
    fn list(value: Value) -> Read<Vec<Self>> {
        match value {
            Value::String(one) => Ok(vec![one]),
            Value::Token(one) => Ok(vec![one.to_string()]),
            Value::StringVec(many) => Ok(many),
            Value::TokenVec(many) => Ok(many.iter().map(ToString::to_string).collect()),
            other => Err(wrong_type(&other, "text")),
        }
    }
}
