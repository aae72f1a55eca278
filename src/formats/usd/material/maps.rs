//! Finding and decoding the files of maps, one by one or as sets of UDIM tiles.

use super::network::Network;
use super::texels::{Storage, View, fitting, painted, stitched};
use crate::formats::image::{self, MapUse};
use crate::formats::paths;
use crate::formats::tally::{Read, cached, fault};
use crate::formats::usd::assets::Location;
use crate::formats::usd::layer::Layer;
use crate::formats::usd::stage::Stage;
use crate::{Image, Udim};
use glam::{UVec2, Vec4};
use openusd::sdf::{Value, expr};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// Tile 1001 is the unit square, and the numbers run through rows of ten. USD looks for a hundred.
const FIRST_TILE: u32 = 1001;
const TILE_GRID: UVec2 = UVec2::new(10, 10);

/// What a file's numbers mean.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Encoding {
    /// sRGB for a colour, and linear for anything else.
    Usual,
    Srgb,
    Linear,
}

impl Encoding {
    /// From the name of a colour space. Its primaries are not heeded.
    pub fn named(space: &str) -> Self {
        let space = space.to_ascii_lowercase();
        if space.contains("lin") || ["raw", "data", "none", "identity", "acescg"].contains(&&*space)
        {
            Self::Linear
        } else if ["srgb", "g22", "gamma22"].iter().any(|name| space.contains(name)) {
            Self::Srgb
        } else {
            Self::Usual
        }
    }
}

#[derive(Clone)]
pub(super) struct MapFile {
    pub written: String,
    /// The layer that names it.
    pub anchor: Rc<Layer>,
    pub encoding: Encoding,
}

/// A map in memory. Its bytes are sRGB if it was read as a colour, and linear otherwise.
#[derive(Clone)]
pub(super) struct Loaded {
    pub image: Arc<Image>,
    pub udim: Option<Udim>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Request {
    /// Each file, with its tile if it is one.
    files: Vec<(Option<UVec2>, Location)>,
    usage: MapUse,
    encoding: Encoding,
    gap: [u32; 4],
}

/// The maps read so far; `None` for one that cannot be.
#[derive(Default)]
pub(super) struct Maps(FxHashMap<Request, Option<Loaded>>);

impl Maps {
    /// `gap` is the texel of a missing tile. A map that cannot be read is a warning.
    pub fn load(
        &mut self,
        network: &Network,
        file: &MapFile,
        usage: MapUse,
        gap: Vec4,
    ) -> Read<Option<Loaded>> {
        let (stage, written) = (&network.reader.stage, &file.written);
        let files = files(stage, file)?;
        let Some((tile, _)) = files.first() else {
            network.warn(format!("the map {written:?} was not found and is ignored"));
            return Ok(None);
        };
        let gap = if tile.is_some() { gap } else { Vec4::ZERO };
        let request = Request {
            files,
            usage,
            encoding: file.encoding,
            gap: gap.to_array().map(f32::to_bits),
        };
        let read = || {
            let warn = |error| network.warn(format!("the map {written:?} is ignored: {error}"));
            Ok(request.read(network, written).map_err(warn).ok())
        };
        cached(&mut self.0, request.clone(), read).cloned()
    }
}

fn files(stage: &Stage, file: &MapFile) -> Read<Vec<(Option<UVec2>, Location)>> {
    let mut written = file.written.clone();
    if expr::is_expression(&written) {
        let mut variables = Default::default();
        for layer in [&file.anchor, &stage.root_layer] {
            if let Some(Value::Dictionary(own)) = layer.metadata("expressionVariables")?.as_deref()
            {
                expr::compose_over(&mut variables, own);
            }
        }
        written = expr::evaluate_string(&written, &variables).value.unwrap_or(written);
    }
    let names: Vec<_> = match written.split_once("<UDIM>").or(written.split_once("<udim>")) {
        Some((before, after)) => (0..TILE_GRID.element_product())
            .map(|number| {
                let tile = UVec2::new(number % TILE_GRID.x, number / TILE_GRID.x);
                (Some(tile), format!("{before}{}{after}", FIRST_TILE + number))
            })
            .collect(),
        None => vec![(None, written)],
    };
    let found_by = |find: &dyn Fn(&str) -> Option<Location>| {
        let found = names.iter().filter_map(|(tile, name)| Some((*tile, find(name)?)));
        Some(found.collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    // Maps are often moved, or named as on another machine.
    let near = |layer: &Layer| {
        found_by(&|name| paths::resolve(layer.location.file.parent()?, name).map(Location::on_disk))
    };
    let exact = found_by(&|name| stage.library.assets.find(&file.anchor.location, name));
    Ok(exact.or_else(|| near(&file.anchor)).or_else(|| near(&stage.root_layer)).unwrap_or_default())
}

impl Request {
    fn read(&self, network: &Network, written: &str) -> Read<Loaded> {
        let places = || self.files.iter().filter_map(|(tile, _)| *tile);
        let Some(first) = places().reduce(UVec2::min) else {
            return Ok(Loaded {
                image: self.decode(network, &self.files[0].1)?.into(),
                udim: None,
            });
        };
        let count = places().fold(first, UVec2::max) - first + 1;
        let (is_color, gap) = (self.usage == MapUse::Color, self.gap.map(f32::from_bits).into());
        let mut tiles = vec![None; count.element_product() as usize];
        for (place, (_, file)) in places().map(|place| place - first).zip(&self.files) {
            let warn = |error| network.warn(format!("the tile {file} is ignored: {error}"));
            let Ok(mut image) = self.decode(network, file).map_err(warn) else { continue };
            // Each is reduced at once, since a hundred might not fit in memory.
            let view = View { image: &image, is_color };
            let size = fitting(view.size(), count);
            if size != view.size() {
                let UVec2 { x, y } = size;
                network.warn(format!(
                    "the tiles of {written:?} are reduced to {x}x{y} to fit one image"
                ));
                image = painted(size, Storage::of(&image, is_color), |at| {
                    view.resized_texel(size, at)
                })?;
            }
            tiles[(place.y * count.x + place.x) as usize] = Some(image);
        }
        if tiles.iter().all(Option::is_none) {
            return Err(fault!("none of its tiles can be read"));
        }
        let image = Arc::new(stitched(&tiles, count, is_color, gap)?);
        Ok(Loaded { image, udim: Some(Udim { first, count, fallback: gap }) })
    }

    fn decode(&self, network: &Network, file: &Location) -> Read<Image> {
        let is_color = self.usage == MapUse::Color;
        let is_srgb =
            self.encoding == Encoding::Srgb || self.encoding == Encoding::Usual && is_color;
        let bytes = network.reader.stage.library.assets.bytes(file)?;
        let image = image::decode(&bytes, if is_srgb { MapUse::Color } else { MapUse::Data })?;
        // Decoding has made all but bytes linear.
        if is_srgb == is_color || Storage::of(&image, false) != Storage::Bytes {
            return Ok(image);
        }
        let view = View { image: &image, is_color: is_srgb };
        let storage = if is_color { Storage::ColorBytes } else { Storage::Floats };
        painted(view.size(), storage, |at| view.texel(at))
    }
}
