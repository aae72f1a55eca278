//! Mip chains, filtered in linear values.

use crate::{Image, Texels, Wrap, srgb_to_linear};
use glam::{Vec2, Vec4};
use std::ops::Range;

pub(super) struct Mip {
    pub width: usize,
    pub height: usize,
    pub texels: Vec<Vec4>,
}

impl Mip {
    /// `srgb` says that 8-bit colour channels are sRGB-encoded.
    pub fn chain(image: &Image, srgb: bool) -> Vec<Self> {
        let texels = match image.texels() {
            Texels::Rgba8(bytes) => {
                let decode = |value: f32| if srgb { srgb_to_linear(value.into()) } else { value };
                let table: [f32; 256] = std::array::from_fn(|byte| decode(byte as f32 / 255.0));
                let channel = |byte: u8| table[usize::from(byte)];
                let texel = |&[r, g, b, a]: &[u8; 4]| {
                    Vec4::new(channel(r), channel(g), channel(b), f32::from(a) / 255.0)
                };
                bytes.iter().map(texel).collect()
            }
            Texels::Grey32(greys) => {
                greys.iter().map(|&grey| Vec4::new(grey, grey, grey, 1.0)).collect()
            }
            Texels::Rgba32(floats) => floats.iter().map(|&texel| Vec4::from(texel)).collect(),
        };
        let full = Self { width: image.width() as usize, height: image.height() as usize, texels };
        std::iter::successors(Some(full), |mip| (mip.texels.len() > 1).then(|| mip.halved()))
            .collect()
    }

    fn halved(&self) -> Self {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let texel = |at: usize| {
            let (columns, rows) =
                (covered(at % width, width, self.width), covered(at / width, height, self.height));
            let count = (columns.len() * rows.len()) as f32;
            let row = |y: usize| {
                self.texels[y * self.width..][columns.clone()]
                    .iter()
                    .map(|&t| t / count)
                    .sum::<Vec4>()
            };
            rows.map(row).sum()
        };
        Self { width, height, texels: (0..width * height).map(texel).collect() }
    }

    /// Bilinear, as a sampler with these wrap modes is, for `st` in the unit square.
    pub fn sample(&self, st: Vec2, [along_u, along_v]: [Wrap; 2]) -> Vec4 {
        let at = st * Vec2::new(self.width as f32, self.height as f32) - 0.5;
        let (corner, weight) = (at.floor().as_ivec2(), at - at.floor());
        let texel = |dx: i32, dy: i32| {
            let x = wrapped(corner.x + dx, self.width, along_u);
            let y = wrapped(corner.y + dy, self.height, along_v);
            x.zip(y).map_or(Vec4::ZERO, |(x, y)| self.texels[y * self.width + x])
        };
        let row = |dy| texel(0, dy).lerp(texel(1, dy), weight.x);
        row(0).lerp(row(1), weight.y)
    }
}

/// The texel of a line of `size` that is read for `at`, which is at most one beyond its ends.
fn wrapped(at: i32, size: usize, wrap: Wrap) -> Option<usize> {
    match wrap {
        Wrap::Repeat => Some(at.rem_euclid(size as i32) as usize),
        Wrap::Mirror | Wrap::Clamp => Some(at.clamp(0, size as i32 - 1) as usize),
        Wrap::Black => usize::try_from(at).ok().filter(|&at| at < size),
    }
}

/// The texels of a line of `size` that part `index` of `parts` touches.
pub(super) fn covered(index: usize, parts: usize, size: usize) -> Range<usize> {
    index * size / parts..((index + 1) * size).div_ceil(parts)
}

pub(super) fn to_srgb(value: f32) -> f32 {
    if value <= 0.0031308 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}
