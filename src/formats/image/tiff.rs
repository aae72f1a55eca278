//! TIFF, through the `tiff` crate. The first image of a file is read, which in a tiled texture
//! (`.tx`) is the finest mip.

use super::{FormatError, MapUse, samples};
use crate::limits::MAX_IMAGE_TEXELS;
use crate::{Image, Texels};
use std::io::Cursor;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

/// Values of the orientation tag: the first row is the top one, or the bottom one.
const TOP_DOWN: u16 = 1;
const BOTTOM_UP: u16 = 4;

pub(super) fn decode(bytes: &[u8], usage: MapUse) -> Result<Image, FormatError> {
    let damaged = |error| match error {
        TiffError::IoError(_) => super::damaged("TIFF", "the file is cut short or damaged"),
        other => super::damaged("TIFF", other),
    };
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_IMAGE_TEXELS as usize * size_of::<[f32; 4]>();
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(damaged)?.with_limits(limits);
    let (width, height) = decoder.dimensions().map_err(damaged)?;
    Image::check_size(width, height)?;
    let color = decoder.colortype().map_err(damaged)?;
    let channels = match color {
        ColorType::Gray(_) => 1,
        ColorType::GrayA(_) | ColorType::Multiband { num_samples: 2, .. } => 2,
        ColorType::RGB(_) | ColorType::Multiband { num_samples: 3, .. } => 3,
        ColorType::RGBA(_) | ColorType::Multiband { num_samples: 4, .. } => 4,
        _ => return Err(unsupported("colours that are neither grey nor RGB")),
    };
    if !matches!(color.bit_depth(), 8 | 16 | 32 | 64) {
        return Err(unsupported(&format!("{} bits a channel", color.bit_depth())));
    }
    let bottom_up = match decoder.find_tag_unsigned(Tag::Orientation).map_err(damaged)? {
        None | Some(TOP_DOWN) => false,
        Some(BOTTOM_UP) => true,
        Some(_) => return Err(unsupported("a turned or mirrored orientation")),
    };

    let mut all = DecodingResult::U8(Vec::new());
    let planar = decoder.read_image_to_buffer(&mut all).map_err(damaged)?.planes > 1;
    let order =
        Order { width: width as usize, height: height as usize, channels, planar, bottom_up };
    let floats = |all| order.arrange(all).map(|all| samples::from_floats(all, channels));
    let texels: Texels = match all {
        DecodingResult::U8(all) => samples::from_bytes(&order.arrange(all)?, channels),
        DecodingResult::U16(all) => samples::from_words(&order.arrange(all)?, channels, usage),
        DecodingResult::F16(all) => floats(all.into_iter().map(f32::from).collect())?,
        DecodingResult::F32(all) => floats(all)?,
        DecodingResult::F64(all) => floats(all.into_iter().map(|it| it as f32).collect())?,
        _ => return Err(unsupported("signed samples, or whole ones of over 16 bits")),
    };
    Ok(Image::new(width, height, texels)?)
}

fn unsupported(what: &str) -> FormatError {
    FormatError::unsupported(format!("a TIFF image with {what} cannot be read"))
}

/// How a file orders its samples.
struct Order {
    width: usize,
    height: usize,
    channels: usize,
    /// Channel after channel, instead of texel after texel.
    planar: bool,
    bottom_up: bool,
}

impl Order {
    /// The samples texel after texel, from the top row.
    fn arrange<T: Copy>(&self, mut all: Vec<T>) -> Result<Vec<T>, FormatError> {
        let (texels, channels) = (self.width * self.height, self.channels);
        if all.len() < texels * channels {
            return Err(super::damaged("TIFF", "it has too few samples for its size"));
        }
        all.truncate(texels * channels);
        if self.planar {
            all = (0..all.len()).map(|at| all[at % channels * texels + at / channels]).collect();
        }
        if self.bottom_up {
            all = all.rchunks(self.width * channels).flatten().copied().collect();
        }
        Ok(all)
    }
}
