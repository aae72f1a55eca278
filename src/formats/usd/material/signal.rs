//! What a chain of shaders computes, as far as a preview can show it: a constant, a primvar, or one
//! map with a scale and a bias. The nodes are UsdPreviewSurface's and MaterialX's.

use super::maps::{Encoding, MapFile};
use super::network::{Network, Shader, Source};
use crate::Wrap;
use crate::formats::tally::Read;
use crate::formats::usd::paint::UvSource;
use crate::formats::usd::stage::Prim;
use glam::{Affine2, Vec2, Vec3, Vec4};

#[derive(Clone)]
pub(super) enum Signal {
    /// One number is in all four channels.
    Constant(Vec4),
    Primvar {
        name: String,
        fallback: Option<Vec4>,
    },
    Map(Box<Map>),
}

/// `scale` × texel + `bias`.
#[derive(Clone)]
pub(super) struct Map {
    /// `None` if the shader names none.
    pub file: Option<MapFile>,
    pub wrap: [Wrap; 2],
    pub uvs: UvSource,
    /// The texel where the file cannot be read.
    pub fallback: Option<Vec4>,
    /// Only this channel of the texel is used, in all four.
    pub channel: Option<usize>,
    pub scale: Vec4,
    pub bias: Vec4,
}

impl Map {
    pub fn value(&self, texel: Vec4) -> Vec4 {
        self.scale * self.channel.map_or(texel, |channel| Vec4::splat(texel[channel])) + self.bias
    }
}

impl Signal {
    /// Times `scale`, plus `bias`. A primvar is left as it is.
    pub fn mapped(self, scale: Vec4, bias: Vec4) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(value * scale + bias),
            Self::Map(map) => Self::Map(Box::new(Map {
                scale: map.scale * scale,
                bias: map.bias * scale + bias,
                ..*map
            })),
            primvar => primvar,
        }
    }

    fn channel(self, channel: usize) -> Self {
        let pick = |value: Vec4| Vec4::splat(value[channel]);
        match self {
            Self::Constant(value) => Self::Constant(pick(value)),
            Self::Map(map) => Self::Map(Box::new(Map {
                channel: map.channel.or(Some(channel)),
                scale: pick(map.scale),
                bias: pick(map.bias),
                ..*map
            })),
            primvar => primvar,
        }
    }
}

/// The channel that an output such as `g` or `outy` is.
fn output_channel(output: &str) -> Option<usize> {
    let letter = output.strip_prefix("out").unwrap_or(output);
    ["r", "g", "b", "a", "x", "y", "z", "w"].iter().position(|&it| it == letter).map(|at| at % 4)
}

impl Network<'_> {
    /// What an input carries; `None` if it is not set, or is computed in a way that is not read.
    pub fn signal(&self, shader: &Shader, input: &str) -> Read<Option<Signal>> {
        let node = match self.input(shader, input)? {
            Source::Nothing => return Ok(None),
            Source::Value(prim, name) => {
                return Ok(self.numbers(&prim, &name)?.map(Signal::Constant));
            }
            Source::Shader(node) => node,
        };
        let signal = self.computed(&node)?;
        Ok(match output_channel(&node.output) {
            Some(channel) => signal.map(|signal| signal.channel(channel)),
            None => signal,
        })
    }

    /// A value of one to four numbers.
    fn numbers(&self, prim: &Prim, name: &str) -> Read<Option<Vec4>> {
        let reader = self.reader;
        (reader.one(prim, name).map(|it| it.map(Vec4::splat)))
            .or_else(|_| {
                reader.one(prim, name).map(|it| it.map(|it: Vec2| it.extend(0.0).extend(1.0)))
            })
            .or_else(|_| reader.one(prim, name).map(|it| it.map(|it: Vec3| it.extend(1.0))))
            .or_else(|_| reader.one(prim, name))
    }

    /// An input that must be the same all over the surface.
    pub fn uniform(&self, shader: &Shader, input: &str) -> Read<Option<Vec4>> {
        Ok(match self.signal(shader, input)? {
            Some(Signal::Constant(value)) => Some(value),
            Some(_) => {
                self.warn(format!("the {input} map is ignored"));
                None
            }
            None => None,
        })
    }

    fn computed(&self, node: &Shader) -> Read<Option<Signal>> {
        let is_any = |kinds: &[&str]| kinds.iter().any(|kind| node.is(kind));
        let or =
            |input, default| Read::Ok(self.uniform(node, input)?.unwrap_or(Vec4::splat(default)));
        let mapped =
            |input, scale, bias| Ok(self.signal(node, input)?.map(|it| it.mapped(scale, bias)));
        if is_any(&["UsdUVTexture", "image", "tiledimage", "gltf_image", "gltf_colorimage"]) {
            Ok(Some(Signal::Map(Box::new(self.map(node)?))))
        } else if node.is("gltf_normalmap") {
            Ok(Some(Signal::Map(Box::new(self.map(node)?)).mapped(Vec4::splat(2.0), Vec4::NEG_ONE)))
        } else if is_any(&["UsdPrimvarReader", "geompropvalue", "geomcolor"]) {
            let name = self.primvar_name(node)?.unwrap_or_else(|| "displayColor".into());
            let fallback = self.uniform(node, "fallback")?.or(self.uniform(node, "default")?);
            Ok(Some(Signal::Primvar { name, fallback }))
        } else if node.is("constant") {
            self.signal(node, "value")
        } else if is_any(&["convert", "dot", "separate2", "separate3", "separate4"]) {
            self.signal(node, "in")
        } else if node.is("extract") {
            let channel = self.constant::<u32>(node, "index")?.unwrap_or(0).min(3);
            Ok(self.signal(node, "in")?.map(|signal| signal.channel(channel as usize)))
        } else if node.is("normalmap") {
            let strength = or("scale", 1.0)?.with_z(1.0);
            mapped("in", 2.0 * strength, -strength)
        } else if node.is("invert") {
            mapped("in", Vec4::NEG_ONE, or("amount", 1.0)?)
        } else if node.is("remap") {
            let (from, to) = (or("inlow", 0.0)?, or("outlow", 0.0)?);
            let scale = (or("outhigh", 1.0)? - to) / (or("inhigh", 1.0)? - from);
            let scale = Vec4::select(scale.is_finite_mask(), scale, Vec4::ONE);
            mapped("in", scale, to - from * scale)
        } else if is_any(&["multiply", "add", "subtract"]) {
            self.arithmetic(node)
        } else {
            self.warn(format!("the shader {:?} is ignored", node.id));
            Ok(None)
        }
    }

    fn arithmetic(&self, node: &Shader) -> Read<Option<Signal>> {
        let sign = Vec4::splat(if node.is("subtract") { -1.0 } else { 1.0 });
        let second = self.signal(node, "in2")?.map(|it| it.mapped(sign, Vec4::ZERO));
        Ok(match (self.signal(node, "in1")?, second) {
            (Some(other), Some(Signal::Constant(value)))
            | (Some(Signal::Constant(value)), Some(other)) => {
                let (scale, bias) =
                    if node.is("multiply") { (value, Vec4::ZERO) } else { (Vec4::ONE, value) };
                Some(other.mapped(scale, bias))
            }
            (Some(first), Some(_)) => {
                self.warn(format!("the second input of {:?} is ignored", node.id));
                Some(first)
            }
            (first, second) => first.or(second),
        })
    }

    fn primvar_name(&self, node: &Shader) -> Read<Option<String>> {
        Ok(self.constant(node, "varname")?.or(self.constant(node, "geomprop")?))
    }

    fn map(&self, node: &Shader) -> Read<Map> {
        let wrap = |names: [&str; 2]| {
            let mode: Option<String> =
                self.constant(node, names[0])?.or(self.constant(node, names[1])?);
            Read::Ok(match mode.as_deref() {
                Some("clamp") => Wrap::Clamp,
                Some("mirror") => Wrap::Mirror,
                Some("black" | "constant") => Wrap::Black,
                _ => Wrap::Repeat,
            })
        };
        let is_preview = node.is("UsdUVTexture");
        let mut uvs = self.uv_source(node, if is_preview { "st" } else { "texcoord" })?;
        if node.is("tiledimage") {
            let tiling = self.pair(node, "uvtiling", 1.0)?;
            let offset = self.pair(node, "uvoffset", 0.0)?;
            uvs.transform =
                Affine2::from_scale_angle_translation(tiling, 0.0, -offset) * uvs.transform;
        }
        let scale = self.uniform(node, if is_preview { "scale" } else { "factor" })?;
        Ok(Map {
            file: self.file(node)?,
            wrap: [wrap(["wrapS", "uaddressmode"])?, wrap(["wrapT", "vaddressmode"])?],
            uvs,
            fallback: self.uniform(node, if is_preview { "fallback" } else { "default" })?,
            channel: node.id.ends_with("_float").then_some(0),
            scale: scale.or(self.uniform(node, "color")?).unwrap_or(Vec4::ONE),
            bias: self.uniform(node, "bias")?.unwrap_or_default(),
        })
    }

    fn file(&self, node: &Shader) -> Read<Option<MapFile>> {
        let Source::Value(prim, name) = self.input(node, "file")? else { return Ok(None) };
        let written =
            self.reader.one::<String>(&prim, &name)?.filter(|written| !written.is_empty());
        let anchor = self.reader.timeline(&prim, &name)?.keys.first().map(|key| key.layer.clone());
        let space =
            self.constant::<String>(node, "sourceColorSpace")?.filter(|space| space != "auto");
        let space = space.or(node.prim.metadata("inputs:file", "colorSpace")?);
        let encoding =
            Encoding::named(&space.or(prim.metadata(&name, "colorSpace")?).unwrap_or_default());
        Ok(written.zip(anchor).map(|(written, anchor)| MapFile { written, anchor, encoding }))
    }

    fn pair(&self, node: &Shader, input: &str, default: f32) -> Read<Vec2> {
        Ok(self.uniform(node, input)?.map_or(Vec2::splat(default), |it| Vec2::new(it.x, it.y)))
    }

    /// The coordinates that reach an input.
    fn uv_source(&self, shader: &Shader, input: &str) -> Read<UvSource> {
        let Source::Shader(node) = self.input(shader, input)? else {
            return Ok(UvSource::default());
        };
        let angle = |name| Read::Ok(self.constant(&node, name)?.map_or(0.0, f32::to_radians));
        let (input, transform) = if node.is("UsdTransform2d") {
            let (scale, shift) =
                (self.pair(&node, "scale", 1.0)?, self.pair(&node, "translation", 0.0)?);
            ("in", Affine2::from_scale_angle_translation(scale, angle("rotation")?, shift))
        } else if node.is("place2d") {
            // It places the image, so the coordinates go the other way.
            let (pivot, offset) =
                (self.pair(&node, "pivot", 0.0)?, self.pair(&node, "offset", 0.0)?);
            let scale = self.pair(&node, "scale", 1.0)?.recip();
            let placed =
                Affine2::from_scale_angle_translation(scale, -angle("rotate")?, pivot - offset);
            ("texcoord", placed * Affine2::from_translation(-pivot))
        } else if node.is("multiply") {
            ("in1", Affine2::from_scale(self.pair(&node, "in2", 1.0)?))
        } else if node.is("add") {
            ("in1", Affine2::from_translation(self.pair(&node, "in2", 0.0)?))
        } else {
            return Ok(UvSource { primvar: self.primvar_name(&node)?, ..UvSource::default() });
        };
        let inner = self.uv_source(&node, input)?;
        let transform = Some(transform * inner.transform).filter(Affine2::is_finite);
        Ok(UvSource { transform: transform.unwrap_or(inner.transform), ..inner })
    }
}
