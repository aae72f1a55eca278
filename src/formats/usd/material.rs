//! Material bindings and UsdPreviewSurface networks.

use super::layers::asset_bytes;
use super::paint::UvSource;
use super::reader::{Reader, lineage, metadata, property_names, targets, type_name};
use super::value::{Element, foreign};
use crate::Image;
use crate::formats::image::{self, MapUse};
use crate::formats::paths;
use crate::formats::tally::{Read, Within, cached, fault};
use crate::scene::{HeightMap, Material};
use glam::{Affine2, Vec2, Vec3, Vec4};
use openusd::ar::ResolvedPath;
use openusd::sdf::{AssetPath, Path, Value};
use openusd::usd::{Attribute, Prim};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Longer chains of connections are taken for cycles.
const MAX_CONNECTIONS: usize = 64;
/// UsdPreviewSurface's own default.
const DEFAULT_DIFFUSE: Vec3 = Vec3::splat(0.18);

/// A material, with what it needs of a mesh.
#[derive(Clone)]
pub(super) struct Look {
    pub material: Material,
    /// The primvar that gives the colour, where the mesh has it.
    pub color_primvar: Option<String>,
    /// `None` without maps.
    pub uvs: Option<UvSource>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            material: Material::default(),
            color_primvar: Some("displayColor".into()),
            uvs: None,
        }
    }
}

type Images = FxHashMap<(ResolvedPath, MapUse), Option<Arc<Image>>>;

/// The materials and images read so far.
#[derive(Default)]
pub(super) struct Looks {
    looks: FxHashMap<Path, Look>,
    images: Images,
}

impl Looks {
    /// The look of a mesh or a GeomSubset. A faulty material is a warning: the surface is still right.
    pub fn of(&mut self, reader: &Reader, prim: &Prim) -> Read<Look> {
        let Some(material) = bound_material(reader, prim)? else { return Ok(Look::default()) };
        let read = || {
            let mut network =
                Network { reader, material: &material, images: &mut self.images, uvs: None };
            let warn = |error| {
                reader.tally.warn(material.path(), format!("the material is ignored: {error}"))
            };
            Ok(network.look().map_err(warn).unwrap_or_default())
        };
        cached(&mut self.looks, material.path().clone(), read).cloned()
    }
}

/// The nearest direct binding, unless one further up overrules it. Those for previews come first.
fn bound_material(reader: &Reader, prim: &Prim) -> Read<Option<Prim>> {
    for name in ["material:binding:preview", "material:binding", "material:binding:full"] {
        let mut bound = None;
        for owner in lineage(prim) {
            let Some(target) = targets(&owner, name)?.and_then(|all| all.into_iter().next()) else {
                continue;
            };
            let strength = metadata::<String>(&owner.attribute(name), "bindMaterialAs")?;
            if bound.is_none() || strength.as_deref() == Some("strongerThanDescendants") {
                bound = Some(target);
            }
        }
        if bound.is_some() {
            return Ok(bound);
        }
    }
    for owner in lineage(prim) {
        if property_names(&owner)?
            .iter()
            .any(|name| name.starts_with("material:binding:collection"))
        {
            reader.tally.warn(owner.path(), "materials bound by collection are ignored");
        }
    }
    Ok(None)
}

/// What feeds an input.
enum Source {
    Nothing,
    Value(Value),
    Shader(Shader),
}

/// A shader, as something connected to one of its outputs sees it.
struct Shader {
    prim: Prim,
    id: String,
    output: String,
}

/// A UsdUVTexture, whose output is `scale` × texel + `bias`.
struct Texture {
    image: Arc<Image>,
    scale: Vec4,
    bias: Vec4,
}

struct Network<'a> {
    reader: &'a Reader,
    material: &'a Prim,
    images: &'a mut Images,
    /// Those of the first map read.
    uvs: Option<UvSource>,
}

impl Network<'_> {
    fn warn(&self, note: impl Into<String>) {
        self.reader.tally.warn(self.material.path(), note);
    }

    /// Follows connections through the interfaces of materials and node graphs.
    fn source(&self, prim: &Prim, name: &str) -> Read<Source> {
        let mut attribute: Attribute = prim.attribute(name);
        let mut value = None;
        for _ in 0..MAX_CONNECTIONS {
            value = self.reader.value(&attribute)?.or(value);
            let connections = attribute.connections().map_err(foreign).within(attribute.path())?;
            let Some(next) = connections.into_iter().next() else {
                return Ok(value.map_or(Source::Nothing, Source::Value));
            };
            attribute = self.reader.stage.attribute(next);
            let prim = attribute.prim();
            let output = attribute
                .path()
                .split_property()
                .and_then(|(_, name)| name.strip_prefix("outputs:"));
            if let Some(output) = output
                && type_name(&prim)? == "Shader"
            {
                let id = self.reader.one(&prim, "info:id")?.unwrap_or_default();
                return Ok(Source::Shader(Shader { prim, id, output: output.to_owned() }));
            }
        }
        Err(fault!("its connections form a cycle")).within(attribute.path())
    }

    fn constant<T: Element>(&self, shader: &Shader, name: &str) -> Read<Option<T>> {
        let Source::Value(value) = self.source(&shader.prim, name)? else { return Ok(None) };
        Ok(T::list(value).within(shader.prim.attribute(name).path())?.into_iter().next())
    }

    fn preview_surface(&self, terminal: &str) -> Read<Option<Shader>> {
        Ok(match self.source(self.material, terminal)? {
            Source::Shader(shader) if shader.id == "UsdPreviewSurface" => Some(shader),
            _ => None,
        })
    }

    fn look(&mut self) -> Read<Look> {
        let surface = self.preview_surface("outputs:surface")?;
        let surface = surface.ok_or_else(|| fault!("it has no UsdPreviewSurface"))?;
        let name = self.material.path().name().unwrap_or_default().to_owned();
        let mut material = Material { name, ..Material::default() };
        let mut color_primvar = None;
        let color = match self.source(&surface.prim, "inputs:diffuseColor")? {
            Source::Shader(shader) if shader.id.starts_with("UsdPrimvarReader") => {
                color_primvar = self.constant(&shader, "inputs:varname")?;
                self.constant(&shader, "inputs:fallback")?
            }
            Source::Shader(shader) => self.texture(&shader, MapUse::Color)?.map(|texture| {
                if texture.bias.truncate() != Vec3::ZERO {
                    self.warn("the colour map's bias is ignored");
                }
                material.color_map = Some(texture.image);
                texture.scale.truncate()
            }),
            _ => Some(self.constant(&surface, "inputs:diffuseColor")?.unwrap_or(DEFAULT_DIFFUSE)),
        };
        material.color = color.map(|color| color.extend(1.0));
        material.height_map = self.height_map()?;
        if let Source::Shader(shader) = self.source(&surface.prim, "inputs:normal")? {
            let texture = self.texture(&shader, MapUse::Data)?;
            // Writers that leave both out mean the usual encoding too.
            let usual = [(Vec3::splat(2.0), Vec3::NEG_ONE), (Vec3::ONE, Vec3::ZERO)];
            if texture
                .as_ref()
                .is_some_and(|map| !usual.contains(&(map.scale.truncate(), map.bias.truncate())))
            {
                self.warn("the normal map's scale and bias are ignored");
            }
            material.normal_map = texture.map(|texture| texture.image);
        }
        for input in
            ["emissiveColor", "metallic", "occlusion", "opacity", "roughness", "specularColor"]
        {
            if let Source::Shader(_) = self.source(&surface.prim, &format!("inputs:{input}"))? {
                self.warn(format!("the {input} map is ignored"));
            }
        }
        if self.constant(&surface, "inputs:opacity")?.is_some_and(|opacity: f32| opacity < 1.0) {
            self.warn("transparency is ignored");
        }
        Ok(Look { material, color_primvar, uvs: self.uvs.take() })
    }

    fn height_map(&mut self) -> Read<Option<HeightMap>> {
        let Some(surface) = self.preview_surface("outputs:displacement")? else { return Ok(None) };
        let Source::Shader(shader) = self.source(&surface.prim, "inputs:displacement")? else {
            if self
                .constant(&surface, "inputs:displacement")?
                .is_some_and(|offset: f32| offset != 0.0)
            {
                self.warn("a constant displacement is ignored");
            }
            return Ok(None);
        };
        let Some(Texture { image, scale, bias }) = self.texture(&shader, MapUse::Data)? else {
            return Ok(None);
        };
        let channel =
            ["r", "g", "b", "a"].iter().position(|&name| name == shader.output).unwrap_or(0);
        let (scale, midpoint) = (scale[channel], -bias[channel] / scale[channel]);
        let image = if channel == 0 { image } else { Arc::new(one_channel(&image, channel)?) };
        Ok(midpoint.is_finite().then_some(HeightMap::new(image, scale, midpoint)))
    }

    fn texture(&mut self, shader: &Shader, usage: MapUse) -> Read<Option<Texture>> {
        if shader.id != "UsdUVTexture" {
            self.warn(format!("the shader {:?} is ignored", shader.id));
            return Ok(None);
        }
        let Source::Value(Value::AssetPath(file)) = self.source(&shader.prim, "inputs:file")?
        else {
            self.warn("a texture without a file is ignored");
            return Ok(None);
        };
        let Some(image) = self.image(&file, usage)? else { return Ok(None) };
        let uvs = self.uv_source(shader)?;
        if *self.uvs.get_or_insert_with(|| uvs.clone()) != uvs {
            self.warn("its maps have different UVs; all get those of the first");
        }
        for input in ["inputs:wrapS", "inputs:wrapT"] {
            if self
                .constant::<String>(shader, input)?
                .is_some_and(|mode| mode == "clamp" || mode == "mirror" || mode == "black")
            {
                self.warn("the wrap mode is ignored");
            }
        }
        let scale = self.constant(shader, "inputs:scale")?.unwrap_or(Vec4::ONE);
        Ok(Some(Texture {
            image,
            scale,
            bias: self.constant(shader, "inputs:bias")?.unwrap_or_default(),
        }))
    }

    fn uv_source(&self, texture: &Shader) -> Read<UvSource> {
        let mut uvs = UvSource::default();
        let mut source = self.source(&texture.prim, "inputs:st")?;
        for _ in 0..MAX_CONNECTIONS {
            let Source::Shader(shader) = source else { break };
            if shader.id != "UsdTransform2d" {
                uvs.primvar = self.constant(&shader, "inputs:varname")?;
                break;
            }
            uvs.transform *= Affine2::from_scale_angle_translation(
                self.constant(&shader, "inputs:scale")?.unwrap_or(Vec2::ONE),
                self.constant(&shader, "inputs:rotation")?.map_or(0.0, f32::to_radians),
                self.constant(&shader, "inputs:translation")?.unwrap_or_default(),
            );
            source = self.source(&shader.prim, "inputs:in")?;
        }
        Ok(uvs)
    }

    fn image(&mut self, file: &AssetPath, usage: MapUse) -> Read<Option<Arc<Image>>> {
        let (reader, written) = (self.reader, file.asset_path());
        let warn = |note| reader.tally.warn(self.material.path(), note);
        let beside_root = || {
            let root = std::path::PathBuf::from(reader.stage.root_layer().identifier());
            paths::resolve(root.parent()?, written)
        };
        let resolved = file.resolved_path().filter(|path| !path.is_empty()).map(Into::into);
        let Some(path) = resolved.or_else(beside_root).map(ResolvedPath::new) else {
            let why = if written.contains("<UDIM>") { "has UDIM tiles" } else { "was not found" };
            warn(format!("the map {written:?} {why} and is ignored"));
            return Ok(None);
        };
        let read = || {
            let image = asset_bytes(&path).and_then(|bytes| image::decode(&bytes, usage));
            Ok(image
                .map_err(|error| warn(format!("the map {written:?} is ignored: {error}")))
                .ok()
                .map(Arc::new))
        };
        cached(self.images, (path.clone(), usage), read).cloned()
    }
}

/// An image of one channel of another.
fn one_channel(image: &Image, channel: usize) -> Read<Image> {
    use crate::Texels::{Grey32, Rgba8, Rgba32};
    let heights = match image.texels() {
        Rgba8(all) => all.iter().map(|texel| f32::from(texel[channel]) / 255.0).collect(),
        Rgba32(all) => all.iter().map(|texel| texel[channel]).collect(),
        Grey32(all) => all.clone(),
    };
    Ok(Image::new(image.width(), image.height(), Grey32(heights))?)
}
