//! Maps in, pictures out.

mod exr;
mod jpeg;
mod png;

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

/// Reads a PNG, JPEG or EXR file of heights or directions, whatever its extension.
///
/// | File | Texels |
/// |---|---|
/// | JPEG, PNG of up to 8 bits | [`Rgba8`](crate::Texels::Rgba8) |
/// | 16-bit grey PNG (as 0 to 1), one-channel EXR | [`Grey32`](crate::Texels::Grey32) |
/// | Other 16-bit PNG (as 0 to 1), other EXR | [`Rgba32`](crate::Texels::Rgba32) |
///
/// # Errors
/// The file cannot be read, is in another format or damaged, or is past a [limit](crate::limits).
pub fn read_image(path: impl AsRef<Path>) -> Result<Image, FormatError> {
    read(path.as_ref(), MapUse::Data)
}

/// Reads a colour map: as [`read_image`], but a 16-bit PNG is decoded from sRGB to linear.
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
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => png::decode(bytes, usage),
        [0xff, 0xd8, ..] => jpeg::decode(bytes),
        [0x76, 0x2f, 0x31, 0x01, ..] => exr::decode(bytes),
        [] => Err(FormatError::invalid("the file is empty")),
        _ => Err(FormatError::unsupported("the file is not a PNG, JPEG or EXR image")),
    }
}

fn damaged(format: &str, why: impl std::fmt::Display) -> FormatError {
    FormatError::invalid(format!("cannot decode the {format} image: {}", why.to_string().trim()))
}
