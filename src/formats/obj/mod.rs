//! Wavefront OBJ, with OpenSubdiv's tags and MTL materials.

mod colors;
mod parse;
mod tags;
mod text;
mod warnings;
mod words;
mod write_cage;
mod write_mesh;

pub use write_cage::write_cage_obj;
pub(super) use write_mesh::write_mesh;

use super::FormatError;
use super::input::read_bytes;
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

pub(super) fn read(path: &Path) -> Result<Scene, FormatError> {
    let model = parse::parse(&read_bytes(path)?)?;
    let object = Object::new(path.file_stem().unwrap_or_default().to_string_lossy(), model.cage);
    Ok(Scene { objects: vec![object], warnings: model.warnings.sentences(), ..Scene::default() })
}
