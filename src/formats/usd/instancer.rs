//! Point instancers: where and when each copy of a prototype stands.

use super::reader::{Reader, Samples};
use super::stage::Prim;
use super::transform::keyed;
use super::value::Element;
use super::visibility::switched;
use crate::cage::validate;
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_OBJECTS;
use crate::scene::motion::{Keys, Node};
use crate::scene::track::{Curve, Key, Tangents, Track};
use glam::{Quat, Vec3};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A spin is keyed at least this often, in radians, since a rotation takes the short way round.
const MAX_TURN: f32 = std::f32::consts::FRAC_PI_2;

/// One place in an instancer's lists, for the time that it has one prototype.
pub(super) struct Instance {
    pub number: usize,
    pub prototype: usize,
    pub node: Arc<Node>,
    pub shown: Vec<Arc<Track<f32>>>,
}

/// The instances, of the instancer whose node is `parent`, that are ever shown.
pub(super) fn instances(
    reader: &Reader,
    prim: &Prim,
    parent: &Arc<Node>,
    prototype_count: usize,
) -> Read<Vec<Instance>> {
    let casts = casts(reader, prim)?;
    let count = casts.iter().map(|cast| cast.prototypes.len()).max().unwrap_or(0);
    validate::at_most("instances", count, MAX_OBJECTS)?;
    reader.tally.spend(count * casts.len())?;
    let placement = Placement::read(reader, prim, &casts)?;
    let mut instances = Vec::new();
    for number in 0..count {
        let taken = |cast: &Cast| cast.prototypes.get(number).copied().flatten();
        for prototype in casts.iter().filter_map(taken).collect::<BTreeSet<_>>() {
            if !(0..prototype_count as i64).contains(&prototype) {
                let error = fault!("there is no prototype {prototype}, but only {prototype_count}");
                reader.tally.or_skip::<()>(prim.path(), "instance", Err(error))?;
                continue;
            }
            let states = casts.iter().map(|cast| (cast.time, taken(cast) == Some(prototype)));
            let Some(shown) = switched(reader, states)? else { continue };
            let node = keyed(parent, placement.keys(number)?);
            instances.push(Instance { number, prototype: prototype as usize, node, shown });
        }
    }
    Ok(instances)
}

/// The prototype of each instance from one time on; `None` for one that is hidden.
struct Cast {
    time: f32,
    prototypes: Vec<Option<i64>>,
}

fn casts(reader: &Reader, prim: &Prim) -> Read<Vec<Cast>> {
    let [prototypes, ids, invisible] =
        ["protoIndices", "ids", "invisibleIds"].map(|name| reader.samples::<i64>(prim, name));
    let lists = [prototypes?, ids?, invisible?];
    let inactive = prim.inactive_ids()?;
    // Exporters often repeat these lists at every frame.
    let times = lists.iter().flatten().flat_map(|Samples { times, values }| {
        (1..times.len()).filter(|&key| values[key] != values[key - 1]).map(|key| times[key])
    });
    let mut times: Vec<_> =
        times.map(|time| time.max(0.0)).filter(|&time| time <= reader.length()).collect();
    times.push(0.0);
    times.sort_by(f32::total_cmp);
    times.dedup();
    let cast = |time| {
        let [prototypes, ids, invisible] =
            lists.each_ref().map(|list| list.as_ref().map_or(&[][..], |list| list.held_at(time)));
        reader.tally.spend(4 * prototypes.len() + invisible.len() + inactive.len())?;
        let hidden: FxHashSet<_> = invisible.iter().chain(&inactive).collect();
        let shown = |at: usize| !hidden.contains(ids.get(at).unwrap_or(&(at as i64)));
        let prototypes = prototypes.iter().enumerate().map(|(at, &it)| shown(at).then_some(it));
        Ok(Cast { time, prototypes: prototypes.collect() })
    };
    times.into_iter().map(cast).collect()
}

/// One part of every instance's transform, with its rates of change.
struct Part<T> {
    samples: Samples<T>,
    /// For an instance that a sample lacks.
    neutral: T,
    /// The velocities and then the accelerations, as far as they are sampled with the part.
    rates: Vec<Samples<Vec3>>,
}

impl<T: Element + Key + Copy> Part<T> {
    /// `names` are those of the part and then of its rates.
    fn read(
        reader: &Reader,
        prim: &Prim,
        names: &[&str],
        casts: &[Cast],
        neutral: T,
    ) -> Read<Self> {
        let none = || Samples { times: vec![0.0], values: vec![Vec::new()] };
        let samples = reader.samples::<T>(prim, names[0])?.unwrap_or_else(none);
        let (found, needed) = (samples.held_at(0.0).len(), casts[0].prototypes.len());
        if found != 0 && found < needed {
            return Err(fault!("there are {found} {} for {needed} instances", names[0]));
        }
        let mut rates = Vec::new();
        for name in &names[1..] {
            let Some(rate) = reader.samples::<Vec3>(prim, name)? else { break };
            let sampled = |name| Read::Ok(reader.timeline(prim, name)?.is_sampled);
            let fits = rate.values.iter().map(Vec::len).eq(samples.values.iter().map(Vec::len));
            if !(fits && rate.times == samples.times && sampled(name)? && sampled(names[0])?) {
                break;
            }
            rates.push(rate);
        }
        Ok(Self { samples, neutral, rates })
    }

    fn value(&self, key: usize, instance: usize) -> T {
        self.samples.values[key].get(instance).copied().unwrap_or(self.neutral)
    }

    fn rate(&self, order: usize, key: usize, instance: usize) -> Vec3 {
        self.rates
            .get(order)
            .and_then(|rate| rate.values[key].get(instance))
            .copied()
            .unwrap_or_default()
    }

    fn track(&self, reader: &Reader, instance: usize, curve: Curve<T>) -> Read<Track<T>> {
        let times = self.samples.times.clone();
        reader.tally.spend(times.len() * size_of::<T>() / size_of::<f32>())?;
        let values = (0..times.len()).map(|key| self.value(key, instance)).collect();
        reader.curve(times, values, curve)
    }

    /// For each key: its number, its time, and the start and end of the time that it rules.
    fn reigns(&self, length: f32) -> impl Iterator<Item = (usize, f32, [f32; 2])> {
        let times = &self.samples.times;
        times.iter().enumerate().map(move |(key, &time)| {
            let start = if key == 0 { time.min(0.0) } else { time };
            (key, time, [start, times.get(key + 1).copied().unwrap_or(time.max(length))])
        })
    }
}

struct Placement<'a> {
    reader: &'a Reader,
    positions: Part<Vec3>,
    orientations: Part<Quat>,
    scales: Part<Vec3>,
}

impl<'a> Placement<'a> {
    fn read(reader: &'a Reader, prim: &Prim, casts: &[Cast]) -> Read<Self> {
        let precise = reader.samples::<Quat>(prim, "orientationsf")?.is_some();
        let turns = [if precise { "orientationsf" } else { "orientations" }, "angularVelocities"];
        let moves = ["positions", "velocities", "accelerations"];
        Ok(Self {
            reader,
            positions: Part::read(reader, prim, &moves, casts, Vec3::ZERO)?,
            orientations: Part::read(reader, prim, &turns, casts, Quat::IDENTITY)?,
            scales: Part::read(reader, prim, &["scales"], casts, Vec3::ONE)?,
        })
    }

    /// With any velocities, USD moves on from the last sample and never looks at the next.
    fn keys(&self, instance: usize) -> Read<Keys> {
        let Self { reader, positions, orientations, scales } = self;
        let (flies, spins) = (!positions.rates.is_empty(), !orientations.rates.is_empty());
        fn curve<T>(held: bool) -> Curve<T> {
            if held { Curve::Step } else { Curve::Linear }
        }
        Ok(Keys::Parts {
            translation: if flies {
                self.flight(instance)
            } else {
                positions.track(reader, instance, curve(spins))
            }?,
            rotation: if spins {
                self.spin(instance)
            } else {
                orientations.track(reader, instance, curve(flies))
            }?,
            scale: scales.track(reader, instance, curve(flies || spins))?,
        })
    }

    /// A parabola from each sample, which a cubic holds exactly.
    fn flight(&self, instance: usize) -> Read<Track<Vec3>> {
        let (mut times, mut values, mut tangents) = (Vec::new(), Vec::new(), Vec::new());
        for (key, time, ends) in self.positions.reigns(self.reader.length()) {
            let [velocity, acceleration] =
                [0, 1].map(|order| self.positions.rate(order, key, instance));
            for end in ends {
                let (since, gained) = (end - time, acceleration * (end - time));
                times.push(end);
                values
                    .push(self.positions.value(key, instance) + (velocity + 0.5 * gained) * since);
                tangents
                    .push(Tangents { incoming: velocity + gained, outgoing: velocity + gained });
            }
        }
        self.reader.tally.spend(10 * times.len())?;
        self.reader.curve(times, values, Curve::Cubic(tangents))
    }

    fn spin(&self, instance: usize) -> Read<Track<Quat>> {
        let (mut times, mut values) = (Vec::new(), Vec::new());
        for (key, time, [start, end]) in self.orientations.reigns(self.reader.length()) {
            let rate = self.orientations.rate(0, key, instance).map(f32::to_radians);
            let steps = (rate.length() * (end - start) / MAX_TURN).ceil().max(1.0) as usize;
            self.reader.tally.spend(steps.saturating_mul(10))?;
            for step in 0..=steps {
                let at = if step == steps {
                    end
                } else {
                    start + (end - start) * step as f32 / steps as f32
                };
                times.push(at.min(end));
                values.push(
                    Quat::from_scaled_axis(rate * (at - time))
                        * self.orientations.value(key, instance),
                );
            }
        }
        self.reader.track(times, values)
    }
}
