//! Materials, as far as a preview shows them: base colour, cut-outs, normals and displacement.

mod binding;
mod maps;
mod network;
mod signal;
mod surface;
mod texels;

use super::paint::UvSource;
use super::reader::Reader;
use super::stage::Prim;
use crate::formats::tally::{Read, cached};
use crate::scene::Material;
use binding::Bindings;
use network::Network;
use openusd::sdf::Path;
use rustc_hash::FxHashMap;
use surface::Images;

/// A material, with what it needs of a mesh.
#[derive(Clone)]
pub(super) struct Look {
    pub material: Material,
    /// The primvar that gives the colour, where the mesh has it.
    pub color_primvar: Option<String>,
    /// `None` without maps.
    pub uvs: Option<UvSource>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            material: Material::default(),
            color_primvar: Some("displayColor".into()),
            uvs: None,
        }
    }
}

/// The materials and images read so far.
#[derive(Default)]
pub(super) struct Looks {
    bindings: Bindings,
    looks: FxHashMap<Path, Look>,
    images: Images,
}

impl Looks {
    /// The look of a mesh or a GeomSubset. A faulty material is a warning: the surface is still right.
    pub fn of(&mut self, reader: &Reader, prim: &Prim) -> Read<Look> {
        let Some(material) = self.bindings.material(reader, prim)? else {
            return Ok(Look::default());
        };
        let read = || {
            let network = Network::new(reader, &material);
            let warn = |error| network.warn(format!("the material is ignored: {error}"));
            Ok(surface::look(&network, &mut self.images).map_err(warn).unwrap_or_default())
        };
        cached(&mut self.looks, material.source().clone(), read).cloned()
    }
}
