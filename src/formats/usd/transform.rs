//! Transform stacks. Each operation is a node, so that it is interpolated as USD does it.

use super::reader::{Reader, Samples};
use super::stage::Prim;
use super::value::Element;
use crate::formats::tally::{Read, Within, fault};
use crate::scene::UpAxis;
use crate::scene::motion::{Keys, Node, first_clip};
use crate::scene::track::{Key, Track};
use glam::{Mat4, Quat, Vec3};
use openusd::sdf::Path;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The nodes of the prims asked for so far.
pub(super) struct Transforms {
    root: Arc<Node>,
    nodes: FxHashMap<Path, Arc<Node>>,
}

impl Transforms {
    pub fn new(up: UpAxis) -> Self {
        Self { root: Node::fixed(None, up.to_y_up()), nodes: FxHashMap::default() }
    }

    /// Transforms that lead only as far as the space that `prim` stands in.
    pub fn around(prim: &Prim) -> Self {
        let root = Node::fixed(None, Mat4::IDENTITY);
        let nodes = prim.path().parent().map(|parent| (parent, root.clone()));
        Self { root, nodes: nodes.into_iter().collect() }
    }

    /// The node that leads from a prim's space to the scene's.
    pub fn node(&mut self, reader: &Reader, prim: &Prim) -> Read<Arc<Node>> {
        let mut node = self.root.clone();
        let mut new = Vec::new();
        for prim in prim.lineage() {
            if let Some(known) = self.nodes.get(prim.path()) {
                node = known.clone();
                break;
            }
            new.push(prim);
        }
        for prim in new.iter().rev() {
            for operation in reader.list::<String>(prim, "xformOpOrder")? {
                if operation == "!resetXformStack!" {
                    node = self.root.clone();
                } else {
                    node = append(reader, prim, &operation, node)?;
                }
            }
            self.nodes.insert(prim.path().clone(), node.clone());
        }
        Ok(node)
    }
}

/// A node that `keys` drive in the clip, and that rests at the clip's start.
pub(super) fn keyed(parent: &Arc<Node>, keys: Keys) -> Arc<Node> {
    Node::new(Some(parent), keys.at(0.0), first_clip(keys))
}

fn append(reader: &Reader, prim: &Prim, operation: &str, parent: Arc<Node>) -> Read<Arc<Node>> {
    let name = operation.strip_prefix("!invert!").unwrap_or(operation);
    let mut steps = steps(reader, prim, name)?;
    if name != operation {
        steps = steps.into_iter().rev().map(|keys| Keys::Inverse(Box::new(keys))).collect();
    }
    let moves = reader.timeline(prim, name)?.keys.len() > 1;
    let link = |parent, keys: Keys| {
        if moves { keyed(&parent, keys) } else { Node::fixed(Some(&parent), keys.at(0.0)) }
    };
    Ok(steps.into_iter().fold(parent, link))
}

/// What one operation does, outermost step first; nothing if it has no value.
fn steps(reader: &Reader, prim: &Prim, name: &str) -> Read<Vec<Keys>> {
    let place = prim.place(name);
    let kind =
        name.strip_prefix("xformOp:").and_then(|rest| rest.split(':').next()).unwrap_or_default();
    let verb = kind.trim_end_matches(['X', 'Y', 'Z']);
    let axes: Vec<_> =
        kind[verb.len()..].bytes().map(|letter| usize::from(letter - b'X')).collect();
    let keys = match (verb, axes.len()) {
        ("transform", 0) => first_column(reader, values(reader, prim, name, Mat4::IDENTITY)?)
            .within(place)?
            .map(Keys::Matrix),
        ("orient", 0) => {
            let rotation =
                first_column(reader, values(reader, prim, name, Quat::IDENTITY)?).within(place)?;
            rotation.map(|rotation| Keys::pivoting(Vec3::ZERO, rotation))
        }
        ("translate", 0 | 1) => {
            let offsets = first_column(reader, vectors(reader, prim, name, &axes, Vec3::ZERO)?)
                .within(place)?;
            offsets.map(|offsets| unturned(offsets, Track::constant(Vec3::ONE)))
        }
        ("scale", 0 | 1) => {
            let scales = first_column(reader, vectors(reader, prim, name, &axes, Vec3::ONE)?)
                .within(place)?;
            scales.map(|scales| unturned(Track::constant(Vec3::ZERO), scales))
        }
        ("rotate", 1 | 3) => {
            let Some(degrees) = vectors(reader, prim, name, &axes, Vec3::ZERO)? else {
                return Ok(Vec::new());
            };
            // The first axis named turns the points first.
            let turns = axes.iter().rev().map(|&axis| turn(reader, &degrees, axis));
            return turns.collect::<Read<_>>().within(place);
        }
        _ => return Err(fault!("it is not a transform operation")).within(place),
    };
    Ok(keys.into_iter().collect())
}

/// An operation's samples. Where it is blocked, it does nothing.
fn values<T: Element>(
    reader: &Reader,
    prim: &Prim,
    name: &str,
    neutral: T,
) -> Read<Option<Samples<T>>> {
    Ok(reader.samples(prim, name)?.map(|samples| samples.padded(1, &neutral)))
}

fn first_column<T: Key + Clone>(
    reader: &Reader,
    samples: Option<Samples<T>>,
) -> Read<Option<Track<T>>> {
    samples.map(|samples| reader.column(&samples, 0)).transpose()
}

fn unturned(translation: Track<Vec3>, scale: Track<Vec3>) -> Keys {
    Keys::Parts { translation, rotation: Track::constant(Quat::IDENTITY), scale }
}

/// An operation's values as vectors. One on a single axis leaves the other two `neutral`.
fn vectors(
    reader: &Reader,
    prim: &Prim,
    name: &str,
    axes: &[usize],
    neutral: Vec3,
) -> Read<Option<Samples<Vec3>>> {
    let &[axis] = axes else { return values(reader, prim, name, neutral) };
    let widen = |number: f32| {
        let mut vector = neutral;
        vector[axis] = number;
        vector
    };
    Ok(values(reader, prim, name, neutral.x)?.map(|Samples { times, values }| {
        let values = values.into_iter().map(|list| list.into_iter().map(widen).collect());
        Samples { times, values: values.collect() }
    }))
}

fn turn(reader: &Reader, degrees: &Samples<Vec3>, axis: usize) -> Read<Keys> {
    let angles = degrees.column(0)?.iter().map(|angles| angles[axis].to_radians()).collect();
    Ok(Keys::Turn { axis: Vec3::AXES[axis], radians: reader.track(degrees.times.clone(), angles)? })
}
