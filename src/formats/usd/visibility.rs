//! Whether, and when, a final render shows a prim.

use super::reader::Reader;
use super::stage::Prim;
use crate::formats::tally::Read;
use crate::scene::track::{Curve, Track};
use std::sync::Arc;

/// The tracks that must all be on for something to be shown; `None` if it never is.
pub(super) type Shown = Option<Vec<Arc<Track<f32>>>>;

/// From whether something is shown at each of some rising times.
pub(super) fn switched(reader: &Reader, states: impl Iterator<Item = (f32, bool)>) -> Read<Shown> {
    let mut states: Vec<_> = states.collect();
    states.dedup_by_key(|(_, shown)| *shown);
    if let [(_, shown)] = states[..] {
        return Ok(shown.then(Vec::new));
    }
    let (times, values) = states.into_iter().map(|(time, shown)| (time, f32::from(shown))).unzip();
    Ok(Some(vec![Arc::new(reader.curve(times, values, Curve::Step)?)]))
}

/// When `prim` is shown. Within a point instancer's prototype, the prims above its `top` do not
/// hide it: libraries of prototypes are often kept invisible.
pub(super) fn shown(reader: &Reader, prim: &Prim, top: &Prim) -> Read<Shown> {
    let left_out = |why: &str| {
        reader.tally.warn(prim.path(), format!("{why} meshes are left out"));
        Ok(None)
    };
    let purpose = prim.inherited(|owner| reader.one::<String>(owner, "purpose"))?;
    if let Some(purpose @ ("guide" | "proxy")) = purpose.as_deref() {
        return left_out(purpose);
    }
    let mut tracks = Vec::new();
    let owners = prim.lineage().take_while(|owner| owner.depth() >= top.depth());
    // A prim without a type has no visibility.
    for owner in owners.filter(|owner| !owner.type_name().is_empty()) {
        let Some(samples) = reader.samples::<String>(owner, "visibility")? else { continue };
        let states = samples.values.iter().map(|tokens| *tokens != ["invisible"]);
        match switched(reader, samples.times.iter().copied().zip(states))? {
            Some(own) => tracks.extend(own),
            None => return left_out("invisible"),
        }
    }
    Ok(Some(tracks))
}
