//! Takes, baked to linear keys.

use super::{Document, bounded_memory, place, vec3};
use crate::formats::inbetweens::WeightKey;
use crate::formats::tally::{Read, fault};
use crate::scene::Clip;
use crate::scene::motion::{ByClip, Keys};
use crate::scene::track::{Curve, Key, Track};
use glam::DQuat;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Curves are sampled this often in each of the file's frames, within these rates a second.
const SAMPLES_PER_FRAME: f64 = 2.0;
const SAMPLE_RATES: [f64; 2] = [30.0, 240.0];

#[derive(Default)]
pub(super) struct Animation {
    pub clips: Vec<Clip>,
    /// By the node's number among the nodes.
    pub transforms: FxHashMap<u32, ByClip<Keys>>,
    /// By the blend channel's number among the elements.
    pub weights: FxHashMap<u32, ByClip<Vec<WeightKey>>>,
    /// In the first clip, by the node's number among the elements.
    visibility: FxHashMap<u32, Arc<Track<f32>>>,
}

impl Animation {
    /// Each take that moves something is a clip.
    pub fn read(document: Document) -> Read<Self> {
        let mut animation = Self::default();
        for take in &document.scene.anim_stacks {
            let added = animation.add(document, take);
            document.tally.or_skip(place("take", &take.element), "take", added)?;
        }
        Ok(animation)
    }

    /// When a node is visible, if that changes.
    pub fn shown(&self, node: &ufbx::Node) -> Option<&Arc<Track<f32>>> {
        self.visibility.get(&node.element.element_id)
    }

    fn add(&mut self, document: Document, take: &ufbx::AnimStack) -> Read<()> {
        let Document { scene, tally, .. } = document;
        let [least, most] = SAMPLE_RATES;
        let options = ufbx::BakeOpts {
            temp_allocator: bounded_memory(),
            result_allocator: bounded_memory(),
            trim_start_time: true,
            resample_rate: (SAMPLES_PER_FRAME * scene.settings.frames_per_second)
                .max(least)
                .min(most),
            ..Default::default()
        };
        let baked = ufbx::bake_anim(scene, &take.anim, options)
            .map_err(|_| fault!("its curves cannot be evaluated"))?;
        tally.spend(baked.metadata.result_memory_used / size_of::<f64>())?;
        let stated = baked.playback_duration;
        let duration = if stated > 0.0 { stated } else { baked.key_time_max.max(0.0) } as f32;
        if !duration.is_finite() {
            return Err(fault!("its length is not finite"));
        }

        let (clip, mut moves) = (self.clips.len(), false);
        for node in &baked.nodes {
            let name = place("node", &scene.nodes[node.typed_id as usize].element);
            let place = format_args!("{}, {name}", place("take", &take.element));
            if let Some(keys) = tally.or_skip(place, "curve", transform_keys(node))? {
                self.transforms.entry(node.typed_id).or_default().insert(clip, keys);
                moves = true;
            }
        }
        for element in &baked.elements {
            for property in &element.props {
                let keys = property.keys.iter();
                match &*property.name {
                    "DeformPercent" if !property.keys.is_empty() => {
                        let keys = keys.map(|key| WeightKey {
                            time: key.time as f32,
                            weight: (key.value.x / 100.0) as f32,
                        });
                        self.weights
                            .entry(element.element_id)
                            .or_default()
                            .insert(clip, keys.collect());
                        moves = true;
                    }
                    "Visibility" if !property.constant_value && clip > 0 => {
                        let note = "animated visibility is read only from the first take";
                        tally.warn(place("take", &take.element), note);
                    }
                    "Visibility" if !property.constant_value => {
                        let step = |key: &ufbx::BakedVec3| {
                            (key.time as f32, f32::from(key.value.x != 0.0))
                        };
                        let (times, values) = keys.map(step).unzip();
                        if let Ok(steps) = Track::new(times, values, Curve::Step) {
                            self.visibility.insert(element.element_id, steps.into());
                            moves = true;
                        }
                    }
                    _ => {}
                }
            }
        }
        self.clips.extend(moves.then(|| Clip { name: take.element.name.to_string(), duration }));
        Ok(())
    }
}

fn transform_keys(node: &ufbx::BakedNode) -> Read<Keys> {
    let vectors =
        |keys: &[ufbx::BakedVec3]| track(keys.iter().map(|key| (key.time, vec3(key.value))));
    let rotations = node.rotation_keys.iter().map(|key| {
        let ufbx::Quat { x, y, z, w } = key.value;
        (key.time, DQuat::from_xyzw(x, y, z, w).as_quat())
    });
    Ok(Keys::Parts {
        translation: vectors(&node.translation_keys)?,
        rotation: track(rotations)?,
        scale: vectors(&node.scale_keys)?,
    })
}

/// Straight lines through values at times.
pub(super) fn track<T: Key>(keys: impl Iterator<Item = (f64, T)>) -> Read<Track<T>> {
    let (times, values) = keys.map(|(time, value)| (time as f32, value)).unzip();
    Track::new(times, values, Curve::Linear).map_err(|error| fault!("{error}"))
}
