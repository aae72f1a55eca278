//! What a caller may choose about the reading of a model.

use crate::HardEdges;
use crate::scene::Scene;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Choices for [`read_with`](super::read_with).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A damaged part of a scene, such as a mesh, a crease, a subset or a joint, is an error.
    /// Otherwise it is skipped with a warning, and the rest is read.
    pub strict: bool,
    /// USD variants to select in place of the file's own. Naming one that the file lacks is an error.
    pub variants: Vec<Variant>,
    /// The edges to make sharp, beside those that the file tags. By default glTF, which cannot tag
    /// any, has [`HardEdges::Normals`], and the other formats [`HardEdges::None`].
    pub hard_edges: Option<HardEdges>,
}

impl ReadOptions {
    /// Gives a scene that has been read its hard edges. Instances go on sharing their cage.
    pub(super) fn sharpen(&self, scene: &mut Scene) {
        let mut sharpened = FxHashMap::default();
        for object in scene.objects.iter_mut().filter(|object| object.patches.is_none()) {
            let default = if object.triangulated { HardEdges::Normals } else { HardEdges::None };
            let which = self.hard_edges.unwrap_or(default);
            if which != HardEdges::None {
                // The old cage is held, so that no new one can come to have its address.
                let make = || (Arc::new(object.cage.with_hard_edges(which)), object.cage.clone());
                let (new, _) = sharpened.entry(Arc::as_ptr(&object.cage)).or_insert_with(make);
                object.cage = new.clone();
            }
        }
        let has_normals = scene.objects.iter().any(|object| object.cage.desc().normals.is_some());
        if self.hard_edges == Some(HardEdges::Normals) && !has_normals {
            scene.warnings.push("the model has no normals to tell its hard edges by".into());
        }
    }
}

/// A USD variant, selected on every prim whose variant set has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The name of the variant set.
    pub set: String,
    /// The name of the variant.
    pub name: String,
}

impl Variant {
    /// The variant `name` of `set`.
    pub fn new(set: impl Into<String>, name: impl Into<String>) -> Self {
        Self { set: set.into(), name: name.into() }
    }
}
