//! Files in and out. No test here needs a GPU.

#[cfg(feature = "obj")]
mod bpt;
#[cfg(feature = "fbx")]
mod fbx;
#[cfg(feature = "gltf")]
mod gltf;
#[cfg(feature = "gltf")]
mod gltf_extensions;
mod hard_edges;
#[cfg(feature = "images")]
mod images;
mod join_quads;
#[cfg(all(feature = "obj", feature = "ply"))]
mod meshes;
#[cfg(all(feature = "obj", feature = "images"))]
mod mtl;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "obj")]
mod obj_refusals;
#[cfg(feature = "obj")]
mod obj_sequences;
mod output;
#[cfg(feature = "ply")]
mod ply;
#[cfg(any(feature = "gltf", feature = "fbx", feature = "usd"))]
mod poses;
#[cfg(feature = "usd")]
mod usd;
#[cfg(feature = "usd")]
mod usd_animation;
#[cfg(feature = "usd")]
mod usd_composition;
#[cfg(feature = "usd")]
mod usd_layers;
#[cfg(feature = "usd")]
mod usd_materials;

use std::path::PathBuf;

/// A temporary folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Where a file would be, with the folders above it made.
    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::write(&path, contents).unwrap();
        path
    }
}

/// One of the files beside these tests.
#[cfg_attr(not(feature = "app"), allow(dead_code))]
fn sample_file(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/formats/files", name].iter().collect()
}

#[track_caller]
fn assert_says(message: impl ToString, expected: &str) {
    let message = message.to_string();
    assert!(message.contains(expected), "{message:?} should say {expected:?}");
}
