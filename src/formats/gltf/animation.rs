//! Animations, sorted by the node that each channel drives.

use super::document::{Document, known, place};
use crate::formats::tally::{Read, fault};
use crate::scene::Clip;
use crate::scene::motion::{ByClip, Keys};
use crate::scene::track::{Blend, Curve, Tangents, Track};
use glam::{Mat4, Quat, Vec3};
use gltf::json;
use gltf::json::animation::{Channel, Interpolation, Property};
use gltf::json::validation::Checked;
use std::sync::Arc;

/// The keys of one node.
#[derive(Clone, Default)]
pub(super) struct NodeKeys {
    pub transform: ByClip<Keys>,
    pub weights: ByClip<Arc<[Track<f32>]>>,
}

/// A node's transform where nothing drives it.
pub(super) fn rest_transform(node: &json::Node) -> Mat4 {
    node.matrix.map_or_else(|| rest_parts(node).at(0.0), |matrix| Mat4::from_cols_array(&matrix))
}

fn rest_parts(node: &json::Node) -> Keys {
    let matrix = node.matrix.map(|matrix| Mat4::from_cols_array(&matrix));
    let (scale, rotation, translation) = match matrix.filter(|matrix| matrix.determinant() != 0.0) {
        Some(matrix) => matrix.to_scale_rotation_translation(),
        None => (
            node.scale.map_or(Vec3::ONE, Vec3::from),
            node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0)),
            node.translation.map_or(Vec3::ZERO, Vec3::from),
        ),
    };
    Keys::Parts {
        translation: Track::constant(translation),
        rotation: Track::constant(rotation),
        scale: Track::constant(scale),
    }
}

/// Reads every animation as a clip, and fills in `nodes`, which has an entry for each node.
pub(super) fn read(document: &Document, nodes: &mut [NodeKeys]) -> Read<Vec<Clip>> {
    let mut clips = Vec::new();
    for (clip, animation) in document.root.animations.iter().enumerate() {
        let place = place("animation", clip, &animation.name);
        let mut duration = 0.0f32;
        for (number, channel) in animation.channels.iter().enumerate() {
            let end = read_channel(document, clip, channel, nodes);
            let place = format_args!("{place}, channel {number}");
            duration = duration.max(document.tally.or_skip(place, "channel", end)?.unwrap_or(0.0));
        }
        clips.push(Clip { name: animation.name.clone().unwrap_or(place), duration });
    }
    Ok(clips)
}

/// Returns the time of the channel's last key.
fn read_channel(
    document: &Document,
    clip: usize,
    channel: &Channel,
    nodes: &mut [NodeKeys],
) -> Read<f32> {
    let Checked::Valid(property) = channel.target.path else {
        document
            .tally
            .warn(format_args!("animation {clip}"), "a channel of an unknown kind is ignored");
        return Ok(0.0);
    };
    let node = document.get(channel.target.node, "node")?;
    let keys = &mut nodes[channel.target.node.value()];
    let sampler = document.root.animations[clip].samplers.get(channel.sampler.value());
    let sampler = sampler.ok_or_else(|| fault!("sampler {} does not exist", channel.sampler))?;
    let times = document.floats(sampler.input, 1)?;
    let interpolation = known(&sampler.interpolation, "interpolation")?;

    if property == Property::MorphTargetWeights {
        let values = document.floats(sampler.output, 1)?;
        let rows = times.len() * if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
        if values.is_empty() || !values.len().is_multiple_of(rows) {
            return Err(fault!("it has {} weights for {} times", values.len(), times.len()));
        }
        let targets = values.len() / rows;
        document.tally.spend(targets * size_of::<Track<f32>>())?;
        let column = |target| values[target..].iter().step_by(targets).copied().collect();
        let tracks = (0..targets).map(|target| track(&times, column(target), interpolation));
        keys.weights.insert(clip, tracks.collect::<Read<_>>()?);
    } else if let Keys::Parts { translation, rotation, scale } =
        keys.transform.entry(clip).or_insert_with(|| rest_parts(node))
    {
        if property == Property::Rotation {
            let values = document.vectors(sampler.output)?.into_iter().map(Quat::from_array);
            *rotation = track(&times, values.collect(), interpolation)?;
        } else {
            let part = if property == Property::Scale { scale } else { translation };
            *part = track(&times, document.vectors::<Vec3, 3>(sampler.output)?, interpolation)?;
        }
    }
    Ok(times.last().copied().unwrap_or(0.0))
}

fn track<T: Blend>(times: &[f32], values: Vec<T>, interpolation: Interpolation) -> Read<Track<T>> {
    let (values, curve) = match interpolation {
        Interpolation::Step => (values, Curve::Step),
        Interpolation::Linear => (values, Curve::Linear),
        Interpolation::CubicSpline => {
            let split =
                |&[incoming, value, outgoing]: &[T; 3]| (value, Tangents { incoming, outgoing });
            let (values, tangents) = values.as_chunks().0.iter().map(split).unzip();
            (values, Curve::Cubic(tangents))
        }
    };
    Track::new(times.to_vec(), values, curve).map_err(|error| fault!("{error}"))
}
