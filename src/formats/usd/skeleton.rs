//! UsdSkel: skeletons, their animations, and the meshes bound to them.

use super::blend_shapes::{self, Weights};
use super::primvar::{Primvar, Rate};
use super::reader::Reader;
use super::stage::Prim;
use super::transform::{Transforms, keyed};
use super::value::Element;
use crate::cage::validate;
use crate::formats::tally::{Read, Within, cached, fault};
use crate::limits::MAX_JOINTS;
use crate::scene::dual::DualSkin;
use crate::scene::motion::{Joint, Keys, Motion, Node, Skin, inverse};
use crate::scene::track::{Key, Track};
use crate::{Joints, Rig};
use glam::{Mat4, Quat, Vec3};
use openusd::sdf::Path;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Skeleton {
    names: Vec<String>,
    /// Their roots stand in the skeleton's space, and they bind from the world's.
    joints: Vec<Joint>,
    weights: Option<Weights>,
}

/// The skeletons read so far; `None` for one that is damaged.
#[derive(Default)]
pub(super) struct Skeletons(FxHashMap<Path, Option<Skeleton>>);

/// The target of an inherited binding, if it is a prim of the type `kind`.
fn bound(reader: &Reader, prim: &Prim, name: &str, kind: &str) -> Read<Option<Prim>> {
    let targets = prim.inherited(|owner| reader.targets(owner, name))?;
    match targets.and_then(|all| all.into_iter().next()) {
        Some(target) if target.type_name() != kind => {
            reader.tally.warn(
                prim.path(),
                format!("{name} is ignored, since {} is not a {kind}", target.path()),
            );
            Ok(None)
        }
        target => Ok(target),
    }
}

/// Stands in for a damaged joint: its points stay where they were bound.
fn still_joint() -> Joint {
    Joint { node: Node::fixed(None, Mat4::IDENTITY), inverse_bind: Mat4::IDENTITY }
}

impl Skeletons {
    /// The rig of a mesh with the given rest points. What drives it goes into `motion`.
    pub fn bind(
        &mut self,
        reader: &Reader,
        transforms: &mut Transforms,
        mesh: &Prim,
        points: &[Vec3],
        motion: &mut Motion,
    ) -> Read<Option<Rig>> {
        let Some(prim) = bound(reader, mesh, "skel:skeleton", "Skeleton")? else { return Ok(None) };
        if !mesh.lineage().any(|owner| owner.type_name() == "SkelRoot") {
            reader.tally.warn(mesh.path(), "its skeleton is ignored, since it is in no SkelRoot");
            return Ok(None);
        }
        let tally = &reader.tally;
        let read = || tally.or_skip(prim.path(), "skeleton", Skeleton::read(reader, &prim));
        let Some(skeleton) = cached(&mut self.0, prim.path().clone(), read)? else {
            return Ok(None);
        };
        let shapes =
            blend_shapes::read(reader, mesh, points.len(), skeleton.weights.as_ref(), motion);
        let morph_targets = tally.or_skip(mesh.path(), "list of blend shapes", shapes)?;
        let mut rig = Rig { morph_targets: morph_targets.unwrap_or_default(), joints: None };
        let skin = tally.or_skip(mesh.path(), "skin", skeleton.skin(reader, mesh, points.len()))?;
        if let Some(MeshSkin { influences, joints, to_world, is_dual }) = skin.flatten() {
            let from_mesh = |joint: &Joint| Joint {
                node: joint.node.clone(),
                inverse_bind: joint.inverse_bind * to_world,
            };
            let skin = Skin::about_first_joint(&joints.iter().map(from_mesh).collect::<Vec<_>>());
            motion.node =
                Some(Node::fixed(Some(&transforms.node(reader, &prim)?), skin.placement()));
            rig.joints = Some(influences);
            if is_dual {
                rig.validate(points.len())?;
                let dual = DualSkin::new(points.to_vec(), rig, &joints, to_world, skin.placement());
                motion.dual_skin = Some(Arc::new(dual));
                return Ok(None);
            }
            motion.skin = Some(skin);
        }
        rig.validate(points.len())?;
        Ok((rig != Rig::default()).then_some(rig))
    }
}

/// How one mesh hangs on a skeleton.
struct MeshSkin {
    influences: Joints,
    /// In the order that the mesh numbers them.
    joints: Vec<Joint>,
    /// From the mesh's space to the world's, when it was bound.
    to_world: Mat4,
    is_dual: bool,
}

impl Skeleton {
    fn read(reader: &Reader, prim: &Prim) -> Read<Self> {
        let names: Vec<String> = reader.list(prim, "joints")?;
        let binds: Vec<Mat4> = reader.list(prim, "bindTransforms")?;
        let rests: Vec<Mat4> = reader.list(prim, "restTransforms")?;
        validate::at_most("joints", names.len(), MAX_JOINTS)?;
        validate::length("bindTransforms", binds.len(), names.len())?;
        let (mut keys, mut weights) = Default::default();
        if let Some(animation) = bound(reader, prim, "skel:animationSource", "SkelAnimation")? {
            let read = joint_keys(reader, &animation)
                .and_then(|keys| Ok((keys, Weights::read(reader, &animation)?)));
            (keys, weights) =
                reader.tally.or_skip(animation.path(), "animation", read)?.unwrap_or_default();
        }

        let root = Node::fixed(None, Mat4::IDENTITY);
        let numbers: FxHashMap<_, _> = names.iter().map(String::as_str).zip(0usize..).collect();
        let (mut joints, mut nodes) = (Vec::<Joint>::new(), Vec::<Arc<Node>>::new());
        for (number, name) in names.iter().enumerate() {
            // A joint's parent is the nearest of the paths above it that is a joint too.
            let parent = name.rmatch_indices('/').find_map(|(at, _)| numbers.get(&name[..at]));
            let above = parent.and_then(|&parent| nodes.get(parent)).unwrap_or(&root);
            let from_world = parent.and_then(|&parent| inverse(binds[parent]));
            let as_bound = from_world.unwrap_or(Mat4::IDENTITY) * binds[number];
            let node = match keys.remove(name) {
                Some(keys) => keyed(above, keys),
                None => Node::fixed(Some(above), rests.get(number).copied().unwrap_or(as_bound)),
            };
            let joint = match inverse(binds[number]) {
                _ if parent.is_some_and(|&parent| parent > number) => {
                    Err(fault!("{name:?} comes before its parent"))
                }
                None => Err(fault!("{name:?} has a bind transform without an inverse")),
                Some(inverse_bind) => Ok(Joint { node: node.clone(), inverse_bind }),
            };
            joints.push(
                reader.tally.or_skip(prim.path(), "joint", joint)?.unwrap_or_else(still_joint),
            );
            nodes.push(node);
        }
        Ok(Self { names, joints, weights })
    }

    fn skin(&self, reader: &Reader, mesh: &Prim, point_count: usize) -> Read<Option<MeshSkin>> {
        let influences = influences(reader, mesh, point_count)?;
        let Some(mut influences) = influences.filter(|_| !self.joints.is_empty()) else {
            return Ok(None);
        };
        let joints = self.joints_of(reader, mesh)?;
        influences.count = joints.len() as u32;
        for (joint, weight) in influences.indices.iter_mut().zip(&mut influences.weights) {
            if *joint >= influences.count {
                let missing =
                    fault!("a point hangs on a joint past the {} there are", joints.len());
                reader.tally.or_skip::<()>(mesh.path(), "joint", Err(missing))?;
                (*joint, *weight) = (0, 0.0);
            }
        }
        let checked = Rig { morph_targets: Vec::new(), joints: Some(influences) };
        checked.validate(point_count)?;
        let method: Option<String> =
            mesh.inherited(|owner| reader.one(owner, "primvars:skel:skinningMethod"))?;
        let to_world =
            mesh.inherited(|owner| reader.one(owner, "primvars:skel:geomBindTransform"))?;
        Ok(checked.joints.map(|influences| MeshSkin {
            influences,
            joints,
            to_world: to_world.unwrap_or_default(),
            is_dual: method.as_deref() == Some("dualQuaternion"),
        }))
    }

    /// The joints in the order that a mesh numbers them.
    fn joints_of(&self, reader: &Reader, mesh: &Prim) -> Read<Vec<Joint>> {
        let order = mesh.inherited(|owner| {
            let names: Vec<String> = reader.list(owner, "skel:joints")?;
            Ok((!names.is_empty()).then_some(names))
        })?;
        let Some(order) = order else { return Ok(self.joints.clone()) };
        validate::at_most("joints", order.len(), MAX_JOINTS)?;
        let by_name: FxHashMap<_, _> = self.names.iter().zip(&self.joints).collect();
        let joint = |name| {
            let joint = by_name.get(name).copied().cloned();
            let joint = joint.ok_or_else(|| fault!("its skeleton has no joint {name:?}"));
            Ok(reader.tally.or_skip(mesh.path(), "joint", joint)?.unwrap_or_else(still_joint))
        };
        order.iter().map(joint).collect()
    }
}

/// The keys of each joint that an animation names. It needs all three parts to count, as in USD.
fn joint_keys(reader: &Reader, animation: &Prim) -> Read<FxHashMap<String, Keys>> {
    fn tracks<T: Element + Key>(
        reader: &Reader,
        prim: &Prim,
        name: &str,
        count: usize,
    ) -> Read<Vec<Track<T>>> {
        let Some(samples) = reader.samples(prim, name)? else { return Ok(Vec::new()) };
        let samples = samples.without_blocks();
        let tracks = (0..count).map(|joint| reader.column(&samples, joint));
        tracks.collect::<Read<_>>().within(prim.place(name))
    }
    let names: Vec<String> = reader.list(animation, "joints")?;
    let count = names.len();
    validate::at_most("joints", count, MAX_JOINTS).within(animation.path())?;
    let parts = tracks::<Vec3>(reader, animation, "translations", count)?
        .into_iter()
        .zip(tracks::<Quat>(reader, animation, "rotations", count)?)
        .zip(tracks::<Vec3>(reader, animation, "scales", count)?)
        .map(|((translation, rotation), scale)| Keys::Parts { translation, rotation, scale });
    if parts.len() < count {
        let note = "its joints are ignored, since it lacks translations, rotations or scales";
        reader.tally.warn(animation.path(), note);
    }
    Ok(names.into_iter().zip(parts).collect())
}

/// A mesh's joint indices and weights, without the count of joints.
fn influences(reader: &Reader, mesh: &Prim, point_count: usize) -> Read<Option<Joints>> {
    fn for_points<T: Element>(
        reader: &Reader,
        mesh: &Prim,
        name: &str,
        count: usize,
    ) -> Read<Option<(usize, Vec<T>)>> {
        let found =
            mesh.inherited(|owner| Primvar::<T>::read(reader, owner, name, Rate::Constant))?;
        let Some(primvar) = found else { return Ok(None) };
        if primvar.rate != Rate::Constant {
            return Ok(Some((primvar.width, primvar.flattened())));
        }
        let rigid = primvar.flattened();
        reader.tally.spend(rigid.len().saturating_mul(count)).within(mesh.path())?;
        Ok(Some((rigid.len(), rigid.iter().cycle().take(rigid.len() * count).cloned().collect())))
    }
    let indices = for_points(reader, mesh, "primvars:skel:jointIndices", point_count)?;
    let weights = for_points(reader, mesh, "primvars:skel:jointWeights", point_count)?;
    Ok(indices.zip(weights).map(|((width, indices), (_, weights))| Joints {
        count: 0,
        per_point: width as u32,
        indices,
        weights,
    }))
}
