//! glTF 2.0 and GLB. The `gltf` crate parses; every index and size is checked here, on use.

mod accessor;
mod animation;
mod camera;
mod document;
#[cfg(feature = "draco")]
mod draco;
mod hierarchy;
mod instancing;
mod material;
mod mesh;
#[cfg(feature = "meshopt")]
mod meshopt;
mod nodes;
mod primitive;
mod skin;

use super::ReadOptions;
use super::tally::{Read, Tally};
use crate::scene::Scene;
use document::Document;
use std::path::Path;

pub(super) fn read(path: &Path, options: &ReadOptions) -> Read<Scene> {
    let document = Document::open(path, Tally::new(options))?;
    let scene = nodes::scene(&document)?;
    // After any damage, which matters more.
    document.warn_of_extensions();
    if scene.objects.is_empty() {
        return Err(document.tally.no_surface());
    }
    Ok(Scene { warnings: document.tally.take_warnings(), ..scene })
}
