//! Parsers for flag values. Each error says what was expected.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use vk_subdiv::formats::Variant;
use vk_subdiv::glam::{UVec2, Vec3};
use vk_subdiv::limits::{MAX_COORDINATE, MAX_IMAGE_SIDE, MAX_IMAGE_TEXELS, MAX_SEGMENTS};
use vk_subdiv::vulkan::Rate;
use vk_subdiv::{HardEdges, srgb_to_linear};

use crate::names::Named;

pub fn named<T: Named>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::choices().into_iter().map(|(name, _)| name)).try_map(|text| {
        let found = T::choices().into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&text));
        found.map(|(_, value)| value).ok_or("no such choice")
    })
}

fn number_in(text: &str, range: RangeInclusive<f32>) -> Result<f32, String> {
    let number = text.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected a number from {:?} to {:?}", range.start(), range.end()))
}

pub fn coordinate(text: &str) -> Result<f32, String> {
    number_in(text, -MAX_COORDINATE..=MAX_COORDINATE)
}

pub fn seconds(text: &str) -> Result<f32, String> {
    number_in(text, 0.0..=1e9)
}

pub fn share(text: &str) -> Result<f32, String> {
    number_in(text, 0.0..=1.0)
}

pub fn fps(text: &str) -> Result<f32, String> {
    number_in(text, 0.001..=10_000.0)
}

pub fn fov(text: &str) -> Result<f32, String> {
    number_in(text, 0.01..=179.0)
}

pub fn hard_edges(text: &str) -> Result<HardEdges, String> {
    match text {
        "normals" => Ok(HardEdges::Normals),
        "none" => Ok(HardEdges::None),
        _ => number_in(text, 0.0..=180.0)
            .map(HardEdges::Degrees)
            .map_err(|_| "expected normals, none, or an angle from 0 to 180 degrees".into()),
    }
}

pub fn variant(text: &str) -> Result<Variant, String> {
    let parts = text.split_once('=').filter(|(set, name)| !set.is_empty() && !name.is_empty());
    let expected = || "expected a variant set and a variant, as in lod=high".into();
    parts.map(|(set, name)| Variant::new(set, name)).ok_or_else(expected)
}

pub fn point(text: &str) -> Result<Vec3, String> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [x, y, z] => Ok(Vec3::new(coordinate(x)?, coordinate(y)?, coordinate(z)?)),
        _ => Err("expected three numbers, as in 0,1.5,-4".into()),
    }
}

pub fn size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MAX_IMAGE_SIDE).contains(side));
    text.split_once(['x', 'X'])
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)))
        .filter(|size| size.as_u64vec2().element_product() <= MAX_IMAGE_TEXELS)
        .ok_or_else(|| {
            format!(
                "expected WIDTHxHEIGHT, each from 1 to {MAX_IMAGE_SIDE}, and at most \
                 {MAX_IMAGE_TEXELS} pixels"
            )
        })
}

/// From hexadecimal sRGB to linear RGBA.
pub fn color(text: &str) -> Result<[f32; 4], String> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let packed = u32::from_str_radix(digits, 16).ok().filter(|_| is_hex);
    let [_, red, green, blue] = packed.ok_or("expected RRGGBB, as in 30343c")?.to_be_bytes();
    let linear = |byte: u8| srgb_to_linear(f64::from(byte) / 255.0);
    Ok([linear(red), linear(green), linear(blue), 1.0])
}

pub fn tess(text: &str) -> Result<Rate, String> {
    let segments = text.parse().ok().filter(|count| (1..=MAX_SEGMENTS).contains(count));
    let expected = || format!("expected a whole number from 1 to {MAX_SEGMENTS}");
    segments.map(Rate::Uniform).ok_or_else(expected)
}

pub fn edge_pixels(text: &str) -> Result<Rate, String> {
    number_in(text, 0.1..=1e6).map(Rate::EdgePixels)
}

pub fn error_pixels(text: &str) -> Result<Rate, String> {
    number_in(text, 0.001..=1e6).map(Rate::ErrorPixels)
}

pub fn rate(text: &str) -> Result<Rate, String> {
    match text.split_once('=') {
        Some(("tess", value)) => tess(value),
        Some(("edge-pixels", value)) => edge_pixels(value),
        Some(("error-pixels", value)) => error_pixels(value),
        _ => Err("expected tess=N, edge-pixels=P or error-pixels=E".into()),
    }
}

pub fn samples(text: &str) -> Result<u32, String> {
    let count = text.parse().ok().filter(|count: &u32| count.is_power_of_two() && *count <= 64);
    count.ok_or_else(|| "expected 1, 2, 4, 8, 16, 32 or 64".into())
}
