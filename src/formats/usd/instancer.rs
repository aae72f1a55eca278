//! Point instancers: where each copy of a prototype stands.

use super::reader::{Reader, Samples};
use super::transform::keyed;
use super::value::Element;
use crate::cage::validate;
use crate::formats::tally::{Read, Within};
use crate::limits::MAX_OBJECTS;
use crate::scene::motion::{Keys, Node};
use crate::scene::track::{Key, Track};
use glam::{Quat, Vec3};
use openusd::sdf::Value;
use openusd::usd::Prim;
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub(super) struct Instance {
    pub number: usize,
    pub prototype: usize,
    pub node: Arc<Node>,
}

/// One part of every instance's transform.
struct Part<T> {
    /// `None` leaves the part `neutral`.
    samples: Option<Samples<T>>,
    neutral: T,
}

impl<T: Element + Key> Part<T> {
    fn read(reader: &Reader, prim: &Prim, name: &str, count: usize, neutral: T) -> Read<Self> {
        let mut samples = reader.samples::<T>(prim, name)?;
        // Instances that come and go have no track to follow.
        if samples.as_ref().is_some_and(|all| all.values.iter().any(|list| list.len() != count)) {
            let held = reader.list(prim, name)?;
            samples = (!held.is_empty()).then(|| Samples { times: vec![0.0], values: vec![held] });
        }
        Ok(Self { samples, neutral })
    }

    fn track(&self, reader: &Reader, instance: usize) -> Read<Track<T>> {
        match &self.samples {
            Some(samples) => reader.column(samples, instance),
            None => Ok(Track::constant(self.neutral.clone())),
        }
    }
}

/// The visible instances of the instancer whose node is `parent`.
pub(super) fn instances(
    reader: &Reader,
    prim: &Prim,
    parent: &Arc<Node>,
    prototype_count: usize,
) -> Read<Vec<Instance>> {
    let prototypes: Vec<u32> = reader.list(prim, "protoIndices")?;
    let count = prototypes.len();
    validate::at_most("instances", count, MAX_OBJECTS).within(prim.path())?;
    let named = prototypes.iter().map(|&prototype| [prototype]);
    validate::indices("instance", named, "prototype", prototype_count).within(prim.path())?;
    let positions = Part::read(reader, prim, "positions", count, Vec3::ZERO)?;
    let scales = Part::read(reader, prim, "scales", count, Vec3::ONE)?;
    let mut orientations = Part::read(reader, prim, "orientationsf", count, Quat::IDENTITY)?;
    if orientations.samples.is_none() {
        orientations = Part::read(reader, prim, "orientations", count, Quat::IDENTITY)?;
    }
    let ids = |name| {
        Read::Ok(
            reader
                .value(&prim.attribute(name))?
                .and_then(Value::try_as_int_64_vec)
                .unwrap_or_default(),
        )
    };
    let mut hidden = FxHashSet::from_iter(ids("invisibleIds")?);
    // The crate reads a prim's metadata only through an attribute's handle.
    hidden.extend(match reader.stage.attribute(prim.path().clone()).get_metadata("inactiveIds") {
        Ok(Some(Value::Int64Vec(inactive))) => inactive,
        Ok(Some(Value::Int64ListOp(edit))) => {
            [edit.explicit_items, edit.prepended_items, edit.appended_items].concat()
        }
        _ => Vec::new(),
    });
    let ids = ids("ids")?;

    let shown = (0..count).filter(|&at| !hidden.contains(ids.get(at).unwrap_or(&(at as i64))));
    let instance = |number| {
        let keys = Keys::Parts {
            translation: positions.track(reader, number)?,
            rotation: orientations.track(reader, number)?,
            scale: scales.track(reader, number)?,
        };
        Ok(Instance { number, prototype: prototypes[number] as usize, node: keyed(parent, keys) })
    };
    shown.map(instance).collect::<Read<_>>().within(prim.path())
}
