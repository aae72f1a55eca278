//! Materials and their textures.

use super::document::{Document, place};
use crate::Image;
use crate::formats::image::{self, MapUse};
use crate::formats::tally::{Read, Within, cached, fault};
use crate::scene::Material;
use glam::{Affine2, Vec2, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, WrappingMode};
use gltf::json::validation::Checked;
use gltf::json::{self, Index};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A material's colour in either of glTF's two workflows.
struct BaseColor<'a> {
    factor: [f32; 4],
    texture: Option<&'a Info>,
}

impl<'a> BaseColor<'a> {
    fn of(material: &'a json::Material) -> Self {
        let metallic = &material.pbr_metallic_roughness;
        match material.extensions.as_ref().and_then(|all| all.pbr_specular_glossiness.as_ref()) {
            Some(glossy) => {
                Self { factor: glossy.diffuse_factor.0, texture: glossy.diffuse_texture.as_ref() }
            }
            None => Self {
                factor: metallic.base_color_factor.0,
                texture: metallic.base_color_texture.as_ref(),
            },
        }
    }
}

/// Where a primitive's UVs come from. A cage has one set: the colour map's, else the normal map's.
#[derive(Default)]
pub(super) struct UvSource {
    pub set: u32,
    transform: Affine2,
}

impl UvSource {
    pub fn of(document: &Document, material: Option<Index<json::Material>>) -> Read<Self> {
        let Some(material) = material else { return Ok(Self::default()) };
        Ok(Self::of_material(document.get(material, "material")?))
    }

    fn of_material(material: &json::Material) -> Self {
        let Some(color) = BaseColor::of(material).texture else {
            let set = material.normal_texture.as_ref().map_or(0, |normal| normal.tex_coord);
            return Self { set, ..Self::default() };
        };
        match color.extensions.as_ref().and_then(|all| all.texture_transform.as_ref()) {
            Some(moved) => Self {
                set: moved.tex_coord.unwrap_or(color.tex_coord),
                // The rotation is counter-clockwise in an image, whose v points down.
                transform: Affine2::from_scale_angle_translation(
                    moved.scale.0.into(),
                    -moved.rotation.0,
                    moved.offset.0.into(),
                ),
            },
            None => Self { set: color.tex_coord, ..Self::default() },
        }
    }

    /// From the file's UV, with v = 0 at the top of an image, to ours.
    pub fn convert(&self, uv: Vec2) -> Vec2 {
        let uv = self.transform.transform_point2(uv);
        Vec2::new(uv.x, 1.0 - uv.y)
    }
}

/// The materials and images read so far, by their numbers in the file.
#[derive(Default)]
pub(super) struct Materials {
    materials: FxHashMap<usize, Material>,
    images: Images,
}

type Images = FxHashMap<(usize, MapUse), Option<Arc<Image>>>;

impl Materials {
    pub fn get(
        &mut self,
        document: &Document,
        index: Option<Index<json::Material>>,
    ) -> Read<Material> {
        let Some(index) = index else { return Ok(Material::default()) };
        let source = document.get(index, "material")?;
        let read = || {
            let place = place("material", index.value(), &source.name);
            read_material(document, source, &place, &mut self.images).within(&place)
        };
        cached(&mut self.materials, index.value(), read).cloned()
    }
}

fn read_material(
    document: &Document,
    source: &json::Material,
    place: &str,
    images: &mut Images,
) -> Read<Material> {
    let warn = |applies: bool, note: &str| {
        if applies {
            document.tally.warn(place, note);
        }
    };
    let other_maps = source.pbr_metallic_roughness.metallic_roughness_texture.is_some()
        || source.occlusion_texture.is_some()
        || source.emissive_texture.is_some();
    warn(other_maps, "metallic, roughness, occlusion and emission maps are ignored");
    warn(source.emissive_factor.0 != [0.0; 3], "emission is ignored");
    warn(source.alpha_mode != Checked::Valid(AlphaMode::Opaque), "transparency is ignored");
    let set = UvSource::of_material(source).set;
    let normal = source.normal_texture.as_ref();
    warn(
        normal.is_some_and(|map| map.tex_coord != set),
        "a normal map on a second UV set is ignored",
    );
    warn(normal.is_some_and(|map| map.scale != 1.0), "the normal map's scale is ignored");

    let base = BaseColor::of(source);
    let color = Vec4::from(base.factor).with_w(1.0);
    if !color.is_finite() {
        return Err(fault!("its colour is not finite"));
    }
    let mut map = |index: Option<_>, usage| {
        index.map_or(Ok(None), |index| texture(document, index, usage, images))
    };
    Ok(Material {
        name: source.name.clone().unwrap_or_default(),
        color: Some(color),
        color_map: map(base.texture.map(|map| map.index), MapUse::Color)?,
        normal_map: map(
            normal.filter(|map| map.tex_coord == set).map(|map| map.index),
            MapUse::Data,
        )?,
        ..Material::default()
    })
}

/// A texture's image. One that cannot be read is a warning, since the surface is still right.
fn texture(
    document: &Document,
    index: Index<json::Texture>,
    usage: MapUse,
    images: &mut Images,
) -> Read<Option<Arc<Image>>> {
    let texture = document.get(index, "texture")?;
    let warn = |note: String| document.tally.warn(format_args!("texture {index}"), note);
    if let Some(sampler) = texture.sampler {
        let sampler = document.get(sampler, "sampler")?;
        if [sampler.wrap_s, sampler.wrap_t] != [Checked::Valid(WrappingMode::Repeat); 2] {
            warn("the wrap mode is ignored".into());
        }
    }
    let Some(source) = document.root.get(texture.source) else {
        warn("it has no PNG or JPEG image and is ignored".into());
        return Ok(None);
    };
    let decode = || match (source.buffer_view, &source.uri) {
        (Some(view), _) => image::decode(document.view(view)?, usage),
        (None, Some(uri)) => image::decode(&document.fetch(uri)?, usage),
        (None, None) => Err(fault!("it has no data")),
    };
    let read = || {
        Ok(decode()
            .map_err(|error| warn(format!("its image is ignored: {error}")))
            .ok()
            .map(Arc::new))
    };
    cached(images, (texture.source.value(), usage), read).cloned()
}
