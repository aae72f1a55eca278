//! JPEG, through the `zune-jpeg` crate.

use super::FormatError;
use crate::{Image, Texels};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

pub(super) fn decode(bytes: &[u8]) -> Result<Image, FormatError> {
    let damaged = |error| super::damaged("JPEG", error);
    // Our own size check has the better message. Without strict mode, what a truncated file lacks
    // comes out grey.
    let options = DecoderOptions::default()
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .set_strict_mode(true)
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    let info = decoder.info().unwrap_or_default();
    let (width, height) = (info.width.into(), info.height.into());
    Image::check_size(width, height)?;
    let samples = decoder.decode().map_err(damaged)?;
    let texels = samples.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, u8::MAX]);
    Ok(Image::new(width, height, Texels::Rgba8(texels.collect()))?)
}
