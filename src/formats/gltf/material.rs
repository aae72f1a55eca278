//! Materials and their textures.

use super::document::{Document, WEBP, index_at, place};
use crate::formats::image::{self, MapUse};
use crate::formats::tally::{Read, cached, fault};
use crate::scene::Material;
use crate::{Image, Sampling, Wrap};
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
    /// A material that does not exist is reported when it is read.
    pub fn of(document: &Document, material: Option<Index<json::Material>>) -> Self {
        material.and_then(|it| document.root.get(it)).map(Self::of_material).unwrap_or_default()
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
        let read = || {
            let source = document.get(index, "material");
            let name = source.as_ref().ok().and_then(|source| source.name.clone());
            let place = place("material", index.value(), &name);
            let read = source.and_then(|it| read_material(document, it, &place, &mut self.images));
            Ok(document.tally.or_skip(&place, "material", read)?.unwrap_or_default())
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
    warn(source.alpha_mode == Checked::Valid(AlphaMode::Blend), "blended transparency is ignored");
    let set = UvSource::of_material(source).set;
    let normal = source.normal_texture.as_ref();
    warn(
        normal.is_some_and(|map| map.tex_coord != set),
        "a normal map on a second UV set is ignored",
    );
    warn(normal.is_some_and(|map| map.scale != 1.0), "the normal map's scale is ignored");

    let base = BaseColor::of(source);
    let is_masked = source.alpha_mode == Checked::Valid(AlphaMode::Mask);
    let cutout = is_masked.then(|| source.alpha_cutoff.unwrap_or_default().0);
    let color = Vec4::from(base.factor);
    if !color.is_finite() || !cutout.is_none_or(f32::is_finite) {
        return Err(fault!("its colour or its alpha cutoff is not finite"));
    }
    let mut map = |index: Option<_>, usage| {
        index.map_or(Ok(Map::default()), |index| texture(document, index, usage, images))
    };
    let colors = map(base.texture.map(|map| map.index), MapUse::Color)?;
    let normals = map(normal.filter(|it| it.tex_coord == set).map(|it| it.index), MapUse::Data)?;
    Ok(Material {
        name: source.name.clone().unwrap_or_default(),
        color: Some(if is_masked { color } else { color.with_w(1.0) }),
        color_map: colors.image,
        color_sampling: colors.sampling,
        normal_map: normals.image,
        normal_sampling: normals.sampling,
        cutout,
        ..Material::default()
    })
}

#[derive(Default)]
struct Map {
    image: Option<Arc<Image>>,
    sampling: Sampling,
}

fn texture(
    document: &Document,
    index: Index<json::Texture>,
    usage: MapUse,
    images: &mut Images,
) -> Read<Map> {
    let texture = document.get(index, "texture")?;
    let sampler = texture.sampler.map(|sampler| document.get(sampler, "sampler")).transpose()?;
    let wrap = |mode| match mode {
        Checked::Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Checked::Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    let sampling = sampler.map(|it| Sampling::wrapping(wrap(it.wrap_s), wrap(it.wrap_t)));

    // The plain source is optional beside a WebP one.
    let webp = texture.extensions.as_ref().and_then(|all| all.others.get(WEBP));
    let webp = webp.map(|fields| index_at(fields, "/source")).transpose()?.flatten();
    let plain = document.root.get(texture.source).map(|_| texture.source);
    let source = if cfg!(feature = "webp") { webp.or(plain) } else { plain.or(webp) };
    let place = format!("texture {index}");
    let Some(source) = source else {
        document.tally.warn(place, "it has no PNG, JPEG or WebP image and is ignored");
        return Ok(Map::default());
    };
    let read = || Ok(read_image(document, document.get(source, "image")?, usage, &place));
    let image = cached(images, (source.value(), usage), read)?.clone();
    Ok(Map { image, sampling: sampling.unwrap_or_default() })
}

/// An image that cannot be read is a warning, since the surface is still right.
fn read_image(
    document: &Document,
    source: &json::Image,
    usage: MapUse,
    place: &str,
) -> Option<Arc<Image>> {
    let decode = || match (source.buffer_view, &source.uri) {
        (Some(view), _) => image::decode(document.view(view)?, usage),
        (None, Some(uri)) => image::decode(&document.fetch(uri)?, usage),
        (None, None) => Err(fault!("it has no data")),
    };
    let warn = |error| document.tally.warn(place, format!("its image is ignored: {error}"));
    decode().map_err(warn).ok().map(Arc::new)
}
