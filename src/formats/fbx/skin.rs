//! Skin weights, and the bones that they name.

use super::{Document, matrix, place};
use crate::Joints;
use crate::cage::validate;
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_JOINTS;
use crate::scene::Object;
use crate::scene::dual::DualSkin;
use crate::scene::motion::{Joint, Node, Skin};
use glam::Mat4;
use std::sync::Arc;

/// A mesh's skin. Joint 0 is the mesh's own node, which carries the vertices that no bone does.
pub(super) struct Skeleton {
    pub weights: Joints,
    /// From joint 1 on.
    bones: Vec<Joint>,
    is_dual: bool,
}

impl Skeleton {
    /// `None` if the mesh has no skin, or no bone of it is sound.
    pub fn read(
        document: Document,
        mesh: &ufbx::Mesh,
        nodes: &[Option<Arc<Node>>],
        mesh_place: &str,
    ) -> Read<Option<Self>> {
        let Some(skin) = mesh.skin_deformers.first() else { return Ok(None) };
        if mesh.skin_deformers.len() > 1 {
            document.tally.warn(mesh_place, "skins after the first are ignored");
        }
        if skin.skinning_method == ufbx::SkinningMethod::BlendedDqLinear {
            document.tally.warn(mesh_place, "the partly dual-quaternion skin is blended linearly");
        }
        validate::at_most("joints", skin.clusters.len() + 1, MAX_JOINTS)?;

        let mut bones = Vec::new();
        let mut influences = vec![Vec::new(); mesh.num_vertices];
        for cluster in &skin.clusters {
            let name = cluster.bone_node.as_ref().map_or(&cluster.element, |bone| &bone.element);
            let place = format_args!("{mesh_place}, {}", place("bone", name));
            let bone = bone(cluster, nodes, mesh.num_vertices);
            let Some(bone) = document.tally.or_skip(place, "joint", bone)? else { continue };
            bones.push(bone);
            document.tally.spend(2 * cluster.vertices.len())?;
            for (&vertex, &weight) in cluster.vertices.iter().zip(&cluster.weights) {
                let influence = (bones.len() as u32, weight as f32);
                influences[vertex as usize].extend((influence.1 != 0.0).then_some(influence));
            }
        }
        if bones.is_empty() {
            return Ok(None);
        }

        let per_point = influences.iter().map(Vec::len).max().unwrap_or(0).max(1);
        validate::at_most("influences per point", per_point, MAX_JOINTS)?;
        document.tally.spend(2 * per_point * mesh.num_vertices)?;
        let slots = influences.into_iter().flat_map(|mut held| {
            held.resize(per_point, (0, 0.0));
            if held[0].1 == 0.0 {
                held[0].1 = 1.0;
            }
            held
        });
        let (indices, weights) = slots.unzip();
        let weights = Joints::new(bones.len() as u32 + 1, per_point as u32, indices, weights);
        let is_dual = skin.skinning_method == ufbx::SkinningMethod::DualQuaternion;
        Ok(Some(Self { weights, bones, is_dual }))
    }

    /// Binds an instance whose geometry hangs from `node`. Its rig has this skeleton's weights.
    pub fn bind(&self, document: Document, object: &mut Object, node: &Arc<Node>) -> Read<()> {
        let own = Joint { node: node.clone(), inverse_bind: Mat4::IDENTITY };
        let joints = [&[own], &self.bones[..]].concat();
        document.tally.spend(joints.len() * size_of::<Joint>())?;
        let skin = Skin::about_first_joint(&joints);
        object.transform = skin.placement();
        match object.rig.take_if(|_| self.is_dual) {
            Some(rig) => {
                let rest = object.cage.points().to_vec();
                let offsets: usize = rig.morph_targets.iter().map(|it| it.offsets.len()).sum();
                document
                    .tally
                    .spend(4 * (rest.len() + offsets) + 2 * self.weights.indices.len())?;
                let rig = Arc::unwrap_or_clone(rig);
                let dual = DualSkin::new(rest, rig, &joints, Mat4::IDENTITY, object.transform);
                object.motion.dual_skin = Some(dual.into());
            }
            None => object.motion.skin = Some(skin),
        }
        Ok(())
    }
}

fn bone(cluster: &ufbx::SkinCluster, nodes: &[Option<Arc<Node>>], points: usize) -> Read<Joint> {
    let node =
        cluster.bone_node.as_ref().and_then(|bone| nodes[bone.element.typed_id as usize].clone());
    let node = node.ok_or_else(|| fault!("its node is missing or damaged"))?;
    let inverse_bind = matrix(&cluster.geometry_to_bone);
    if !inverse_bind.is_finite() {
        return Err(fault!("its bind matrix is not finite"));
    }
    validate::numbers("weight", &cluster.weights, |&weight| (weight as f32).is_finite())?;
    validate::indices("weight", cluster.vertices.iter().map(|&it| [it]), "vertex", points)?;
    Ok(Joint { node, inverse_bind })
}
