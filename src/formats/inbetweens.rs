//! Blend shapes with in-betweens. Each in-between becomes a morph target of its own, whose weight
//! follows from that of the shape.

use glam::FloatExt;

/// A shape's weight at a time.
#[derive(Clone, Copy, Default)]
pub(super) struct WeightKey {
    pub time: f32,
    pub weight: f32,
}

/// How much of the stop `number` a shape has at `weight`. `levels` are the weights of its two or
/// more stops, rising. Past the ends it is extrapolated.
pub(super) fn share(levels: &[f32], number: usize, weight: f32) -> f32 {
    let upper = levels.partition_point(|&level| level <= weight).clamp(1, levels.len() - 1);
    let along = f32::inverse_lerp(levels[upper - 1], levels[upper], weight);
    match upper.checked_sub(number) {
        Some(0) => along,
        Some(1) => 1.0 - along,
        _ => 0.0,
    }
}

/// Adds a key wherever the weight passes an inner stop, so that each share is linear between keys.
pub(super) fn with_crossings(keys: &[WeightKey], levels: &[f32]) -> Vec<WeightKey> {
    let mut all = Vec::from_iter(keys.first().copied());
    for &[from, to] in keys.array_windows() {
        let start = all.len();
        for &weight in &levels[1..levels.len() - 1] {
            let along = f32::inverse_lerp(from.weight, to.weight, weight);
            if along > 0.0 && along < 1.0 {
                let time = from.time.lerp(to.time, along).max(from.time).min(to.time);
                all.push(WeightKey { time, weight });
            }
        }
        all[start..].sort_by(|a, b| a.time.total_cmp(&b.time));
        all.push(to);
    }
    all
}
