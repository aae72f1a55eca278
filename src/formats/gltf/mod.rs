//! glTF 2.0 and GLB. The `gltf` crate parses; every index and size is checked here, on use.

mod accessor;
mod animation;
mod document;
mod material;
mod mesh;
mod nodes;

use super::tally::Read;
use crate::scene::Scene;
use document::Document;
use std::path::Path;

pub(super) fn read(path: &Path) -> Read<Scene> {
    let document = Document::open(path)?;
    let scene = nodes::scene(&document)?;
    if scene.objects.is_empty() {
        return Err(document.tally.no_surface());
    }
    Ok(Scene { warnings: document.tally.take_warnings(), ..scene })
}
