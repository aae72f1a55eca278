//! Writing a captured mesh in the format that its file name asks for.

use super::{FormatError, check_writable, extension, write_whole};
use crate::IndexedMesh;
use std::io::{self, Write};
use std::path::Path;

/// What a mesh file holds beside positions and normals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshOptions {
    /// Texture coordinates.
    pub uvs: bool,
    /// Ptex faces and coordinates. Only PLY can hold them.
    pub ptex: bool,
}

type Writer = fn(&mut dyn Write, &IndexedMesh, &MeshOptions) -> io::Result<()>;

/// Writes a mesh as binary PLY or as OBJ, by the extension, [whole or not at all](write_whole).
///
/// # Errors
/// [`check_mesh_output`] would fail, an index is out of range, or the write fails.
pub fn write_mesh(
    path: impl AsRef<Path>,
    mesh: &IndexedMesh,
    options: &MeshOptions,
) -> Result<(), FormatError> {
    let path = path.as_ref();
    let write = writer(path, options)?;
    let count = mesh.vertices.len();
    if let Some(index) = mesh.indices.iter().find(|&&index| index as usize >= count) {
        let why = format!("the mesh refers to vertex {index}, but there are only {count}");
        return Err(FormatError::invalid(why).in_file(path));
    }
    write_whole(path, |out| write(out, mesh, options))
}

/// Checks that [`write_mesh`] could write `path`, before the work of making the mesh.
///
/// # Errors
/// The extension names no format that can hold `options`, or [`check_writable`] fails.
pub fn check_mesh_output(path: impl AsRef<Path>, options: &MeshOptions) -> Result<(), FormatError> {
    writer(path.as_ref(), options)?;
    check_writable(path)
}

fn writer(path: &Path, options: &MeshOptions) -> Result<Writer, FormatError> {
    let error = match extension(path).as_str() {
        "obj" if options.ptex => {
            FormatError::unsupported("OBJ cannot hold Ptex coordinates; write a .ply file")
        }
        #[cfg(feature = "obj")]
        "obj" => return Ok(super::obj::write_mesh),
        #[cfg(feature = "ply")]
        "ply" => return Ok(super::ply::write_mesh),
        #[cfg(not(all(feature = "obj", feature = "ply")))]
        known if matches!(known, "obj" | "ply") => FormatError::feature_off(known),
        _ => FormatError::unsupported("a mesh's name must end in .ply or .obj"),
    };
    Err(error.in_file(path))
}
