//! From a surface shader's inputs to a material.

use super::Look;
use super::maps::{Loaded, Maps};
use super::network::{Network, Shader, Source};
use super::signal::{Map, Signal};
use super::texels::{Storage, View, painted};
use crate::formats::image::MapUse;
use crate::formats::tally::{Read, cached, fault};
use crate::scene::{HeightMap, Material};
use crate::{Image, Sampling, Udim};
use glam::{UVec2, Vec3, Vec4};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Where a surface without a threshold of its own is cut away.
const HALF_OPAQUE: f32 = 0.5;
const FLAT_NORMAL: Vec4 = Vec4::new(0.5, 0.5, 1.0, 1.0);

/// A kind of surface shader: the names of its inputs, and its default colour.
struct Model {
    kind: &'static str,
    color: &'static str,
    /// It multiplies the colour.
    weight: Option<&'static str>,
    default_color: f32,
    normal: &'static str,
    opacity: &'static str,
}

#[rustfmt::skip]
const MODELS: [Model; 4] = [
    Model { kind: "UsdPreviewSurface", color: "diffuseColor", weight: None, default_color: 0.18, normal: "normal", opacity: "opacity" },
    Model { kind: "standard_surface", color: "base_color", weight: Some("base"), default_color: 0.8, normal: "normal", opacity: "opacity" },
    Model { kind: "open_pbr_surface", color: "base_color", weight: Some("base_weight"), default_color: 0.8, normal: "geometry_normal", opacity: "geometry_opacity" },
    Model { kind: "gltf_pbr", color: "base_color", weight: None, default_color: 1.0, normal: "normal", opacity: "alpha" },
];

/// A map in memory, with what its shaders do to it.
struct Texture {
    map: Box<Map>,
    loaded: Loaded,
    is_color: bool,
}

/// Tells one use of a map from another: its image, its channel, and its scale and bias.
type UseKey = (*const Image, Option<usize>, [[u32; 4]; 2]);

impl Texture {
    fn view(&self) -> View<'_> {
        View { image: &self.loaded.image, is_color: self.is_color }
    }

    fn value(&self, size: UVec2, at: UVec2) -> Vec4 {
        self.map.value(self.view().resized_texel(size, at))
    }

    fn key(&self) -> UseKey {
        let numbers = [self.map.scale, self.map.bias].map(|it| it.to_array().map(f32::to_bits));
        (Arc::as_ptr(&self.loaded.image), self.map.channel, numbers)
    }

    /// `outside` turns the texel of a missing tile as the image's texels have been turned.
    fn sampling(&self, outside: impl Fn(Vec4) -> Vec4) -> Sampling {
        let udim = self.loaded.udim.map(|udim| Udim { fallback: outside(udim.fallback), ..udim });
        Sampling { wrap: self.map.wrap, udim }
    }
}

/// What an image was made from.
#[derive(PartialEq, Eq, Hash)]
enum Recipe {
    Color { color: Option<UseKey>, opacity: Option<UseKey> },
    Normal(UseKey),
    Height(*const Image, usize),
}

/// The maps that were read, and the images made from them.
#[derive(Default)]
pub(super) struct Images {
    maps: Maps,
    made: FxHashMap<Recipe, Arc<Image>>,
}

impl Images {
    fn made(&mut self, recipe: Recipe, make: impl FnOnce() -> Read<Image>) -> Read<Arc<Image>> {
        cached(&mut self.made, recipe, || make().map(Arc::new)).cloned()
    }
}

/// An input, with its map read.
enum Input {
    Unset,
    Constant(Vec4),
    Texture(Texture),
}

pub(super) fn look(network: &Network, images: &mut Images) -> Read<Look> {
    let model_of = |shader: &Shader| MODELS.iter().find(|model| shader.is(model.kind));
    let surface = network.terminal("surface", |shader| model_of(shader).is_some())?;
    let (model, surface) = (surface.as_ref().and_then(model_of).zip(surface))
        .ok_or_else(|| fault!("it has no UsdPreviewSurface, and no MaterialX standard surface"))?;
    let name = network.material.path().name().unwrap_or_default().to_owned();
    let look =
        Look { material: Material { name, ..Material::default() }, color_primvar: None, uvs: None };
    let mut builder = Builder { network, images, model, surface: &surface, look };
    builder.paint()?;
    builder.displace()?;
    builder.bump()?;
    for input in surface.prim.property_names("inputs:")? {
        let input = &input["inputs:".len()..];
        let is_read = [model.color, model.normal, model.opacity, "displacement"].contains(&input);
        if !is_read && let Source::Shader(_) = network.input(&surface, input)? {
            network.warn(format!("the {input} map is ignored"));
        }
    }
    Ok(builder.look)
}

struct Builder<'a> {
    network: &'a Network<'a>,
    images: &'a mut Images,
    model: &'a Model,
    surface: &'a Shader,
    look: Look,
}

impl Builder<'_> {
    /// Reads a signal's map. `gap` gives the texel of a missing tile, where the map has no fallback.
    fn load(
        &mut self,
        signal: Option<Signal>,
        usage: MapUse,
        gap: fn(&Map) -> Vec4,
    ) -> Read<Input> {
        let map = match signal {
            None => return Ok(Input::Unset),
            Some(Signal::Constant(value)) => return Ok(Input::Constant(value)),
            Some(Signal::Primvar { fallback, .. }) => {
                return Ok(fallback.map_or(Input::Unset, Input::Constant));
            }
            Some(Signal::Map(map)) => map,
        };
        let loaded = match &map.file {
            Some(file) => self.images.maps.load(
                self.network,
                file,
                usage,
                map.fallback.unwrap_or(gap(&map)),
            )?,
            None => {
                self.network.warn("a texture without a file is ignored");
                None
            }
        };
        let Some(loaded) = loaded else {
            return Ok(map
                .fallback
                .map_or(Input::Unset, |texel| Input::Constant(map.value(texel))));
        };
        if *self.look.uvs.get_or_insert_with(|| map.uvs.clone()) != map.uvs {
            self.network.warn("its maps have different UVs; all get those of the first");
        }
        Ok(Input::Texture(Texture { map, loaded, is_color: usage == MapUse::Color }))
    }

    /// The opacity below which the surface is cut away, if it is anywhere.
    fn threshold(&self) -> Read<Option<f32>> {
        let number = |input| Read::Ok(self.network.uniform(self.surface, input)?.map(|it| it.x));
        Ok(match self.model.kind {
            "UsdPreviewSurface" => number("opacityThreshold")?.filter(|&it| it > 0.0),
            // Mode 1 is glTF's MASK.
            "gltf_pbr" if number("alpha_mode")? != Some(1.0) => None,
            "gltf_pbr" => Some(number("alpha_cutoff")?.unwrap_or(HALF_OPAQUE)),
            _ => matches!(self.network.input(self.surface, self.model.opacity)?, Source::Shader(_))
                .then_some(HALF_OPAQUE),
        })
    }

    /// Sets the colour and the cut-out.
    fn paint(&mut self) -> Read<()> {
        let Self { network, surface, model, .. } = *self;
        let weight = model.weight.map(|weight| network.uniform(surface, weight)).transpose()?;
        let mut signal = network.signal(surface, model.color)?;
        if let Source::Nothing = network.input(surface, model.color)? {
            signal = Some(Signal::Constant(Vec4::splat(model.default_color)));
        }
        if let Some(Signal::Primvar { name, .. }) = &signal {
            self.look.color_primvar = Some(name.clone());
        }
        let signal = signal.map(|it| it.mapped(weight.flatten().unwrap_or(Vec4::ONE), Vec4::ZERO));
        let (mut color, colors) = match self.load(signal, MapUse::Color, |_| Vec4::W)? {
            Input::Unset => (None, None),
            Input::Constant(color) => (Some(color.with_w(1.0)), None),
            Input::Texture(texture) => (Some(Vec4::ONE), Some(texture)),
        };
        let opacities = match self.opacity(colors.as_ref())? {
            Input::Unset => None,
            Input::Constant(opacity) => {
                color = Some(color.unwrap_or(Vec4::ONE).with_w(opacity.x));
                None
            }
            Input::Texture(texture) => Some(texture),
        };
        self.look.material.color = color.map(|color| color.clamp(Vec4::ZERO, Vec4::MAX));
        self.color_map(colors, opacities)
    }

    /// The opacity, if it cuts anything away. It sets the threshold.
    fn opacity(&mut self, colors: Option<&Texture>) -> Read<Input> {
        let signal = self.network.signal(self.surface, self.model.opacity)?;
        let Some(threshold) = self.threshold()? else {
            if signal.is_some_and(|it| !matches!(it, Signal::Constant(opacity) if opacity.x >= 1.0))
            {
                self.network.warn("transparency is ignored");
            }
            return Ok(Input::Unset);
        };
        // Read as a colour, a colour map's own alpha needs no second copy of it.
        let is_alpha = matches!(&signal, Some(Signal::Map(map)) if map.channel == Some(3));
        let input =
            self.load(signal, if is_alpha { MapUse::Color } else { MapUse::Data }, |_| Vec4::W)?;
        let tiles = |texture: &Texture| texture.loaded.udim.map(|udim| (udim.first, udim.count));
        match &input {
            Input::Unset => return Ok(Input::Unset),
            Input::Constant(opacity) if opacity.x >= threshold => return Ok(Input::Unset),
            Input::Texture(own) if colors.is_some_and(|colors| tiles(colors) != tiles(own)) => {
                self.network
                    .warn("the opacity map is ignored, since the colour map has other tiles");
                return Ok(Input::Unset);
            }
            _ => self.look.material.cutout = Some(threshold.min(f32::MAX)),
        }
        Ok(input)
    }

    /// Makes one map of the colours and the opacities.
    fn color_map(&mut self, colors: Option<Texture>, opacities: Option<Texture>) -> Read<()> {
        let material = &mut self.look.material;
        let Some(first) = colors.as_ref().or(opacities.as_ref()) else { return Ok(()) };
        let is_own_alpha = |it: &Texture| {
            Arc::ptr_eq(&it.loaded.image, &first.loaded.image)
                && (it.map.channel, it.map.scale.x, it.map.bias.x) == (Some(3), 1.0, 0.0)
        };
        if let Some(Texture { map, loaded, .. }) = &colors
            && (map.channel, map.bias.truncate()) == (None, Vec3::ZERO)
            && opacities.as_ref().is_none_or(is_own_alpha)
        {
            material.color = material.color.map(|color| color * map.scale.with_w(1.0));
            (material.color_map, material.color_sampling) =
                (Some(loaded.image.clone()), first.sampling(|it| it));
            return Ok(());
        }
        let both = |value: &dyn Fn(&Texture) -> Vec4| {
            let color = colors.as_ref().map_or(Vec4::ONE, value).max(Vec4::ZERO);
            color.with_w(opacities.as_ref().map_or(1.0, |opacities| value(opacities).x))
        };
        let size =
            colors.iter().chain(&opacities).map(|it| it.view().size()).max_by_key(|it| it.x * it.y);
        let size = size.unwrap_or(UVec2::ONE);
        let [color, opacity] = [&colors, &opacities].map(|it| it.as_ref().map(Texture::key));
        let paint = || painted(size, Storage::ColorBytes, |at| both(&|it| it.value(size, at)));
        material.color_map = Some(self.images.made(Recipe::Color { color, opacity }, paint)?);
        let outside =
            |it: &Texture| it.map.value(it.loaded.udim.map_or(Vec4::W, |udim| udim.fallback));
        material.color_sampling = first.sampling(|_| both(&outside));
        Ok(())
    }

    /// Sets the normal map.
    fn bump(&mut self) -> Read<()> {
        let signal = self.network.signal(self.surface, self.model.normal)?;
        let Input::Texture(texture) = self.load(signal, MapUse::Data, |_| FLAT_NORMAL)? else {
            return Ok(());
        };
        // Writers that leave both out mean the usual encoding too.
        let usual = [(Vec3::splat(2.0), Vec3::NEG_ONE), (Vec3::ONE, Vec3::ZERO)];
        let material = &mut self.look.material;
        if usual.contains(&(texture.map.scale.truncate(), texture.map.bias.truncate())) {
            material.normal_sampling = texture.sampling(|it| it);
            material.normal_map = Some(texture.loaded.image);
        } else {
            let encoded =
                |normal: Vec4| (0.5 + 0.5 * normal.truncate().normalize_or(Vec3::Z)).extend(1.0);
            let size = texture.view().size();
            let paint = || painted(size, Storage::Bytes, |at| encoded(texture.value(size, at)));
            material.normal_map = Some(self.images.made(Recipe::Normal(texture.key()), paint)?);
            material.normal_sampling = texture.sampling(|texel| encoded(texture.map.value(texel)));
        }
        Ok(())
    }

    /// Sets the height map.
    fn displace(&mut self) -> Read<()> {
        let network = self.network;
        let wanted = |shader: &Shader| shader.is("UsdPreviewSurface") || shader.is("displacement");
        let Some(shader) = network.terminal("displacement", wanted)? else { return Ok(()) };
        if shader.id.ends_with("vector3") {
            network.warn("a vector displacement is ignored");
            return Ok(());
        }
        let scale = network.uniform(&shader, "scale")?.unwrap_or(Vec4::ONE);
        let signal =
            network.signal(&shader, "displacement")?.map(|it| it.mapped(scale, Vec4::ZERO));
        let level = |map: &Map| {
            Vec4::splat(Some(-map.bias.x / map.scale.x).filter(|it| it.is_finite()).unwrap_or(0.0))
        };
        let constant = |offset: f32| {
            (offset != 0.0 && offset.is_finite()).then(|| HeightMap::constant(offset))
        };
        self.look.material.height_map = match self.load(signal, MapUse::Data, level)? {
            Input::Unset => None,
            Input::Constant(offset) => constant(offset.x),
            Input::Texture(texture) if !texture.map.scale.x.is_normal() => {
                constant(texture.map.bias.x)
            }
            Input::Texture(texture) => {
                let (view, channel) = (texture.view(), texture.map.channel.unwrap_or(0));
                let pick = |texel: Vec4| Vec4::splat(texel[channel]);
                let mut image = texture.loaded.image.clone();
                if channel != 0 {
                    let paint = || painted(view.size(), Storage::Grey, |at| pick(view.texel(at)));
                    image =
                        self.images.made(Recipe::Height(Arc::as_ptr(&image), channel), paint)?;
                }
                let (scale, midpoint) = (texture.map.scale.x, level(&texture.map).x);
                Some(HeightMap { image, scale, midpoint, sampling: texture.sampling(pick) })
            }
        };
        Ok(())
    }
}
