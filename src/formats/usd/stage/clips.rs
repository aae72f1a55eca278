//! Value clips: time samples that come from a series of other layers.

use super::Library;
use super::opinions::Site;
use super::timeline::{Key, samples};
use crate::formats::tally::{Read, Within, fault};
use crate::formats::usd::layer::{Fields, Layer, Stored};
use crate::formats::usd::value::{Element, doubles};
use openusd::sdf::{LayerOffset, Path, Value};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The files that a template may stand for, and the keys that one attribute may get from clips.
const MAX_TEMPLATE_FILES: f64 = 1e5;
const MAX_KEYS: usize = 1 << 20;

/// A time on the stage, with what goes with it: a clip's number or a time in the clip.
type Pair = [f64; 2];

pub(super) struct ClipSet {
    /// The layer that names the clips, and the prim's path in it.
    anchor: Rc<Layer>,
    anchor_path: Path,
    /// The prim's path in the clips.
    prim_path: Path,
    /// By rising start. A layer that is missing has no samples.
    clips: Vec<(f64, Option<Rc<Layer>>)>,
    /// From the stage's time to the clips'. Two at one time make a jump; without any, the clips keep the anchor's time.
    times: Vec<Pair>,
    /// From the anchor's time to the stage's.
    offset: LayerOffset,
    /// Lists the attributes that the clips have.
    manifest: Option<Rc<Layer>>,
    /// Clips without samples for an attribute are bridged, and do not block it.
    bridges_gaps: bool,
}

/// The strongest opinion on each entry of a set, with its site.
#[derive(Default)]
struct Entries<'a>(BTreeMap<String, (Value, &'a Site)>);

/// The clip sets that a prim's own `sites` define, strongest first.
pub(super) fn clip_sets<'a>(
    library: &Library,
    sites: impl DoubleEndedIterator<Item = &'a Site>,
) -> Read<Vec<Rc<ClipSet>>> {
    let (mut sets, mut order) = (BTreeMap::<String, Entries>::new(), Vec::new());
    for site in sites.rev() {
        if let Some(Value::Dictionary(named)) = site.field("clips")?.as_deref() {
            let mut names: Vec<_> =
                named.keys().filter(|name| !order.contains(*name)).cloned().collect();
            names.sort();
            order.extend(names);
            for (name, entries) in named {
                let Value::Dictionary(entries) = entries else { continue };
                let entries =
                    entries.iter().map(|(key, value)| (key.clone(), (value.clone(), site)));
                sets.entry(name.clone()).or_default().0.extend(entries);
            }
        }
        if let Some(Value::StringListOp(edit)) = site.field("clipSets")?.as_deref() {
            order = edit.compose_over(&order);
        }
    }
    let read = |name: &String| {
        let set = sets.get(name)?.clip_set(library);
        set.map_err(|error| note(library, format!("in the set {name:?}, {error}")))
            .ok()?
            .map(Rc::new)
    };
    Ok(order.iter().filter_map(read).collect())
}

fn note(library: &Library, fault: String) {
    library.clip_faults.borrow_mut().insert(fault);
}

impl Entries<'_> {
    fn list<T: Element>(&self, key: &str) -> Read<Vec<T>> {
        self.0.get(key).map_or(Ok(Vec::new()), |(value, _)| T::list(value).within(key))
    }

    fn number(&self, key: &str) -> Option<f64> {
        doubles(&self.0.get(key)?.0)?.0.first().copied()
    }

    /// Pairs whose first number is moved to the stage's time.
    fn pairs(&self, key: &str) -> Vec<Pair> {
        let Some((value, site)) = self.0.get(key) else { return Vec::new() };
        let numbers = doubles(value).unwrap_or_default().0;
        numbers
            .as_chunks()
            .0
            .iter()
            .map(|&[code, other]| [site.offset.apply(code), other])
            .collect()
    }

    fn layer(&self, library: &Library, key: &str, written: &str) -> Read<Option<Rc<Layer>>> {
        let found = library.assets.find(&self.0[key].1.layer.location, written);
        found.map(|file| library.open(file)).transpose()
    }

    /// `None` if the set is not complete, which USD passes over.
    fn clip_set(&self, library: &Library) -> Read<Option<ClipSet>> {
        let (mut clips, mut times) = (Vec::new(), Vec::new());
        let key =
            if self.0.contains_key("assetPaths") { "assetPaths" } else { "templateAssetPath" };
        let names: Vec<String> = self.list(key)?;
        let (Some(first_name), Some(prim_path)) =
            (names.first(), self.list::<String>("primPath")?.pop())
        else {
            return Ok(None);
        };
        let site = self.0[key].1;
        if key == "assetPaths" {
            for [start, number] in self.pairs("active") {
                let name = names.get(number as usize);
                let name =
                    name.ok_or_else(|| fault!("there is no clip {number} to make active"))?;
                let layer = self.layer(library, key, name)?;
                if layer.is_none() {
                    note(library, format!("@{name}@ was not found"));
                }
                clips.push((start, layer));
            }
            times = self.pairs("times");
        } else {
            let lead = self.number("templateActiveOffset").unwrap_or(0.0);
            let codes = self.template_codes()?;
            for &code in &codes {
                if let Some(layer) = self.layer(library, key, &numbered(first_name, code))? {
                    clips.push((site.offset.apply(code + lead), Some(layer)));
                    times.push([site.offset.apply(code), code]);
                }
            }
            if clips.is_empty() {
                note(library, format!("@{first_name}@ was not found"));
            }
            if let (Some(first), Some(last), true) = (codes.first(), codes.last(), lead != 0.0) {
                let ends = [first - lead.abs(), last + lead.abs()];
                times.extend(ends.map(|code| [site.offset.apply(code), code]));
            }
        }
        if !clips.iter().map(|clip| &clip.0).chain(times.as_flattened()).all(|at| at.is_finite()) {
            return Err(fault!("a time is not finite"));
        }
        clips.sort_by(|a, b| a.0.total_cmp(&b.0));
        times.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // Nothing leads up to a jump at the very start.
        if times.first_chunk().is_some_and(|[a, b]| a[0] == b[0]) {
            times.remove(0);
        }
        let manifest = self.list::<String>("manifestAssetPath")?.pop();
        let manifest = manifest.map(|name| self.layer(library, "manifestAssetPath", &name));
        let bridges = self.0.get("interpolateMissingClipValues");
        Ok((!clips.is_empty()).then_some(ClipSet {
            anchor: site.layer.clone(),
            anchor_path: site.path.clone(),
            prim_path: Path::from(prim_path.as_str()),
            clips,
            times,
            offset: site.offset,
            manifest: manifest.transpose()?.flatten(),
            bridges_gaps: bridges.is_some_and(|(value, _)| *value == Value::Bool(true)),
        }))
    }

    fn template_codes(&self) -> Read<Vec<f64>> {
        let numbers = ["templateStartTime", "templateEndTime", "templateStride"];
        let [Some(start), Some(end), Some(stride)] = numbers.map(|key| self.number(key)) else {
            return Ok(Vec::new());
        };
        // A stride such as 0.1 must still reach the end.
        let steps = ((end - start) / stride + 1e-6).floor();
        if !(0.0..MAX_TEMPLATE_FILES).contains(&steps) {
            return Err(fault!("the template needs 1 to {MAX_TEMPLATE_FILES} files"));
        }
        Ok((0..=steps as u32).map(|step| start + f64::from(step) * stride).collect())
    }
}

/// A template such as `walk.###.usd` or `walk.###.##.usd`, at one time.
fn numbered(template: &str, code: f64) -> String {
    let Some((start, end)) = template.find('#').zip(template.rfind('#')) else {
        return template.to_owned();
    };
    let marks = &template[start..=end];
    let digits = marks.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let number = if digits == 0 { code.trunc() } else { code };
    // No file's name is longer.
    let (width, digits) = (marks.len().min(255), digits.min(255));
    format!("{}{number:0width$.digits$}{}", &template[..start], &template[end + 1..])
}

fn property<'a>(layer: &'a Layer, prim: &Path, name: &str) -> Option<&'a Fields> {
    layer.spec(prim)?.properties.get(name).map(|fields| &**fields)
}

impl ClipSet {
    /// Where the clips have the prim that `layer` has at `path`; `None` if they are not for it.
    pub fn path_in_clips(&self, layer: &Rc<Layer>, path: &Path) -> Option<Path> {
        let found = path.replace_prefix(&self.anchor_path, &self.prim_path);
        let own = |found: &Path| Rc::ptr_eq(layer, &self.anchor) && !found.as_str().contains('{');
        found.filter(own)
    }

    /// An attribute's keys; `None` if the clips do not have it.
    pub fn keys(&self, prim: &Path, name: &str) -> Read<Option<Vec<Key>>> {
        let mut gap = Key::new(0.0, &self.anchor, Value::ValueBlock.into());
        if let Some(manifest) = &self.manifest {
            let Some(fields) = property(manifest, prim, name) else { return Ok(None) };
            if let Some(default) = fields.get("default") {
                gap = Key::new(0.0, manifest, default.clone());
            }
        }
        let (mut keys, mut any) = (Vec::new(), false);
        for (number, (start, layer)) in self.clips.iter().enumerate() {
            let held = layer.as_ref().and_then(|layer| Some((layer, property(layer, prim, name)?)));
            let held =
                held.map(|(layer, fields)| Read::Ok(Some(layer).zip(samples(layer, fields)?)));
            let Some((layer, samples)) = held.transpose()?.flatten() else {
                keys.extend((!self.bridges_gaps).then(|| Key { code: *start, ..gap.clone() }));
                continue;
            };
            any = true;
            // The first clip reaches back for ever, and the last one on.
            let from = if number == 0 { f64::NEG_INFINITY } else { *start };
            let to = self.clips.get(number + 1).map_or(f64::INFINITY, |next| next.0);
            let moments = self.moments(*start, from, to, &samples)?;
            keys.extend(moments.into_iter().map(|moment| key_at(layer, &samples, moment)));
            check_count(keys.len())?;
        }
        if keys.is_empty() {
            keys.push(gap);
        }
        Ok((any || self.manifest.is_some()).then_some(keys))
    }

    /// The times from `from` up to `to` between which a clip's value is straight: its `start`, its
    /// samples, and where the mapping of time turns.
    fn moments(
        &self,
        start: f64,
        from: f64,
        to: f64,
        samples: &[(f64, Stored)],
    ) -> Read<Vec<Pair>> {
        let codes = samples.iter().map(|sample| sample.0);
        let mut moments: Vec<Pair> = Vec::new();
        if self.times.is_empty() {
            moments.extend(codes.clone().map(|code| [self.offset.apply(code), code]));
        }
        for (number, &a) in self.times.iter().enumerate() {
            let b = self.times.get(number + 1).copied().unwrap_or(a);
            if b[0] < from || a[0] > to {
                continue;
            }
            moments.push(a);
            let passed =
                codes.clone().filter(|&code| a[1].min(b[1]) < code && code < a[1].max(b[1]));
            let on_stage = |code| [a[0] + (code - a[1]) / (b[1] - a[1]) * (b[0] - a[0]), code];
            moments.extend(passed.filter(|_| a[0] < b[0]).map(on_stage));
            check_count(moments.len())?;
        }
        // Of a jump at `to`, the side before it is this clip's. One at `start` has been made.
        let arrival = moments.iter().copied().filter(|moment| moment[0] == to).collect::<Vec<_>>();
        moments.retain(|&[code, _]| from <= code && code < to && (code != start || from < start));
        if !moments.iter().any(|moment| moment[0] == start) {
            moments.push([start, self.clip_time(start)]);
        }
        moments.sort_by(|a, b| a[0].total_cmp(&b[0]));
        moments.extend(arrival.first().filter(|_| arrival.len() > 1));
        Ok(moments)
    }

    fn clip_time(&self, code: f64) -> f64 {
        let next = self.times.partition_point(|pair| pair[0] <= code);
        match (next.checked_sub(1).map(|at| self.times[at]), self.times.get(next)) {
            (Some(a), Some(b)) => a[1] + (code - a[0]) / (b[0] - a[0]) * (b[1] - a[1]),
            (Some(end), None) | (None, Some(&end)) => end[1],
            (None, None) => self.offset.inverse().apply(code),
        }
    }
}

fn check_count(count: usize) -> Read<()> {
    if count > MAX_KEYS {
        return Err(fault!("its value clips give more than the limit of {MAX_KEYS} keys"));
    }
    Ok(())
}

/// The key for a time on the stage and its time in a clip, which has at least one sample.
fn key_at(layer: &Rc<Layer>, samples: &[(f64, Stored)], [code, in_clip]: Pair) -> Key {
    let next = samples.partition_point(|sample| sample.0 <= in_clip);
    let (before, value) = &samples[next.saturating_sub(1)];
    let towards = samples
        .get(next)
        .filter(|_| in_clip > *before)
        .map(|(after, value)| (value.clone(), ((in_clip - before) / (after - before)) as f32));
    Key { towards, ..Key::new(code, layer, value.clone()) }
}
