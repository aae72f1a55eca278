//! Maps in, pictures out.

#[cfg(any(feature = "bmp", feature = "tga", feature = "webp"))]
mod bitmap;
mod exr;
mod jpeg;
mod png;
mod samples;
#[cfg(feature = "tiff")]
mod tiff;

use super::input::read_bytes;
use super::{FormatError, write_whole};
use crate::Image;
use std::path::Path;

/// What a map's texels mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum MapUse {
    /// Colours: 16-bit texels are decoded from sRGB, since float texels count as linear.
    Color,
    /// Heights or directions, taken as they are.
    Data,
}

/// Reads a map of heights or directions, whatever its extension. WebP, TGA, BMP and TIFF each need
/// the feature of that name.
///
/// | File | Texels |
/// |---|---|
/// | Up to 8 bits a channel | [`Rgba8`](crate::Texels::Rgba8) |
/// | One channel of 16 bits (as 0 to 1) or of floats | [`Grey32`](crate::Texels::Grey32) |
/// | More such channels | [`Rgba32`](crate::Texels::Rgba32) |
///
/// # Errors
/// The file cannot be read, is in another format or damaged, or is past a [limit](crate::limits).
pub fn read_image(path: impl AsRef<Path>) -> Result<Image, FormatError> {
    read(path.as_ref(), MapUse::Data)
}

/// Reads a colour map: as [`read_image`], but 16-bit texels are decoded from sRGB to linear.
///
/// # Errors
/// As for [`read_image`].
pub fn read_color_image(path: impl AsRef<Path>) -> Result<Image, FormatError> {
    read(path.as_ref(), MapUse::Color)
}

/// Writes a PNG file, [whole or not at all](write_whole).
///
/// Float texels are clamped to 0 to 1 and stored in 16 bits, with no change of colour space.
///
/// # Errors
/// The write fails.
pub fn write_png(path: impl AsRef<Path>, image: &Image) -> Result<(), FormatError> {
    write_whole(path, |out| png::encode(out, image))
}

pub(super) fn read(path: &Path, usage: MapUse) -> Result<Image, FormatError> {
    decode(&read_bytes(path)?, usage).map_err(|error| error.in_file(path))
}

/// Decodes a file in memory. Its size is checked before its texels are allocated.
pub(super) fn decode(bytes: &[u8], usage: MapUse) -> Result<Image, FormatError> {
    if bytes.is_empty() {
        return Err(FormatError::invalid("the file is empty"));
    }
    let unknown = "the file is not a PNG, JPEG, EXR, TIFF, WebP, TGA or BMP image";
    match Kind::of(bytes).ok_or_else(|| FormatError::unsupported(unknown))? {
        Kind::Png => png::decode(bytes, usage),
        Kind::Jpeg => jpeg::decode(bytes),
        Kind::Exr => exr::decode(bytes),
        #[cfg(feature = "tiff")]
        Kind::Tiff => tiff::decode(bytes, usage),
        #[cfg(feature = "webp")]
        kind @ Kind::WebP => bitmap::decode(bytes, kind, image::ImageFormat::WebP),
        #[cfg(feature = "tga")]
        kind @ Kind::Tga => bitmap::decode(bytes, kind, image::ImageFormat::Tga),
        #[cfg(feature = "bmp")]
        kind @ Kind::Bmp => bitmap::decode(bytes, kind, image::ImageFormat::Bmp),
        #[allow(unreachable_patterns, reason = "it is reached where a feature is off")]
        kind => Err(FormatError::feature_off(&kind.name().to_lowercase())),
    }
}

/// An image format.
#[derive(Clone, Copy)]
enum Kind {
    Png,
    Jpeg,
    Exr,
    Tiff,
    WebP,
    Tga,
    Bmp,
}

impl Kind {
    fn of(bytes: &[u8]) -> Option<Self> {
        Some(match bytes {
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [0xff, 0xd8, ..] => Self::Jpeg,
            [0x76, 0x2f, 0x31, 0x01, ..] => Self::Exr,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Self::WebP,
            [b'B', b'M', ..] => Self::Bmp,
            // TGA has no signature, but its palette flag, type and depth have few valid values.
            [_, 0 | 1, 1..=3 | 9..=11, ..]
                if matches!(bytes.get(16), Some(8 | 15 | 16 | 24 | 32)) =>
            {
                Self::Tga
            }
            _ => return None,
        })
    }

    /// In lower case, it is also the name of the feature, if there is one.
    fn name(self) -> &'static str {
        match self {
            Self::Png => "PNG",
            Self::Jpeg => "JPEG",
            Self::Exr => "EXR",
            Self::Tiff => "TIFF",
            Self::WebP => "WebP",
            Self::Tga => "TGA",
            Self::Bmp => "BMP",
        }
    }
}

fn damaged(format: &str, why: impl std::fmt::Display) -> FormatError {
    FormatError::invalid(format!("cannot decode the {format} image: {}", why.to_string().trim()))
}
