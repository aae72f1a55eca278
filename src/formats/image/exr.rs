//! OpenEXR, through the `exr` crate.

use super::FormatError;
use crate::{Image, Texels};
use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel, Vec2};
use std::io::Cursor;

pub(super) fn decode(bytes: &[u8]) -> Result<Image, FormatError> {
    let damaged = |error| super::damaged("EXR", error);
    let headers = MetaData::read_from_buffered(bytes, false).map_err(damaged)?.headers;
    let side = |side: usize| u32::try_from(side).unwrap_or(u32::MAX);
    for header in &headers {
        Image::check_size(side(header.layer_size.width()), side(header.layer_size.height()))?;
    }
    let channels = headers.iter().take(1).flat_map(|header| &header.channels.list);
    let names: Vec<_> = channels.map(|channel| channel.name.to_string()).collect();
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().specific_channels();
    let (size, texels) = match Channels::choose(&names)? {
        Channels::Grey(name) => {
            let reader = reader.required(name);
            let reader = reader.collect_pixels(Grid::new, |grid, at, (grey,)| grid.set(at, grey));
            let image = reader.first_valid_layer().all_attributes().non_parallel();
            let layer = image.from_buffered(Cursor::new(bytes)).map_err(damaged)?.layer_data;
            (layer.size, Texels::Grey32(layer.channel_data.pixels.texels))
        }
        Channels::Color([r, g, b, a]) => {
            let reader = reader.required(&*r).required(&*g).optional(&*b, 0.0).optional(&*a, 1.0);
            let set = |grid: &mut Grid<[f32; 4]>, at, (r, g, b, a)| grid.set(at, [r, g, b, a]);
            let reader = reader.collect_pixels(Grid::new, set);
            let image = reader.first_valid_layer().all_attributes().non_parallel();
            let layer = image.from_buffered(Cursor::new(bytes)).map_err(damaged)?.layer_data;
            (layer.size, Texels::Rgba32(layer.channel_data.pixels.texels))
        }
    };
    Ok(Image::new(side(size.width()), side(size.height()), texels)?)
}

/// The names of the channels to read.
enum Channels<'a> {
    Grey(&'a str),
    Color([String; 4]),
}

impl<'a> Channels<'a> {
    /// Colours or vectors, bare or in a layer such as `diffuse.R`; else the one grey channel.
    fn choose(names: &'a [String]) -> Result<Self, FormatError> {
        let mut sets = Vec::new();
        for letters in [['R', 'G', 'B', 'A'], ['X', 'Y', 'Z', 'A']] {
            let layers = names.iter().filter_map(|name| name.strip_suffix(letters[0]));
            sets.extend(layers.map(|layer| letters.map(|letter| format!("{layer}{letter}"))));
        }
        let whole = sets.into_iter().filter(|[_, second, ..]| names.contains(second));
        if let Some(set) = whole.min_by_key(|[first, ..]| first.len()) {
            return Ok(Self::Color(set));
        }
        let opaque: Vec<_> = names.iter().filter(|name| *name != "A" || names.len() == 1).collect();
        match opaque[..] {
            [name] => Ok(Self::Grey(name)),
            _ => Err(FormatError::unsupported(format!(
                "the EXR channels {names:?} are neither RGB, XYZ nor a single one"
            ))),
        }
    }
}

struct Grid<T> {
    width: usize,
    texels: Vec<T>,
}

impl<T: Clone + Default> Grid<T> {
    fn new<Descriptions>(size: Vec2<usize>, _: &Descriptions) -> Self {
        Self { width: size.width(), texels: vec![T::default(); size.area()] }
    }

    fn set(&mut self, at: Vec2<usize>, texel: T) {
        if let Some(slot) = self.texels.get_mut(at.y() * self.width + at.x()) {
            *slot = texel;
        }
    }
}
