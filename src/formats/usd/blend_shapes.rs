//! UsdSkel blend shapes. Each in-between becomes a morph target of its own.

use super::reader::{Reader, Samples};
use super::stage::Prim;
use crate::MorphTarget;
use crate::cage::validate;
use crate::formats::inbetweens::{WeightKey, share, with_crossings};
use crate::formats::tally::{Read, Within};
use crate::limits::MAX_MORPH_TARGETS;
use crate::scene::motion::{Motion, first_clip};
use crate::scene::track::Track;
use glam::Vec3;

/// An animation's blend-shape weights.
pub(super) struct Weights {
    animation: Prim,
    names: Vec<String>,
    samples: Samples<f32>,
}

impl Weights {
    pub fn read(reader: &Reader, animation: &Prim) -> Read<Option<Self>> {
        let names: Vec<String> = reader.list(animation, "blendShapes")?;
        let samples = reader.samples(animation, "blendShapeWeights")?;
        let samples = samples.map(|samples| samples.padded(names.len(), &0.0));
        Ok(samples.map(|samples| Self { animation: animation.clone(), names, samples }))
    }

    /// The keys of the shape `name`; none if the animation does not drive it.
    fn keys(&self, name: &str) -> Read<Vec<WeightKey>> {
        let Some(column) = self.names.iter().position(|held| held == name) else {
            return Ok(Vec::new());
        };
        let weights =
            self.samples.column(column).within(self.animation.place("blendShapeWeights"))?;
        Ok(self
            .samples
            .times
            .iter()
            .zip(weights)
            .map(|(&time, weight)| WeightKey { time, weight })
            .collect())
    }
}

/// The offsets that a shape has at one weight. At weight 0 there are none.
struct Stop {
    weight: f32,
    offsets: Option<Vec<Vec3>>,
}

/// A mesh's morph targets. Their weights go into `motion`.
pub(super) fn read(
    reader: &Reader,
    mesh: &Prim,
    point_count: usize,
    weights: Option<&Weights>,
    motion: &mut Motion,
) -> Read<Vec<MorphTarget>> {
    let names: Vec<String> = reader.list(mesh, "skel:blendShapes")?;
    let shapes = reader.targets(mesh, "skel:blendShapeTargets")?.unwrap_or_default();
    validate::length("skel:blendShapeTargets", shapes.len(), names.len()).within(mesh.path())?;
    let (mut morph_targets, mut tracks) = (Vec::new(), Vec::<Track<f32>>::new());
    for (name, shape) in names.iter().zip(&shapes) {
        let keys = weights.map(|weights| weights.keys(name)).transpose()?.unwrap_or_default();
        let read = shape_targets(reader, shape, point_count, keys);
        for (target, track) in
            reader.tally.or_skip(shape.path(), "blend shape", read)?.unwrap_or_default()
        {
            morph_targets.push(target);
            tracks.push(track);
        }
        validate::at_most("morph targets", morph_targets.len(), MAX_MORPH_TARGETS)
            .within(mesh.path())?;
    }
    motion.rest_weights = tracks.iter().map(|track| track.at(0.0)).collect();
    motion.weights = first_clip(tracks.into());
    Ok(morph_targets)
}

/// The morph targets of one shape whose weight follows `keys`, each with the track of its own.
fn shape_targets(
    reader: &Reader,
    shape: &Prim,
    point_count: usize,
    mut keys: Vec<WeightKey>,
) -> Read<Vec<(MorphTarget, Track<f32>)>> {
    let stops = stops(reader, shape)?;
    let levels: Vec<_> = stops.iter().map(|stop| stop.weight).collect();
    if keys.is_empty() {
        keys.push(WeightKey::default());
    }
    reader.tally.spend(keys.len().saturating_mul(levels.len().pow(2)))?;
    let keys = with_crossings(&keys, &levels);
    let listed: Vec<u32> = reader.list(shape, "pointIndices")?;
    validate::indices("pointIndices element", listed.iter().map(|&at| [at]), "point", point_count)?;
    let mut targets = Vec::new();
    for (number, stop) in stops.into_iter().enumerate() {
        let Some(offsets) = stop.offsets else { continue };
        let points = match offsets.len() {
            // A shape may move only normals.
            0 => Vec::new(),
            _ if listed.is_empty() => (0..point_count as u32).collect(),
            _ => listed.clone(),
        };
        validate::length("offsets", offsets.len(), points.len())?;
        // Blender lists every point, moved or not.
        let moved = points.into_iter().zip(offsets).filter(|(_, offset)| *offset != Vec3::ZERO);
        let (points, offsets) = moved.unzip();
        let (times, shares) =
            keys.iter().map(|key| (key.time, share(&levels, number, key.weight))).unzip();
        targets.push((MorphTarget { points, offsets }, reader.track(times, shares)?));
    }
    Ok(targets)
}

/// A shape's stops at 0, at 1 and at each in-between, by rising weight.
fn stops(reader: &Reader, shape: &Prim) -> Read<Vec<Stop>> {
    let full = Stop { weight: 1.0, offsets: Some(reader.list(shape, "offsets")?) };
    let mut stops = vec![Stop { weight: 0.0, offsets: None }, full];
    for name in shape.property_names("inbetweens:")? {
        if name.strip_prefix("inbetweens:").is_none_or(|rest| rest.contains(':')) {
            continue;
        }
        match shape.metadata::<f32>(&name, "weight")? {
            Some(weight)
                if weight.is_finite() && stops.iter().all(|stop| stop.weight != weight) =>
            {
                stops.push(Stop { weight, offsets: Some(reader.list(shape, &name)?) });
            }
            _ => reader
                .tally
                .warn(shape.path(), "an in-between without a weight of its own is ignored"),
        }
    }
    stops.sort_by(|a, b| a.weight.total_cmp(&b.weight));
    Ok(stops)
}
