//! JPEG, through the `zune-jpeg` crate.

use super::FormatError;
use crate::{Image, Texels};
use std::io::Cursor;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];

pub(super) fn decode(bytes: &[u8]) -> Result<Image, FormatError> {
    let damaged = |error| super::damaged("JPEG", error);
    // Our own size check has the better message. Without strict mode, damaged parts come out grey.
    let options = DecoderOptions::default()
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .set_strict_mode(true)
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut after_headers = Cursor::new(bytes);
    let mut headers = JpegDecoder::new_with_options(&mut after_headers, options);
    headers.decode_headers().map_err(damaged)?;
    let info = headers.info().unwrap_or_default();
    let (width, height) = (info.width.into(), info.height.into());
    Image::check_size(width, height)?;
    // Even in strict mode the decoder makes up what a truncated file lacks. The search starts past
    // the headers, where a thumbnail has an end of its own.
    let scans = bytes.get(after_headers.position() as usize..).unwrap_or_default();
    if !scans.windows(2).rev().any(|pair| pair == END_OF_IMAGE) {
        return Err(super::damaged("JPEG", "the file is cut short"));
    }
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    let samples = decoder.decode().map_err(damaged)?;
    let texels = samples.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, u8::MAX]);
    Ok(Image::new(width, height, Texels::Rgba8(texels.collect()))?)
}
