//! WebP, TGA and BMP, which have at most 8 bits a channel, through the `image` crate.

use super::{FormatError, Kind, samples};
use crate::Image;
use image::{ImageDecoder, ImageFormat, ImageReader};
use std::io::Cursor;

pub(super) fn decode(bytes: &[u8], kind: Kind, format: ImageFormat) -> Result<Image, FormatError> {
    let damaged = |error| match error {
        image::ImageError::IoError(_) => super::damaged(kind.name(), "the file is cut short"),
        other => super::damaged(kind.name(), other),
    };
    let reader = ImageReader::with_format(Cursor::new(bytes), format);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    Image::check_size(width, height)?;
    let channels = decoder.color_type().channel_count().into();
    let mut all = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut all).map_err(damaged)?;
    Ok(Image::new(width, height, samples::from_bytes(&all, channels))?)
}
