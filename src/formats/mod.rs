//! Files in and out, each format behind its feature.
//!
//! | Feature | Reads | Writes |
//! |---|---|---|
//! | `obj` | OBJ with OpenSubdiv's tags, MTL, BPT | OBJ cages and meshes |
//! | `gltf` | glTF, GLB; compressed ones with `draco` and `meshopt` | |
//! | `fbx` | FBX | |
//! | `usd` | USD, USDA, USDC, USDZ | |
//! | `ply` | PLY cages | PLY meshes |
//! | `images` | PNG, JPEG, EXR; more with `tiff`, `webp`, `tga` and `bmp` | PNG |

#[cfg(feature = "obj")]
mod bpt;
mod error;
#[cfg(any(feature = "obj", feature = "ply"))]
mod export;
#[cfg(feature = "fbx")]
mod fbx;
#[cfg(feature = "gltf")]
mod gltf;
#[cfg(feature = "images")]
mod image;
#[cfg(any(feature = "fbx", feature = "usd"))]
mod inbetweens;
#[cfg(any(feature = "obj", feature = "ply", feature = "images"))]
mod input;
#[cfg(feature = "obj")]
mod obj;
mod options;
mod output;
#[cfg(any(feature = "obj", feature = "ply", feature = "gltf", feature = "fbx", feature = "usd"))]
mod paths;
#[cfg(feature = "ply")]
mod ply;
#[cfg(any(feature = "gltf", feature = "fbx", feature = "ply", feature = "usd"))]
mod seams;
#[cfg(any(feature = "gltf", feature = "fbx", feature = "usd"))]
mod tally;
#[cfg(feature = "usd")]
mod usd;

#[cfg(feature = "obj")]
pub use bpt::parse_bpt;
pub use error::{FormatCause, FormatError};
#[cfg(any(feature = "obj", feature = "ply"))]
pub use export::{MeshOptions, check_mesh_output, write_mesh};
#[cfg(feature = "images")]
pub use image::{read_color_image, read_image, write_png};
#[cfg(all(fuzzing, feature = "obj"))]
#[doc(hidden)]
pub use obj::fuzzing;
#[cfg(feature = "obj")]
pub use obj::{parse_obj, read_obj_sequence, write_cage_obj};
pub use options::{ReadOptions, Variant};
pub use output::{check_writable, write_whole};
#[cfg(all(fuzzing, feature = "usd"))]
#[doc(hidden)]
pub use usd::fuzzing as usd_fuzzing;

use crate::Cage;
use crate::scene::Scene;
use std::path::Path;
use std::sync::Arc;

/// Reads a model in the format that its extension names, in any letter case.
///
/// An OBJ name such as `walk_####.obj` stands for a sequence of numbered files at 24 frames a second.
///
/// # Errors
/// The file cannot be read, is malformed or past a [limit](crate::limits), or its format is unknown
/// or its feature off.
pub fn read(path: impl AsRef<Path>) -> Result<Scene, FormatError> {
    read_with(path, &ReadOptions::default())
}

/// Reads a model as [`read`] does, with options.
///
/// # Errors
/// As for [`read`]; or the file lacks a variant that the options name, or is damaged in part and
/// the options are strict.
pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Scene, FormatError> {
    let path = path.as_ref();
    if !options.variants.is_empty() && !extension(path).starts_with("usd") {
        return Err(FormatError::unsupported("only USD files have variants").in_file(path));
    }
    let scene: Result<Scene, _> = match extension(path).as_str() {
        #[cfg(feature = "obj")]
        "obj" => obj::read(path),
        #[cfg(feature = "obj")]
        "bpt" => bpt::read(path),
        #[cfg(feature = "gltf")]
        "gltf" | "glb" => gltf::read(path, options),
        #[cfg(feature = "fbx")]
        "fbx" => fbx::read(path, options),
        #[cfg(feature = "ply")]
        "ply" => ply::read(path),
        #[cfg(feature = "usd")]
        "usd" | "usda" | "usdc" | "usdz" => usd::read(path, options),
        other => Err(match other {
            "obj" | "bpt" => FormatError::feature_off("obj"),
            "gltf" | "glb" => FormatError::feature_off("gltf"),
            "fbx" | "ply" => FormatError::feature_off(other),
            "usd" | "usda" | "usdc" | "usdz" => FormatError::feature_off("usd"),
            _ => FormatError::unsupported(
                "a model's name must end in .obj, .ply, .bpt, .gltf, .glb, .fbx, .usd, .usda, .usdc \
                 or .usdz",
            ),
        }),
    };
    let mut scene = scene.map_err(|error| error.in_file(path))?;
    options.sharpen(&mut scene);
    Ok(scene)
}

/// Reads the cage of a model's first object, in its own coordinates and without the warnings.
///
/// # Errors
/// As for [`read`].
pub fn read_cage(path: impl AsRef<Path>) -> Result<Cage, FormatError> {
    let path = path.as_ref();
    let first = read(path)?.objects.into_iter().next();
    let object = first.ok_or_else(|| FormatError::invalid("the file has no mesh").in_file(path))?;
    Ok(Arc::unwrap_or_clone(object.cage))
}

/// The folder that holds `path`; `.` for a bare name.
fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension in lower case; empty if there is none.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
