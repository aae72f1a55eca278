//! Wavefront OBJ, with OpenSubdiv's tags and MTL materials.

mod census;
mod colors;
#[cfg(fuzzing)]
pub mod fuzzing;
mod indices;
mod materials;
mod mtl;
mod origins;
mod parse;
mod sequence;
mod tags;
pub(super) mod text;
mod warnings;
pub(super) mod words;
mod write_cage;
mod write_mesh;

pub use sequence::read_obj_sequence;
pub use write_cage::write_cage_obj;
pub(super) use write_mesh::write_mesh;

use super::input::read_bytes;
use super::{FormatError, folder_of};
use crate::Cage;
use crate::scene::{Object, Scene};
use std::path::Path;

/// Reads the cage of an OBJ file in memory. Vertices and faces keep the file's order.
///
/// No other file is opened. For materials and warnings, use [`read`](super::read).
///
/// # Errors
/// The first line that is malformed, refers to nothing or passes a [limit](crate::limits).
pub fn parse_obj(bytes: impl AsRef<[u8]>) -> Result<Cage, FormatError> {
    Ok(parse::parse(bytes.as_ref())?.cage)
}

/// Reads one file, or the sequence that a name with `#`s stands for if no file has that name.
pub(super) fn read(path: &Path) -> Result<Scene, FormatError> {
    if sequence::is_pattern(path) {
        read_obj_sequence(path, sequence::DEFAULT_FPS)
    } else {
        read_still(path)
    }
}

fn read_model(path: &Path) -> Result<parse::Model, FormatError> {
    parse::parse(&read_bytes(path)?).map_err(|error| error.in_file(path))
}

fn read_still(path: &Path) -> Result<Scene, FormatError> {
    let mut model = read_model(path)?;
    let (materials, about_materials) = materials::load(&mut model, folder_of(path));
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let object = Object { materials, ..Object::new(name, model.cage) };
    let warnings = [model.warnings.sentences(), about_materials].concat();
    Ok(Scene { objects: vec![object], warnings, ..Scene::default() })
}
