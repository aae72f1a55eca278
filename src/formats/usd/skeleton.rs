//! UsdSkel: skeletons, their animations, and the meshes bound to them.

use super::blend_shapes::{self, Weights};
use super::primvar::{Primvar, Rate};
use super::reader::{Reader, inherited, targets, type_name};
use super::transform::{Transforms, keyed};
use super::value::Element;
use crate::cage::validate;
use crate::formats::tally::{Read, Within, cached, fault};
use crate::limits::MAX_JOINTS;
use crate::scene::motion::{Joint, Keys, Motion, Node, Skin, inverse};
use crate::scene::track::{Key, Track};
use crate::{Joints, Rig};
use glam::{Mat4, Quat, Vec3};
use openusd::sdf::Path;
use openusd::usd::Prim;
use rustc_hash::FxHashMap;

pub(super) struct Skeleton {
    names: Vec<String>,
    /// Their roots stand in the skeleton's space, and they bind from the world's.
    joints: Vec<Joint>,
    weights: Option<Weights>,
}

/// The skeletons read so far.
#[derive(Default)]
pub(super) struct Skeletons(FxHashMap<Path, Skeleton>);

/// The target of an inherited binding, if it is a prim of the type `kind`.
fn bound(reader: &Reader, prim: &Prim, name: &str, kind: &str) -> Read<Option<Prim>> {
    let target =
        inherited(prim, |owner| targets(owner, name))?.and_then(|all| all.into_iter().next());
    match target {
        Some(target) if type_name(&target)? != kind => {
            reader.tally.warn(
                prim.path(),
                format!("{name} is ignored, since {} is not a {kind}", target.path()),
            );
            Ok(None)
        }
        target => Ok(target),
    }
}

impl Skeletons {
    /// The rig of a mesh of `point_count` points. What drives it goes into `motion`.
    pub fn bind(
        &mut self,
        reader: &Reader,
        transforms: &mut Transforms,
        mesh: &Prim,
        point_count: usize,
        motion: &mut Motion,
    ) -> Read<Option<Rig>> {
        let Some(prim) = bound(reader, mesh, "skel:skeleton", "Skeleton")? else { return Ok(None) };
        if inherited(mesh, |owner| Ok((type_name(owner)? == "SkelRoot").then_some(())))?.is_none() {
            reader.tally.warn(mesh.path(), "its skeleton is ignored, since it is in no SkelRoot");
            return Ok(None);
        }
        let skeleton = cached(&mut self.0, prim.path().clone(), || Skeleton::read(reader, &prim))?;
        let morph_targets =
            blend_shapes::read(reader, mesh, point_count, skeleton.weights.as_ref(), motion)?;
        let mut joints =
            influences(reader, mesh, point_count)?.filter(|_| !skeleton.joints.is_empty());
        if let Some(joints) = &mut joints {
            let used = skeleton.joints_of(reader, mesh)?;
            joints.count = used.len() as u32;
            let skin = Skin::about_first_joint(&used);
            let space = transforms.node(reader, &prim)?;
            motion.node = Some(Node::fixed(Some(&space), skin.placement()));
            motion.skin = Some(skin);
        }
        let rig = Rig { morph_targets, joints };
        rig.validate(point_count).within(mesh.path())?;
        Ok((rig != Rig::default()).then_some(rig))
    }
}

impl Skeleton {
    fn read(reader: &Reader, prim: &Prim) -> Read<Self> {
        let names: Vec<String> = reader.list(prim, "joints")?;
        let binds: Vec<Mat4> = reader.list(prim, "bindTransforms")?;
        let rests: Vec<Mat4> = reader.list(prim, "restTransforms")?;
        validate::at_most("joints", names.len(), MAX_JOINTS).within(prim.path())?;
        validate::length("bindTransforms", binds.len(), names.len()).within(prim.path())?;
        let animation = bound(reader, prim, "skel:animationSource", "SkelAnimation")?;
        let mut keys = animation
            .as_ref()
            .map(|prim| joint_keys(reader, prim))
            .transpose()?
            .unwrap_or_default();

        let root = Node::fixed(None, Mat4::IDENTITY);
        let numbers: FxHashMap<_, _> = names.iter().map(String::as_str).zip(0usize..).collect();
        let mut joints: Vec<Joint> = Vec::new();
        for (number, name) in names.iter().enumerate() {
            let faulty = |why| Err(fault!("joint {name:?} {why}")).within(prim.path());
            // A joint's parent is the nearest of the paths above it that is a joint too.
            let parent = name.rmatch_indices('/').find_map(|(at, _)| numbers.get(&name[..at]));
            let parent = match parent.map(|&parent| joints.get(parent)) {
                Some(None) => return faulty("comes before its parent"),
                parent => parent.flatten(),
            };
            let Some(inverse_bind) = inverse(binds[number]) else {
                return faulty("has a bind transform without an inverse");
            };
            let above = parent.map_or(&root, |parent| &parent.node);
            let as_bound =
                parent.map_or(Mat4::IDENTITY, |parent| parent.inverse_bind) * binds[number];
            let node = match keys.remove(name) {
                Some(keys) => keyed(above, keys),
                None => Node::fixed(Some(above), rests.get(number).copied().unwrap_or(as_bound)),
            };
            joints.push(Joint { node, inverse_bind });
        }
        let weights = animation.map(|prim| Weights::read(reader, &prim)).transpose()?.flatten();
        Ok(Self { names, joints, weights })
    }

    /// The joints in the order that a mesh numbers them, binding from the mesh's space.
    fn joints_of(&self, reader: &Reader, mesh: &Prim) -> Read<Vec<Joint>> {
        let method =
            inherited(mesh, |owner| reader.one::<String>(owner, "primvars:skel:skinningMethod"))?;
        if method.is_some_and(|method| method != "classicLinear") {
            reader.tally.warn(mesh.path(), "dual-quaternion skinning is drawn as linear blending");
        }
        let to_world =
            inherited(mesh, |owner| reader.one(owner, "primvars:skel:geomBindTransform"))?;
        let to_world: Mat4 = to_world.unwrap_or_default();
        let order = inherited(mesh, |owner| {
            reader
                .list(owner, "skel:joints")
                .map(|names: Vec<String>| (!names.is_empty()).then_some(names))
        })?;
        let by_name: FxHashMap<_, _> = self.names.iter().zip(&self.joints).collect();
        let joint = |name| {
            let joint =
                by_name.get(name).ok_or_else(|| fault!("its skeleton has no joint {name:?}"))?;
            Ok(Joint { node: joint.node.clone(), inverse_bind: joint.inverse_bind * to_world })
        };
        order
            .as_ref()
            .unwrap_or(&self.names)
            .iter()
            .map(joint)
            .collect::<Read<_>>()
            .within(mesh.path())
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
        let tracks = (0..count).map(|joint| reader.column(&samples, joint));
        tracks.collect::<Read<_>>().within(prim.attribute(name).path())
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
            inherited(mesh, |owner| Primvar::<T>::read(reader, owner, name, Rate::Constant))?;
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
