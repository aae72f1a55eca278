//! `EXT_mesh_gpu_instancing`: copies of a node's mesh, each with a transform of its own.

use super::document::{Document, INSTANCING, index_at};
use crate::formats::tally::{Read, Within, fault};
use crate::limits::MAX_OBJECTS;
use glam::{Mat4, Quat, Vec3, Vec4};
use gltf::json::{self, Value};

/// From each instance's space to the node's; `None` if the node has no instances.
pub(super) fn transforms(document: &Document, node: &json::Node) -> Read<Option<Vec<Mat4>>> {
    let fields = node.extensions.as_ref().and_then(|all| all.others.get(INSTANCING));
    let Some(attributes) = fields.and_then(|fields| fields.get("attributes")) else {
        return Ok(None);
    };
    // All have the same count, the application's own attributes too.
    let Some(name) = attributes.as_object().and_then(|all| all.keys().min()) else {
        return Ok(None);
    };
    let first = index_at::<json::Accessor>(attributes, &format!("/{name}"))?;
    let first = first.ok_or_else(|| fault!("{name:?} is not an attribute"))?;
    let count = document.get(first, "accessor")?.count.0;
    if count > MAX_OBJECTS as u64 {
        return Err(fault!("{count} instances are more than the limit of {MAX_OBJECTS} objects"));
    }
    let part = Parts { document, attributes, count: count as usize };
    let translations = part.read::<_, 3>("TRANSLATION", Vec3::ZERO)?;
    let rotations = part.read::<_, 4>("ROTATION", Vec4::W)?;
    let scales = part.read::<_, 3>("SCALE", Vec3::ONE)?;
    let transform = |at: usize| {
        let rotation = Quat::from_vec4(rotations[at].normalize_or(Vec4::W));
        Mat4::from_scale_rotation_translation(scales[at], rotation, translations[at])
    };
    Ok(Some((0..part.count).map(transform).collect()))
}

struct Parts<'a> {
    document: &'a Document,
    attributes: &'a Value,
    count: usize,
}

impl Parts<'_> {
    fn read<T: From<[f32; N]> + Clone, const N: usize>(
        &self,
        name: &str,
        default: T,
    ) -> Read<Vec<T>> {
        let Some(index) = index_at::<json::Accessor>(self.attributes, &format!("/{name}"))? else {
            return Ok(vec![default; self.count]);
        };
        match self.document.vectors(index).within(name)? {
            values if values.len() == self.count => Ok(values),
            values => {
                Err(fault!("{name} has {} values for {} instances", values.len(), self.count))
            }
        }
    }
}
