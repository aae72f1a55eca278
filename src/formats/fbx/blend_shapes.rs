//! Blend shapes as morph targets.

use super::animation::{Animation, track};
use super::{Document, place, vec3};
use crate::cage::validate;
use crate::formats::inbetweens::{share, with_crossings};
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_MORPH_TARGETS;
use crate::scene::motion::{ByClip, Motion};
use crate::scene::track::Track;
use crate::{MorphTarget, Rig};
use glam::Vec3;

/// A morph target, and what drives it.
struct Target {
    offsets: MorphTarget,
    rest_weight: f32,
    weights: ByClip<Track<f32>>,
}

/// A mesh's morph targets. Their weights go into `motion`.
pub(super) fn read(
    document: Document,
    mesh: &ufbx::Mesh,
    animation: &Animation,
    motion: &mut Motion,
) -> Read<Vec<MorphTarget>> {
    let mut targets = Vec::new();
    for channel in mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels) {
        let read = validate::at_most(
            "morph targets",
            targets.len() + channel.keyframes.len(),
            MAX_MORPH_TARGETS,
        )
        .map_err(Into::into)
        .and_then(|()| read_channel(document, mesh, channel, animation));
        let place = place("blend shape", &channel.element);
        targets.extend(document.tally.or_skip(place, "blend shape", read)?.unwrap_or_default());
    }
    motion.rest_weights = targets.iter().map(|target| target.rest_weight).collect();
    for clip in 0..animation.clips.len() {
        document.tally.spend(targets.len() * size_of::<Track<f32>>())?;
        if targets.iter().any(|target| target.weights.contains_key(&clip)) {
            let tracks = targets.iter_mut().map(|target| {
                target.weights.remove(&clip).unwrap_or(Track::constant(target.rest_weight))
            });
            motion.weights.insert(clip, tracks.collect());
        }
    }
    Ok(targets.into_iter().map(|target| target.offsets).collect())
}

/// One target for the channel's shape, and one for each in-between.
fn read_channel(
    document: Document,
    mesh: &ufbx::Mesh,
    channel: &ufbx::BlendChannel,
    animation: &Animation,
) -> Read<Vec<Target>> {
    let given = channel.keyframes.iter().map(|it| (it.target_weight as f32, Some(&*it.shape)));
    let mut stops: Vec<_> = std::iter::once((0.0, None)).chain(given).collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    stops.dedup_by_key(|(level, _)| *level);
    let levels: Vec<_> = stops.iter().map(|&(level, _)| level).collect();
    if !levels.iter().chain([&(channel.weight as f32)]).all(|weight| weight.is_finite()) {
        return Err(fault!("a weight is not finite"));
    }

    let mut targets = Vec::new();
    for (number, (_, shape)) in stops.into_iter().enumerate() {
        let Some(shape) = shape else { continue };
        let mut weights = ByClip::default();
        for (&clip, keys) in
            animation.weights.get(&channel.element.element_id).into_iter().flatten()
        {
            document.tally.spend(2 * keys.len() * levels.len())?;
            let keys = with_crossings(keys, &levels).into_iter();
            let shares = keys.map(|key| (key.time.into(), share(&levels, number, key.weight)));
            weights.insert(clip, track(shares)?);
        }
        document.tally.spend(4 * shape.num_offsets)?;
        let rest_weight = share(&levels, number, channel.weight as f32);
        targets.push(Target { offsets: offsets(shape, mesh.num_vertices)?, rest_weight, weights });
    }
    Ok(targets)
}

fn offsets(shape: &ufbx::BlendShape, point_count: usize) -> Read<MorphTarget> {
    let weighted = shape.position_offsets.iter().enumerate().map(|(at, &offset)| {
        vec3(offset) * shape.offset_weights.get(at).map_or(1.0, |&weight| weight as f32)
    });
    let moved = shape.offset_vertices.iter().copied().zip(weighted);
    let (points, offsets) = moved.filter(|(_, offset)| *offset != Vec3::ZERO).unzip();
    let mut alone = Rig { morph_targets: vec![MorphTarget::new(points, offsets)], joints: None };
    alone.validate(point_count)?;
    Ok(alone.morph_targets.remove(0))
}
