//! PNG, through the `png` crate.

use super::{FormatError, MapUse, samples};
use crate::{Image, Texels};
use png::{BitDepth, ColorType};
use std::borrow::Cow;
use std::io::{self, Cursor, Write};

pub(super) fn decode(bytes: &[u8], usage: MapUse) -> Result<Image, FormatError> {
    let damaged = |error| super::damaged("PNG", error);
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    Image::check_size(width, height)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    let channels = frame.color_type.samples();
    let texels = match frame.bit_depth {
        BitDepth::Sixteen => {
            let words: Vec<_> =
                samples.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
            samples::from_words(&words, channels, usage)
        }
        _ => samples::from_bytes(&samples, channels),
    };
    Ok(Image::new(width, height, texels)?)
}

pub(super) fn encode(out: &mut dyn Write, image: &Image) -> io::Result<()> {
    let wide = |values: &[f32]| -> Cow<[u8]> {
        let level = |value: &f32| (value.clamp(0.0, 1.0) * f32::from(u16::MAX)).round() as u16;
        values.iter().map(level).flat_map(u16::to_be_bytes).collect()
    };
    let (color, depth, samples) = match image.texels() {
        Texels::Rgba8(all) => (ColorType::Rgba, BitDepth::Eight, all.as_flattened().into()),
        Texels::Grey32(all) => (ColorType::Grayscale, BitDepth::Sixteen, wide(all)),
        Texels::Rgba32(all) => (ColorType::Rgba, BitDepth::Sixteen, wide(all.as_flattened())),
    };
    let mut encoder = png::Encoder::new(out, image.width(), image.height());
    encoder.set_color(color);
    encoder.set_depth(depth);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&samples)?;
    Ok(writer.finish()?)
}
