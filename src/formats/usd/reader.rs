//! Attributes, relationships and time on an open stage.

use super::value::{Element, foreign};
use crate::formats::tally::{Read, Tally, Within, fault};
use crate::scene::track::{Curve, Key, Track};
use openusd::sdf::{TimeSampleMap, Value};
use openusd::usd::{Attribute, Prim, Stage, TimeCode};
use std::cell::Cell;
use std::ops::RangeInclusive;

pub(super) struct Reader {
    pub stage: Stage,
    pub tally: Tally,
    /// The time codes of the one clip. What does not animate is read at the first.
    codes: RangeInclusive<f64>,
    codes_per_second: f64,
    /// Whether any track has more than one key.
    animated: Cell<bool>,
}

/// An attribute over time: at least one list of elements, each with its time in seconds.
pub(super) struct Samples<T> {
    pub times: Vec<f32>,
    pub values: Vec<Vec<T>>,
}

/// A prim and those above it, nearest first.
pub(super) fn lineage(prim: &Prim) -> impl Iterator<Item = Prim> {
    prim.path().ancestors_below_root().map(|path| prim.stage().prim(path))
}

/// The first thing that `find` gives on a prim or those above it.
pub(super) fn inherited<T>(
    prim: &Prim,
    mut find: impl FnMut(&Prim) -> Read<Option<T>>,
) -> Read<Option<T>> {
    lineage(prim).find_map(|prim| find(&prim).transpose()).transpose()
}

pub(super) fn type_name(prim: &Prim) -> Read<String> {
    let name = prim.type_name().map_err(foreign).within(prim.path())?;
    Ok(name.map(|name| name.to_string()).unwrap_or_default())
}

/// The prims that a relationship names; `None` if it is not authored.
pub(super) fn targets(prim: &Prim, name: &str) -> Read<Option<Vec<Prim>>> {
    let relationship = prim.relationship(name);
    let read = || {
        if !relationship.has_authored_targets().map_err(foreign)? {
            return Ok(None);
        }
        let paths = relationship.forwarded_targets().map_err(foreign)?;
        Read::Ok(Some(paths.into_iter().map(|path| prim.stage().prim(path.prim_path())).collect()))
    };
    read().within(relationship.path())
}

pub(super) fn property_names(prim: &Prim) -> Read<Vec<String>> {
    let names = prim.property_names().map_err(foreign).within(prim.path())?;
    Ok(names.iter().map(ToString::to_string).collect())
}

/// The first element of a property's metadata.
pub(super) fn metadata<T: Element>(property: &Attribute, key: &str) -> Read<Option<T>> {
    let value = property.get_metadata::<Value>(key).map_err(foreign);
    let list = value.and_then(|value| value.map(T::list).transpose());
    Ok(list
        .within(format_args!("{} ({key})", property.path()))?
        .and_then(|list| list.into_iter().next()))
}

fn sample_codes(attribute: &Attribute) -> Read<Vec<f64>> {
    attribute.time_sample_times().map_err(foreign).within(attribute.path())
}

/// An attribute's time samples, in order.
fn sampled_values(attribute: &Attribute) -> Read<TimeSampleMap> {
    let codes = sample_codes(attribute)?;
    if codes.is_empty() {
        return Ok(Vec::new());
    }
    let authored = attribute.time_samples().map_err(foreign).within(attribute.path())?;
    let mut samples = authored.unwrap_or_default();
    // Samples that come from value clips can only be had one by one.
    if !samples.iter().map(|(code, _)| code).eq(&codes) {
        let sample = |code| {
            let value = attribute.get_at::<Value>(TimeCode::new(code)).map_err(foreign)?;
            Ok((code, value.unwrap_or(Value::ValueBlock)))
        };
        samples = codes.into_iter().map(sample).collect::<Read<_>>().within(attribute.path())?;
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(samples)
}

impl Reader {
    /// The clip spans the stage's time codes or, where it states none, the samples on `prims`.
    pub fn new<'a>(
        stage: Stage,
        tally: Tally,
        prims: impl Iterator<Item = &'a Prim>,
    ) -> Read<Self> {
        let (mut first, mut last) = (stage.start_time_code(), stage.end_time_code());
        if first >= last {
            (first, last) = (f64::INFINITY, f64::NEG_INFINITY);
            for prim in prims {
                for attribute in prim.attributes().map_err(foreign).within(prim.path())? {
                    for code in sample_codes(&attribute)? {
                        (first, last) = (first.min(code), last.max(code));
                    }
                }
            }
        }
        let codes = if first > last { 0.0..=0.0 } else { first..=last };
        let codes_per_second = stage.time_codes_per_second();
        let reader = Self { stage, tally, codes, codes_per_second, animated: Cell::new(false) };
        if codes_per_second > 0.0 && reader.seconds(*reader.codes.end()).is_finite() {
            Ok(reader)
        } else {
            Err(fault!(
                "time codes {:?} at {codes_per_second} a second are not a span of time",
                reader.codes
            ))
        }
    }

    fn seconds(&self, code: f64) -> f32 {
        ((code - self.codes.start()) / self.codes_per_second) as f32
    }

    /// The clip's length, if anything read so far moves.
    pub fn duration(&self) -> Option<f32> {
        self.animated.get().then(|| self.seconds(*self.codes.end()))
    }

    /// An attribute's value at the start of the clip.
    pub fn value(&self, attribute: &Attribute) -> Read<Option<Value>> {
        let value = attribute.get_at::<Value>(TimeCode::new(*self.codes.start()));
        let value = value.map_err(foreign).within(attribute.path())?;
        Ok(value.filter(|value| !matches!(value, Value::None | Value::ValueBlock)))
    }

    fn elements<T: Element>(&self, attribute: &Attribute, value: Value) -> Read<Vec<T>> {
        let list = T::list(value).within(attribute.path())?;
        self.tally
            .spend(size_of_val(list.as_slice()) / size_of::<f32>())
            .within(attribute.path())?;
        Ok(list)
    }

    /// The elements of an attribute that we do not animate; none if it has no value.
    pub fn list<T: Element>(&self, prim: &Prim, name: &str) -> Read<Vec<T>> {
        let attribute = prim.attribute(name);
        let Some(value) = self.value(&attribute)? else { return Ok(Vec::new()) };
        if self.changes(&attribute)? {
            self.tally.warn(prim.path(), format!("the animation of {name} is ignored"));
        }
        self.elements(&attribute, value)
    }

    /// The first element of an attribute that we do not animate.
    pub fn one<T: Element>(&self, prim: &Prim, name: &str) -> Read<Option<T>> {
        Ok(self.list(prim, name)?.into_iter().next())
    }

    /// Whether any two samples differ. Exporters often repeat one value at every frame.
    pub fn changes(&self, attribute: &Attribute) -> Read<bool> {
        Ok(sampled_values(attribute)?.array_windows().any(|[from, to]| from.1 != to.1))
    }

    /// An attribute's samples, or its one value; `None` if it has neither.
    pub fn samples<T: Element>(&self, prim: &Prim, name: &str) -> Read<Option<Samples<T>>> {
        let attribute = prim.attribute(name);
        if attribute.get_metadata::<Value>("spline").is_ok_and(|spline| spline.is_some()) {
            self.tally.warn(prim.path(), format!("the spline of {name} is ignored"));
        }
        let mut keys = sampled_values(&attribute)?;
        if keys.is_empty() {
            keys.extend(self.value(&attribute)?.map(|value| (*self.codes.start(), value)));
        }
        let mut samples = Samples { times: Vec::new(), values: Vec::new() };
        for (code, value) in keys.into_iter().filter(|(_, value)| !value.is_value_block()) {
            samples.times.push(self.seconds(code));
            samples.values.push(self.elements(&attribute, value)?);
        }
        Ok((!samples.times.is_empty()).then_some(samples))
    }

    /// A linear track, as USD's are.
    pub fn track<T: Key>(&self, times: Vec<f32>, values: Vec<T>) -> Read<Track<T>> {
        self.animated.set(self.animated.get() || times.len() > 1);
        Track::new(times, values, Curve::Linear).map_err(|error| fault!("{error}"))
    }

    /// The track of one element of every sample.
    pub fn column<T: Key + Clone>(&self, samples: &Samples<T>, element: usize) -> Read<Track<T>> {
        self.track(samples.times.clone(), samples.column(element)?)
    }
}

impl<T: Clone> Samples<T> {
    /// One element of every sample.
    pub fn column(&self, element: usize) -> Read<Vec<T>> {
        let pick = |(key, list): (usize, &Vec<T>)| {
            list.get(element)
                .cloned()
                .ok_or_else(|| fault!("sample {key} has no element {element}"))
        };
        self.values.iter().enumerate().map(pick).collect()
    }
}
