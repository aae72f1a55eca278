//! Base colours and normal maps.

use super::{Document, place};
use crate::formats::image::{self, MapUse};
use crate::formats::paths;
use crate::formats::tally::{Read, cached, fault};
use crate::scene::Material;
use crate::{Image, Sampling, Wrap};
use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The file behind a map. Of a layered texture, it is the first layer's.
fn file_of(map: &ufbx::MaterialMap) -> Option<&ufbx::Texture> {
    let texture = map.texture.as_ref().filter(|_| map.texture_enabled)?;
    texture.file_textures.first().map(|file| &**file)
}

/// The texture whose UV set and transform a material's faces take. A cage has only one set.
pub(super) fn leading_texture(material: &ufbx::Material) -> Option<&ufbx::Texture> {
    file_of(&material.pbr.base_color).or(file_of(&material.pbr.normal_map))
}

/// The materials and images read so far, by their numbers in the file.
#[derive(Default)]
pub(super) struct Materials {
    materials: FxHashMap<u32, Material>,
    images: Images,
}

type Images = FxHashMap<(u32, MapUse), Option<Arc<Image>>>;

impl Materials {
    pub fn get(&mut self, document: Document, source: &ufbx::Material) -> Read<Material> {
        let read = || {
            let place = place("material", &source.element);
            let material = read(document, source, &place, &mut self.images);
            Ok(document.tally.or_skip(&place, "material", material)?.unwrap_or_default())
        };
        cached(&mut self.materials, source.element.typed_id, read).cloned()
    }
}

fn read(
    document: Document,
    source: &ufbx::Material,
    place: &str,
    images: &mut Images,
) -> Read<Material> {
    let pbr = &source.pbr;
    let (colors, normals) = (file_of(&pbr.base_color), file_of(&pbr.normal_map));
    let used = [&pbr.base_color, &pbr.normal_map]
        .map(|map| map.texture.as_ref().map(|it| it.element.typed_id));
    if source.textures.iter().any(|it| !used.contains(&Some(it.texture.element.typed_id))) {
        document.tally.warn(place, "maps other than the base colour and normals are ignored");
    }
    let ufbx::Vec4 { x, y, z, .. } = pbr.emission_color.value_vec4;
    if x.max(y).max(z) * pbr.emission_factor.value_vec4.x > 0.0 {
        document.tally.warn(place, "emission is ignored");
    }
    let mut map = |texture: Option<&ufbx::Texture>, usage| {
        let Some(texture) = texture else { return Ok(None) };
        let read = || Ok(read_image(document, texture, usage));
        cached(images, (texture.file_index, usage), read).cloned()
    };
    let (color_map, normal_map) = (map(colors, MapUse::Color)?, map(normals, MapUse::Data)?);

    // A texture takes the colour's place, where other formats multiply the two.
    let ufbx::Vec4 { x, y, z, .. } = pbr.base_color.value_vec4;
    let plain = pbr.base_color.has_value.then(|| DVec3::new(x, y, z).as_vec3());
    let factor = if pbr.base_factor.has_value { pbr.base_factor.value_vec4.x as f32 } else { 1.0 };
    let color = color_map.as_ref().map_or(plain, |_| Some(Vec3::ONE));
    let color = color.map(|color| (color * factor).extend(1.0));
    if color.is_some_and(|color| !color.is_finite()) {
        return Err(fault!("its colour is not finite"));
    }
    Ok(Material {
        name: source.element.name.to_string(),
        color,
        color_map,
        color_sampling: colors.map(sampling).unwrap_or_default(),
        normal_map,
        normal_sampling: normals.map(sampling).unwrap_or_default(),
        ..Material::default()
    })
}

fn sampling(texture: &ufbx::Texture) -> Sampling {
    let wrap = |mode| if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat };
    Sampling::wrapping(wrap(texture.wrap_u), wrap(texture.wrap_v))
}

/// An image that cannot be read is a warning, since the surface is still right.
fn read_image(document: Document, texture: &ufbx::Texture, usage: MapUse) -> Option<Arc<Image>> {
    let names = [&texture.relative_filename, &texture.absolute_filename];
    let image = if texture.content.is_empty() {
        let path = names.iter().find_map(|name| paths::resolve(document.folder, name));
        let path = path.ok_or_else(|| fault!("the file {:?} was not found", &*texture.filename));
        path.and_then(|path| image::read(&path, usage))
    } else {
        image::decode(&texture.content, usage)
    };
    let place = place("texture", &texture.element);
    let warn = |error| document.tally.warn(place, format!("its image is ignored: {error}"));
    image.map_err(warn).ok().map(Arc::new)
}
