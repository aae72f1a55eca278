//! The node hierarchy and the objects that hang from it.

use super::animation::{self, NodeKeys};
use super::document::{Document, place};
use super::material::Materials;
use super::mesh::Mesh;
use crate::Rig;
use crate::formats::tally::{Read, Within, cached, fault};
use crate::limits::{MAX_JOINTS, MAX_OBJECTS, MAX_SCENE_DEPTH};
use crate::scene::motion::{Joint, Motion, Node, Skin};
use crate::scene::{Object, Scene};
use glam::Mat4;
use gltf::json::{self, Index};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What several nodes may share, by its number in the file.
struct Builder<'a> {
    document: &'a Document,
    nodes: Vec<Arc<Node>>,
    materials: Materials,
    meshes: FxHashMap<usize, Option<Mesh>>,
    skins: FxHashMap<usize, Arc<Skin>>,
    /// By mesh and number of joints.
    rigs: FxHashMap<(usize, Option<usize>), Option<Arc<Rig>>>,
}

/// The file's default scene, without its warnings.
pub(super) fn scene(document: &Document) -> Read<Scene> {
    let mut keys = vec![NodeKeys::default(); document.root.nodes.len()];
    let clips = animation::read(document, &mut keys)?;
    let parents = parents(document)?;
    let mut builder = Builder {
        document,
        nodes: link(document, &parents, &mut keys)?,
        materials: Materials::default(),
        meshes: FxHashMap::default(),
        skins: FxHashMap::default(),
        rigs: FxHashMap::default(),
    };
    let mut objects = Vec::new();
    for number in shown(document)? {
        let node = &document.root.nodes[number];
        let place = place("node", number, &node.name);
        if node.camera.is_some() {
            document.tally.warn(&place, "cameras are ignored");
        }
        objects.extend(builder.object(number, std::mem::take(&mut keys[number])).within(place)?);
        if objects.len() > MAX_OBJECTS {
            return Err(fault!("the scene has more than the limit of {MAX_OBJECTS} objects"));
        }
    }
    Ok(Scene { objects, clips, ..Scene::default() })
}

fn children(node: &json::Node) -> impl DoubleEndedIterator<Item = Index<json::Node>> {
    node.children.iter().flatten().copied()
}

fn parents(document: &Document) -> Read<Vec<Option<usize>>> {
    let mut parents = vec![None; document.root.nodes.len()];
    for (number, node) in document.root.nodes.iter().enumerate() {
        for child in children(node) {
            document.get(child, "node").within(format_args!("a child of node {number}"))?;
            if let Some(other) = parents[child.value()].replace(number) {
                return Err(fault!(
                    "node {child} is a child of both node {other} and node {number}"
                ));
            }
        }
    }
    Ok(parents)
}

/// Makes every node, parents first, taking the transform keys out of `keys`.
fn link(
    document: &Document,
    parents: &[Option<usize>],
    keys: &mut [NodeKeys],
) -> Read<Vec<Arc<Node>>> {
    let mut nodes: Vec<Option<Arc<Node>>> = vec![None; parents.len()];
    let mut level: Vec<_> = (0..parents.len()).filter(|&node| parents[node].is_none()).collect();
    for _ in 0..MAX_SCENE_DEPTH {
        for number in std::mem::take(&mut level) {
            let node = &document.root.nodes[number];
            let rest = animation::rest_transform(node);
            if !rest.is_finite() {
                return Err(fault!(
                    "{}: its transform is not finite",
                    place("node", number, &node.name)
                ));
            }
            let parent = parents[number].and_then(|parent| nodes[parent].as_ref());
            nodes[number] =
                Some(Node::new(parent, rest, std::mem::take(&mut keys[number].transform)));
            level.extend(children(node).map(|child| child.value()));
        }
    }
    let linked = |(number, node): (usize, Option<_>)| {
        node.ok_or_else(|| {
            fault!("node {number} is in a cycle, or below more than {MAX_SCENE_DEPTH} others")
        })
    };
    nodes.into_iter().enumerate().map(linked).collect()
}

/// The nodes of the default scene, in the order of the file; all of them if it has no scene.
fn shown(document: &Document) -> Read<Vec<usize>> {
    let root = &document.root;
    if root.scenes.is_empty() {
        return Ok((0..root.nodes.len()).collect());
    }
    let scene = root.scene.unwrap_or(Index::new(0));
    if root.scenes.len() > 1 {
        document.tally.warn(format_args!("scene {scene}"), "the file's other scenes are ignored");
    }
    let mut reached = vec![false; root.nodes.len()];
    let mut pending = document.get(scene, "scene")?.nodes.clone();
    while let Some(index) = pending.pop() {
        let node = document.get(index, "node").within(format_args!("scene {scene}"))?;
        if !std::mem::replace(&mut reached[index.value()], true) {
            pending.extend(children(node));
        }
    }
    Ok((0..reached.len()).filter(|&node| reached[node]).collect())
}

impl Builder<'_> {
    fn object(&mut self, number: usize, keys: NodeKeys) -> Read<Option<Object>> {
        let document = self.document;
        let node = &document.root.nodes[number];
        let Some(index) = node.mesh else { return Ok(None) };
        let source = document.get(index, "mesh")?;
        let place = place("mesh", index.value(), &source.name);
        let read = || Mesh::read(document, source, &place).within(&place);
        let Some(mesh) = cached(&mut self.meshes, index.value(), read)? else { return Ok(None) };

        let rest_weights =
            node.weights.clone().or_else(|| source.weights.clone()).unwrap_or_default();
        if !rest_weights.iter().all(|weight| weight.is_finite()) {
            return Err(fault!("a morph weight is not finite"));
        }
        let mut motion = Motion { rest_weights, weights: keys.weights, ..Motion::default() };
        let (transform, joint_count) = match node.skin.filter(|_| mesh.has_weights()) {
            // The joints alone place a skinned mesh.
            Some(index) => {
                let source = document.get(index, "skin")?;
                let read =
                    || skin(document, source, &self.nodes).within(format_args!("skin {index}"));
                let skin = cached(&mut self.skins, index.value(), read)?;
                motion.skin = Some(skin.clone());
                (skin.placement(), Some(source.joints.len()))
            }
            None => (motion.follow(&self.nodes[number]), None),
        };
        let read = || mesh.rig(document, joint_count).within(&place);
        let rig = cached(&mut self.rigs, (index.value(), joint_count), read)?.clone();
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

fn skin(document: &Document, skin: &json::Skin, nodes: &[Arc<Node>]) -> Read<Arc<Skin>> {
    let count = skin.joints.len();
    if !(1..=MAX_JOINTS).contains(&count) {
        return Err(fault!("it has {count} joints, but needs 1 to {MAX_JOINTS}"));
    }
    let matrices = match skin.inverse_bind_matrices {
        Some(matrices) => document.vectors::<[f32; 16], 16>(matrices)?,
        None => vec![Mat4::IDENTITY.to_cols_array(); count],
    };
    if matrices.len() < count {
        return Err(fault!("it has {} inverse bind matrices for {count} joints", matrices.len()));
    }
    let joint = |(&node, matrix): (&Index<json::Node>, _)| {
        document.get(node, "node")?;
        Ok(Joint { node: nodes[node.value()].clone(), inverse_bind: Mat4::from_cols_array(matrix) })
    };
    let joints: Vec<_> = skin.joints.iter().zip(&matrices).map(joint).collect::<Read<_>>()?;
    Ok(Skin::about_first_joint(&joints))
}
