//! Working on images: other sizes, other colour spaces, and UDIM tiles side by side.

use crate::cage::srgb::srgb_to_linear;
use crate::formats::tally::Read;
use crate::limits::{MAX_IMAGE_SIDE, MAX_IMAGE_TEXELS};
use crate::{Image, Texels};
use glam::{UVec2, Vec2, Vec4};
use std::sync::LazyLock;

/// How an image's texels are kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// Bytes that are the values, from 0 to 1.
    Bytes,
    /// Bytes of sRGB.
    ColorBytes,
    Grey,
    Floats,
}

impl Storage {
    /// That of an image that is drawn as a colour, or else as data.
    pub fn of(image: &Image, is_color: bool) -> Self {
        match image.texels() {
            Texels::Rgba8(_) if is_color => Self::ColorBytes,
            Texels::Rgba8(_) => Self::Bytes,
            Texels::Grey32(_) => Self::Grey,
            Texels::Rgba32(_) => Self::Floats,
        }
    }
}

/// An image as linear values.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub image: &'a Image,
    /// Its bytes are sRGB.
    pub is_color: bool,
}

impl View<'_> {
    pub fn size(self) -> UVec2 {
        UVec2::new(self.image.width(), self.image.height())
    }

    /// Rows count from the top.
    pub fn texel(self, at: UVec2) -> Vec4 {
        static LINEAR: LazyLock<[f32; 256]> =
            LazyLock::new(|| std::array::from_fn(|byte| srgb_to_linear(byte as f64 / 255.0)));
        let at = at.y as usize * self.image.width() as usize + at.x as usize;
        match self.image.texels() {
            Texels::Rgba8(all) if self.is_color => {
                let [r, g, b, _] = all[at].map(|byte| LINEAR[usize::from(byte)]);
                Vec4::new(r, g, b, f32::from(all[at][3]) / 255.0)
            }
            Texels::Rgba8(all) => Vec4::from(all[at].map(f32::from)) / 255.0,
            Texels::Grey32(all) => Vec4::splat(all[at]).with_w(1.0),
            Texels::Rgba32(all) => all[at].into(),
        }
    }

    /// The texel `at` of this image as it would be at `size`: a mean where that is smaller, and
    /// bilinear where it is larger.
    pub fn resized_texel(self, size: UVec2, at: UVec2) -> Vec4 {
        let own = self.size();
        if own == size {
            return self.texel(at);
        }
        if own.cmpge(size).all() {
            let (from, to) = (at * own / size, (at + 1) * own / size);
            let texels = (from.y..to.y).flat_map(|y| (from.x..to.x).map(move |x| UVec2::new(x, y)));
            return texels.map(|at| self.texel(at)).sum::<Vec4>()
                / (to - from).element_product() as f32;
        }
        let place = ((at.as_vec2() + 0.5) * own.as_vec2() / size.as_vec2() - 0.5).max(Vec2::ZERO);
        let texel = |x, y| self.texel((place.as_uvec2() + UVec2::new(x, y)).min(own - 1));
        let row = |y| texel(0, y).lerp(texel(1, y), place.x.fract());
        row(0).lerp(row(1), place.y.fract())
    }
}

/// An image of the given linear values.
pub(super) fn painted(size: UVec2, storage: Storage, value: impl Fn(UVec2) -> Vec4) -> Read<Image> {
    // The linear values at which each byte of sRGB gives way to the next.
    static STEPS: LazyLock<[f32; 255]> =
        LazyLock::new(|| std::array::from_fn(|byte| srgb_to_linear((byte as f64 + 0.5) / 255.0)));
    let values = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y))).map(value);
    let byte = |value: f32| (255.0 * value).round() as u8;
    let color = |value: Vec4| {
        let [r, g, b] =
            value.truncate().to_array().map(|it| STEPS.partition_point(|&step| step <= it) as u8);
        [r, g, b, byte(value.w)]
    };
    let texels = match storage {
        Storage::Bytes => Texels::Rgba8(values.map(|value| value.to_array().map(byte)).collect()),
        Storage::ColorBytes => Texels::Rgba8(values.map(color).collect()),
        Storage::Grey => Texels::Grey32(values.map(|value| value.x).collect()),
        Storage::Floats => Texels::Rgba32(values.map(Into::into).collect()),
    };
    Ok(Image::new(size.x, size.y, texels)?)
}

/// `size`, halved until `count` tiles of it fit in one image.
pub(super) fn fitting(mut size: UVec2, count: UVec2) -> UVec2 {
    let fits = |all: UVec2| {
        all.max_element() <= MAX_IMAGE_SIDE
            && all.as_u64vec2().element_product() <= MAX_IMAGE_TEXELS
    };
    while !fits(size * count) {
        size = (size / 2).max(UVec2::ONE);
    }
    size
}

/// One image of `count` tiles, given by rows from the bottom, with `gap` where one is missing.
///
/// Tiles that are neighbours in UV space are neighbours in it, so it is filtered across their borders.
pub(super) fn stitched(
    tiles: &[Option<Image>],
    count: UVec2,
    is_color: bool,
    gap: Vec4,
) -> Read<Image> {
    let views = || tiles.iter().flatten().map(|image| View { image, is_color });
    let size = fitting(views().map(View::size).fold(UVec2::ONE, UVec2::max), count);
    let storages = views().map(|view| Storage::of(view.image, is_color));
    let storage = storages.reduce(|one, next| if one == next { one } else { Storage::Floats });
    painted(size * count, storage.unwrap_or(Storage::Floats), |at| {
        let tile = &tiles[((count.y - 1 - at.y / size.y) * count.x + at.x / size.x) as usize];
        tile.as_ref().map_or(gap, |image| View { image, is_color }.resized_texel(size, at % size))
    })
}
