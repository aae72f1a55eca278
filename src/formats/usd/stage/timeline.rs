//! Which opinion gives an attribute its values, and when those fall on the stage.

use super::Prim;
use super::opinions::{Site, Source};
use crate::formats::tally::Read;
use crate::formats::usd::layer::{Fields, Layer, Stored, TimeSamples, unread};
use crate::formats::usd::value::{Element, blended};
use openusd::sdf::Value;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// An attribute's value at one time code, not yet decoded.
#[derive(Clone)]
pub(crate) struct Key {
    pub code: f64,
    pub layer: Rc<Layer>,
    pub value: Stored,
    /// The key lies between two samples of a value clip: the later, and the share of it.
    pub towards: Option<(Stored, f32)>,
}

impl Key {
    pub fn new(code: f64, layer: &Rc<Layer>, value: Stored) -> Self {
        Self { code, layer: layer.clone(), value, towards: None }
    }

    /// The elements; none where the value is blocked.
    pub fn elements<T: Element>(&self) -> Read<Vec<T>> {
        let list = |stored| match &*self.layer.value(stored)? {
            Value::ValueBlock | Value::None => Ok(Vec::new()),
            value => T::list(value),
        };
        Ok(match &self.towards {
            Some((later, share)) => blended(list(&self.value)?, &list(later)?, *share),
            None => list(&self.value)?,
        })
    }

    pub fn is_blocked(&self) -> bool {
        self.layer.value(&self.value).is_ok_and(|value| value.is_value_block())
    }

    /// Whether two keys are seen to be equal without decoding them.
    pub fn repeats(&self, other: &Self) -> bool {
        let same = match (&self.value, &other.value) {
            (Stored::Packed(one), Stored::Packed(two)) => one == two,
            (Stored::Held(one), Stored::Held(two)) => one == two,
            _ => false,
        };
        let plain = self.towards.is_none() && other.towards.is_none();
        same && plain && Rc::ptr_eq(&self.layer, &other.layer)
    }
}

/// An attribute's values by rising time code; none if it has no value.
#[derive(Default)]
pub(crate) struct Timeline {
    pub keys: Vec<Key>,
    /// The keys are time samples, and not a default or points on a spline.
    pub is_sampled: bool,
}

/// The time samples among a property's fields, if it has any.
pub(super) fn samples(layer: &Layer, fields: &Fields) -> Read<Option<TimeSamples>> {
    Ok(match fields.get("timeSamples").map(|stored| layer.unpack(stored)).transpose()? {
        Some(Stored::Samples(samples)) if !samples.is_empty() => Some(samples),
        _ => None,
    })
}

impl Prim {
    /// The strongest layer with any value decides. In one layer, samples come before a spline, and
    /// that before the default. Splines are followed over `codes`, at whose start a default is put.
    pub fn timeline(&self, attribute: &str, codes: &RangeInclusive<f64>) -> Read<Timeline> {
        let mut defaults_only = false;
        for source in &self.opinions().sources {
            let site = match source {
                Source::Clips(..) if defaults_only => continue,
                Source::Clips(set, path) => match set.keys(path, attribute)? {
                    Some(keys) => return Ok(Timeline { keys, is_sampled: true }),
                    None => continue,
                },
                Source::Spec(site) => site,
            };
            let Some(fields) = site.spec.properties.get(attribute) else { continue };
            if !defaults_only && let Some(timeline) = animation(site, fields, codes)? {
                return Ok(timeline);
            }
            match fields.get("default").map(|stored| site.layer.unpack(stored)).transpose()? {
                Some(Stored::AnimationBlock) => defaults_only = true,
                Some(value) => {
                    let keys = vec![Key::new(*codes.start(), &site.layer, value)];
                    return Ok(Timeline { keys, is_sampled: false });
                }
                None => {}
            }
        }
        Ok(Timeline::default())
    }

    /// Whether any layer could give an attribute time samples. It decodes nothing.
    pub fn may_have_samples(&self, attribute: &str) -> bool {
        self.opinions().sources.iter().any(|source| match source {
            Source::Spec(site) => {
                let fields = site.spec.properties.get(attribute);
                fields.is_some_and(|fields| fields.get("timeSamples").is_some())
            }
            Source::Clips(..) => true,
        })
    }
}

fn animation(site: &Site, fields: &Fields, codes: &RangeInclusive<f64>) -> Read<Option<Timeline>> {
    let key = |code, value| Key::new(site.offset.apply(code), &site.layer, value);
    let sampled = samples(&site.layer, fields)?;
    let mut keys: Vec<_> = if let Some(samples) = &sampled {
        samples.iter().map(|(code, value)| key(*code, value.clone())).collect()
    } else {
        match fields.get("spline").map(|stored| site.layer.unpack(stored)).transpose()? {
            Some(Stored::Spline(spline)) => {
                let [from, to] =
                    [codes.start(), codes.end()].map(|&at| site.offset.inverse().apply(at));
                let points = spline.flattened(from.min(to)..=from.max(to))?.into_iter();
                let value = |value: Option<f64>| value.map_or(Value::ValueBlock, Value::Double);
                points.map(|point| key(point.time, value(point.value).into())).collect()
            }
            Some(Stored::Unread(what)) => return Err(unread(what)),
            _ => Vec::new(),
        }
    };
    if site.offset.scale < 0.0 {
        keys.reverse();
    }
    // Rounding can leave the two sides of a jump in the wrong order.
    for at in 1..keys.len() {
        keys[at].code = keys[at].code.max(keys[at - 1].code);
    }
    Ok((!keys.is_empty()).then_some(Timeline { keys, is_sampled: sampled.is_some() }))
}
