//! The objects and cameras that hang from the nodes.

use super::animation::{self, NodeKeys};
use super::document::{Document, place};
use super::hierarchy::{self, Nodes};
use super::material::Materials;
use super::mesh::Mesh;
use super::skin::Skeleton;
use super::{camera, instancing};
use crate::Rig;
use crate::formats::tally::{Read, cached, fault};
use crate::limits::MAX_OBJECTS;
use crate::scene::motion::{Motion, Node};
use crate::scene::{Material, Object, Scene};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What several nodes may share, by its number in the file. A damaged one is `None`.
struct Builder<'a> {
    document: &'a Document,
    nodes: &'a Nodes,
    materials: Materials,
    meshes: FxHashMap<usize, Option<Mesh>>,
    skins: FxHashMap<usize, Option<Skeleton>>,
    rigs: FxHashMap<RigKey, Option<Arc<Rig>>>,
}

/// All that a rig depends on.
#[derive(PartialEq, Eq, Hash)]
struct RigKey {
    mesh: usize,
    sound_joints: Option<Arc<[bool]>>,
}

/// The file's default scene, without its warnings.
pub(super) fn scene(document: &Document) -> Read<Scene> {
    let mut keys = vec![NodeKeys::default(); document.root.nodes.len()];
    let clips = animation::read(document, &mut keys)?;
    let nodes = hierarchy::link(document, &mut keys)?;
    let (materials, meshes, skins, rigs) = Default::default();
    let mut builder = Builder { document, nodes: &nodes, materials, meshes, skins, rigs };
    let mut scene = Scene { clips, ..Scene::default() };
    for number in hierarchy::shown(document)? {
        let (source, Some(node)) = (&document.root.nodes[number], &nodes[number]) else { continue };
        let place = place("node", number, &source.name);
        if let Some(index) = source.camera {
            let camera = camera::read(document, index, source.name.as_deref(), node);
            scene.cameras.extend(document.tally.or_skip(&place, "camera", camera)?);
        }
        let objects = builder.objects(number, node, std::mem::take(&mut keys[number]));
        scene.objects.extend(document.tally.or_skip(&place, "mesh", objects)?.unwrap_or_default());
        if scene.objects.len() > MAX_OBJECTS {
            return Err(fault!("the scene has more than the limit of {MAX_OBJECTS} objects"));
        }
    }
    Ok(scene)
}

impl Builder<'_> {
    /// A node's mesh, once for each of its instances.
    fn objects(&mut self, number: usize, node: &Arc<Node>, keys: NodeKeys) -> Read<Vec<Object>> {
        let Some(object) = self.object(number, node, keys)? else { return Ok(Vec::new()) };
        let (source, tally) = (&self.document.root.nodes[number], &self.document.tally);
        let Some(transforms) = instancing::transforms(self.document, source)? else {
            return Ok(vec![object]);
        };
        if object.motion.skin.is_some() {
            tally.warn(
                place("node", number, &source.name),
                "a skinned mesh's instances are ignored",
            );
            return Ok(vec![object]);
        }
        let names: usize = object.materials.iter().map(|material| material.name.len()).sum();
        let own_bytes = object.materials.len() * size_of::<Material>()
            + size_of_val(&object.motion.rest_weights[..])
            + names
            + object.name.len();
        tally.spend(transforms.len().saturating_mul(own_bytes) / size_of::<f32>())?;
        let instance = |transform| {
            let mut instance = object.clone();
            instance.transform = instance.motion.follow(&Node::fixed(Some(node), transform));
            instance
        };
        Ok(transforms.into_iter().map(instance).collect())
    }

    fn object(
        &mut self,
        number: usize,
        linked: &Arc<Node>,
        keys: NodeKeys,
    ) -> Read<Option<Object>> {
        let (document, tally) = (self.document, &self.document.tally);
        let node = &document.root.nodes[number];
        let Some(index) = node.mesh else { return Ok(None) };
        let source = document.get(index, "mesh")?;
        let place = place("mesh", index.value(), &source.name);
        let read =
            || Ok(tally.or_skip(&place, "mesh", Mesh::read(document, source, &place))?.flatten());
        let Some(mesh) = cached(&mut self.meshes, index.value(), read)? else { return Ok(None) };

        let rest_weights =
            node.weights.clone().or_else(|| source.weights.clone()).unwrap_or_default();
        if !rest_weights.iter().all(|weight| weight.is_finite()) {
            return Err(fault!("a morph weight is not finite"));
        }
        let skeleton = match node.skin.filter(|_| mesh.has_weights()) {
            Some(skin) => {
                let read = || {
                    let skeleton = Skeleton::read(document, skin, self.nodes);
                    tally.or_skip(format_args!("skin {skin}"), "skin", skeleton)
                };
                cached(&mut self.skins, skin.value(), read)?.clone()
            }
            None => None,
        };
        let sound_joints = skeleton.as_ref().map(|skeleton| skeleton.sound.clone());
        let read = || {
            let rig = mesh.rig(document, sound_joints.as_deref(), &place);
            Ok(tally.or_skip(&place, "rig", rig)?.flatten())
        };
        let key = RigKey { mesh: index.value(), sound_joints: sound_joints.clone() };
        let rig = cached(&mut self.rigs, key, read)?.clone();

        let mut motion = Motion { rest_weights, weights: keys.weights, ..Motion::default() };
        let transform = match skeleton {
            // The joints alone place a skinned mesh.
            Some(skeleton) => motion.skin.insert(skeleton.skin).placement(),
            None => motion.follow(linked),
        };
        let materials =
            mesh.materials.iter().map(|&material| self.materials.get(document, material));
        Ok(Some(Object {
            materials: materials.collect::<Read<_>>()?,
            name: node.name.clone().or_else(|| source.name.clone()).unwrap_or(place),
            cage: mesh.cage.clone(),
            patches: None,
            rig,
            polygonal: false,
            triangulated: true,
            transform,
            motion,
        }))
    }
}
