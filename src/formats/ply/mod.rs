//! PLY: cages in, captured meshes out.

mod cage;
mod records;
mod write;

pub(super) use write::write_mesh;

use super::input::read_bytes;
use super::{FormatError, folder_of, paths};
use crate::scene::{Material, Object, Scene};
use std::path::Path;

pub(super) fn read(path: &Path) -> Result<Scene, FormatError> {
    let bytes = read_bytes(path)?;
    let file = records::File::open(&bytes)?;
    let texture = file.header.comments.iter().find_map(|comment| {
        let (key, name) = comment.split_once([' ', '\t'])?;
        key.eq_ignore_ascii_case("TextureFile").then(|| name.trim().to_owned())
    });
    let mut warnings = Vec::new();
    let cage = cage::read(file, &mut warnings)?;
    let mut object = Object::new(path.file_stem().unwrap_or_default().to_string_lossy(), cage);
    if let Some(name) = texture {
        match textured(folder_of(path), &name) {
            Ok(material) => object.materials.push(material),
            Err(error) => warnings.push(format!("the texture {name:?} is ignored: {error}")),
        }
    }
    Ok(Scene { objects: vec![object], warnings, ..Scene::default() })
}

fn textured(folder: &Path, name: &str) -> Result<Material, FormatError> {
    let path =
        paths::resolve(folder, name).ok_or_else(|| FormatError::invalid("it was not found"))?;
    #[cfg(feature = "images")]
    return Ok(Material {
        color_map: Some(super::read_color_image(path)?.into()),
        ..Material::default()
    });
    #[cfg(not(feature = "images"))]
    Err(FormatError::feature_off("images").in_file(&path))
}
