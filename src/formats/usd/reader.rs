//! Attributes, relationships and time on an open stage.

use super::stage::timeline::{Key as Sample, Timeline};
use super::stage::{Prim, Stage};
use super::value::{Element, blended, doubles};
use crate::formats::tally::{Read, Tally, Within, fault};
use crate::scene::track::{Curve, Key, Track};
use openusd::sdf::Path;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::ops::RangeInclusive;

/// USD's own default.
const CODES_PER_SECOND: f64 = 24.0;

pub(super) struct Reader {
    pub stage: Stage,
    pub tally: Tally,
    /// The time codes of the one clip. What does not animate is read at the first.
    codes: RangeInclusive<f64>,
    codes_per_second: f64,
    /// Whether any track has more than one key.
    animated: Cell<bool>,
}

/// An attribute over time: at least one list of elements, each with its time in seconds. A list is
/// empty where the attribute is blocked.
pub(super) struct Samples<T> {
    pub times: Vec<f32>,
    pub values: Vec<Vec<T>>,
}

/// The first and last time codes of any sample on `prims`.
fn sampled_span(prims: &[Prim]) -> Read<[f64; 2]> {
    let (mut span, mut seen) = ([f64::INFINITY, f64::NEG_INFINITY], FxHashSet::default());
    for prim in prims.iter().filter(|prim| seen.insert(prim.source())) {
        for name in prim.property_names("")?.iter().filter(|name| prim.may_have_samples(name)) {
            // Damage is reported if the attribute is used.
            let timeline = prim.timeline(name, &(0.0..=0.0)).unwrap_or_default();
            for key in timeline.keys.iter().filter(|_| timeline.is_sampled) {
                span = [span[0].min(key.code), span[1].max(key.code)];
            }
        }
    }
    Ok(span)
}

impl Reader {
    /// The clip spans the stage's time codes or, where it states none, the samples on `prims`.
    pub fn new(stage: Stage, tally: Tally, prims: &[Prim]) -> Read<Self> {
        // The second name is the older one.
        let number = |names: [&str; 2]| {
            let value =
                stage.root_layer.metadata(names[0])?.or(stage.root_layer.metadata(names[1])?);
            Read::Ok(value.and_then(|value| doubles(&value)?.0.pop()))
        };
        let mut first = number(["startTimeCode", "startFrame"])?.unwrap_or(0.0);
        let mut last = number(["endTimeCode", "endFrame"])?.unwrap_or(0.0);
        let mut codes_per_second =
            number(["timeCodesPerSecond", "framesPerSecond"])?.unwrap_or(CODES_PER_SECOND);
        if codes_per_second <= 0.0 {
            tally.warn(
                "the stage",
                format!("{codes_per_second} time codes a second are read as {CODES_PER_SECOND}"),
            );
            codes_per_second = CODES_PER_SECOND;
        }
        if first >= last {
            [first, last] = sampled_span(prims)?;
        }
        let codes = if first > last { 0.0..=0.0 } else { first..=last };
        let reader = Self { stage, tally, codes, codes_per_second, animated: Cell::new(false) };
        if codes_per_second > 0.0 && reader.length().is_finite() {
            Ok(reader)
        } else {
            Err(fault!(
                "time codes {first} to {last} at {codes_per_second} a second are not a span of time"
            ))
        }
    }

    fn seconds(&self, code: f64) -> f32 {
        ((code - self.codes.start()) / self.codes_per_second) as f32
    }

    /// The clip's length in seconds.
    pub fn length(&self) -> f32 {
        self.seconds(*self.codes.end())
    }

    /// The clip's length, if anything read so far moves.
    pub fn duration(&self) -> Option<f32> {
        self.animated.get().then(|| self.length())
    }

    /// The paths that a relationship names, through any other relationships that it names.
    pub fn target_paths(&self, prim: &Prim, name: &str) -> Read<Option<Vec<Path>>> {
        let Some(mut pending) = prim.target_paths(name)? else { return Ok(None) };
        pending.reverse();
        let (mut paths, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(path) = pending.pop() {
            if !seen.insert(path.clone()) {
                continue;
            }
            let forwarded = self.property(&path)?.map(|(owner, name)| owner.target_paths(name));
            match forwarded.transpose()?.flatten() {
                Some(further) => pending.extend(further.into_iter().rev()),
                None => paths.push(path),
            }
        }
        Ok(Some(paths))
    }

    /// The prims that a relationship names; `None` if it is not authored.
    pub fn targets(&self, prim: &Prim, name: &str) -> Read<Option<Vec<Prim>>> {
        let prims = |paths: Vec<Path>| {
            paths.iter().map(|path| self.stage.prim(&path.prim_path())).collect()
        };
        self.target_paths(prim, name)?.map(prims).transpose()
    }

    /// The prim and the name of the property at a path; `None` for a prim's own path.
    pub fn property<'a>(&self, path: &'a Path) -> Read<Option<(Prim, &'a str)>> {
        let Some((prim, name)) = path.as_str().rsplit_once('.') else { return Ok(None) };
        Ok(Some((self.stage.prim(&Path::from(prim))?, name)))
    }

    /// An attribute's keys within the clip, and the nearest on either side of it.
    pub fn timeline(&self, prim: &Prim, name: &str) -> Read<Timeline> {
        let timeline = prim.timeline(name, &self.codes);
        let mut timeline = timeline.or_else(|error| Err(error).within(prim.place(name)))?;
        let keys = &mut timeline.keys;
        self.tally.spend(keys.len())?;
        let mut end = keys.partition_point(|key| key.code <= *self.codes.end());
        if end == 0 || keys[end - 1].code < *self.codes.end() {
            end += 1;
        }
        keys.truncate(end);
        let start = keys.partition_point(|key| key.code <= *self.codes.start());
        keys.drain(..start.saturating_sub(1));
        Ok(timeline)
    }

    fn elements<T: Element>(&self, prim: &Prim, name: &str, key: &Sample) -> Read<Vec<T>> {
        let list = key.elements().and_then(|list: Vec<T>| {
            self.tally.spend(size_of_val(list.as_slice()) / size_of::<f32>()).map(|()| list)
        });
        list.or_else(|error| Err(error).within(prim.place(name)))
    }

    /// An attribute's elements at the start of the clip; none if it has no value.
    pub fn at_start<T: Element>(&self, prim: &Prim, name: &str) -> Read<Vec<T>> {
        let start = *self.codes.start();
        match self.timeline(prim, name)?.keys.as_slice() {
            [] => Ok(Vec::new()),
            [from, to, ..] if from.code < start => {
                let share = ((start - from.code) / (to.code - from.code)) as f32;
                Ok(blended(
                    self.elements(prim, name, from)?,
                    &self.elements(prim, name, to)?,
                    share,
                ))
            }
            [first, ..] => self.elements(prim, name, first),
        }
    }

    /// The elements of an attribute that we do not animate; none if it has no value.
    pub fn list<T: Element>(&self, prim: &Prim, name: &str) -> Read<Vec<T>> {
        if self.changes::<T>(prim, name)? {
            self.tally.warn(prim.path(), format!("the animation of {name} is ignored"));
        }
        self.at_start(prim, name)
    }

    /// The first element of an attribute that we do not animate.
    pub fn one<T: Element>(&self, prim: &Prim, name: &str) -> Read<Option<T>> {
        Ok(self.list(prim, name)?.into_iter().next())
    }

    /// Whether any two samples differ. Exporters often repeat one value at every frame.
    pub fn changes<T: Element>(&self, prim: &Prim, name: &str) -> Read<bool> {
        let differ = |[from, to]: &[Sample; 2]| {
            !from.repeats(to) && from.elements::<T>().ok() != to.elements().ok()
        };
        Ok(self.timeline(prim, name)?.keys.array_windows().any(differ))
    }

    /// An attribute's samples, or its one value; `None` if it has neither. A list that the next
    /// cannot be blended with is repeated at the next's time, since USD holds it.
    pub fn samples<T: Element>(&self, prim: &Prim, name: &str) -> Read<Option<Samples<T>>> {
        let mut samples = Samples::<T> { times: Vec::new(), values: Vec::new() };
        for key in &self.timeline(prim, name)?.keys {
            let (time, list) = (self.seconds(key.code), self.elements(prim, name, key)?);
            if let Some(held) = samples.values.last().filter(|last| last.len() != list.len()) {
                samples.values.push(held.clone());
                samples.times.push(time);
            }
            samples.times.push(time);
            samples.values.push(list);
        }
        Ok(samples.values.iter().any(|list| !list.is_empty()).then_some(samples))
    }

    /// A track of any kind, which makes the stage a clip if it has two keys.
    pub fn curve<T: Key>(
        &self,
        times: Vec<f32>,
        values: Vec<T>,
        curve: Curve<T>,
    ) -> Read<Track<T>> {
        self.animated.set(self.animated.get() || times.len() > 1);
        Track::new(times, values, curve).map_err(|error| fault!("{error}"))
    }

    /// A linear track, as USD's are.
    pub fn track<T: Key>(&self, times: Vec<f32>, values: Vec<T>) -> Read<Track<T>> {
        self.curve(times, values, Curve::Linear)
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

    /// The list that holds at a time: the last at or before it, or else the first.
    pub fn held_at(&self, seconds: f32) -> &[T] {
        &self.values[self.times.partition_point(|&time| time <= seconds).saturating_sub(1)]
    }

    /// With `length` copies of `neutral` wherever it is blocked.
    pub fn padded(mut self, length: usize, neutral: &T) -> Self {
        let blocked = self.values.iter_mut().filter(|list| list.is_empty());
        blocked.for_each(|list| list.resize(length, neutral.clone()));
        self
    }

    pub fn without_blocks(self) -> Self {
        let keys = self.times.into_iter().zip(self.values).filter(|(_, list)| !list.is_empty());
        let (times, values) = keys.unzip();
        Self { times, values }
    }
}
