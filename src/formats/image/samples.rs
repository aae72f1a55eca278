//! Texels from interleaved samples: grey, grey and alpha, RGB or RGBA.

use super::MapUse;
use crate::{Texels, srgb_to_linear};

pub(super) fn from_bytes(samples: &[u8], channels: usize) -> Texels {
    Texels::Rgba8(samples.chunks_exact(channels).map(|texel| rgba(texel, u8::MAX)).collect())
}

/// From 0 to 1. Float texels count as linear, so colours are decoded from sRGB.
pub(super) fn from_words(samples: &[u16], channels: usize, usage: MapUse) -> Texels {
    let unit = |level: u16| f64::from(level) / f64::from(u16::MAX);
    let levels = (0..=u16::MAX).map(unit);
    let table: Vec<f32> = match usage {
        MapUse::Color => levels.map(srgb_to_linear).collect(),
        MapUse::Data => levels.map(|level| level as f32).collect(),
    };
    let value = |sample: u16| table[usize::from(sample)];
    if channels == 1 {
        return Texels::Grey32(samples.iter().copied().map(value).collect());
    }
    let texels = samples.chunks_exact(channels).map(|texel| {
        let [r, g, b, alpha] = rgba(texel, u16::MAX);
        [value(r), value(g), value(b), unit(alpha) as f32]
    });
    Texels::Rgba32(texels.collect())
}

#[cfg(feature = "tiff")]
pub(super) fn from_floats(samples: Vec<f32>, channels: usize) -> Texels {
    match channels {
        1 => Texels::Grey32(samples),
        _ => Texels::Rgba32(samples.chunks_exact(channels).map(|texel| rgba(texel, 1.0)).collect()),
    }
}

fn rgba<T: Copy>(texel: &[T], opaque: T) -> [T; 4] {
    match *texel {
        [grey] => [grey, grey, grey, opaque],
        [grey, alpha] => [grey, grey, grey, alpha],
        [r, g, b] => [r, g, b, opaque],
        _ => [texel[0], texel[1], texel[2], texel[3]],
    }
}
