//! Semi-sharp features (DeRose, Kass and Truong 1998), decaying as they do in OpenSubdiv.

use crate::INFINITELY_SHARP;

/// An end cap treats leftover sharpness above this as infinite, and the rest as smooth.
pub(crate) const CAP_SHARP_ABOVE: f32 = 1.5;

pub(crate) fn is_infinite(sharpness: f32) -> bool {
    sharpness >= INFINITELY_SHARP
}

pub(crate) fn is_semi_sharp(sharpness: f32) -> bool {
    sharpness > 0.0 && !is_infinite(sharpness)
}

/// The sharpness one level down, under the uniform rule.
pub(crate) fn decayed(sharpness: f32) -> f32 {
    if is_infinite(sharpness) { sharpness } else { (sharpness - 1.0).max(0.0) }
}

/// The semi-sharp edges at a vertex, which Chaikin's rule averages.
#[derive(Clone, Copy, Default)]
pub(crate) struct SemiSharpEdges {
    sum: f32,
    count: u32,
}

impl SemiSharpEdges {
    pub fn add(&mut self, sharpness: f32) {
        if is_semi_sharp(sharpness) {
            self.sum += sharpness;
            self.count += 1;
        }
    }

    /// The sharpness of the half of one of these edges that touches the vertex.
    pub fn child(self, sharpness: f32) -> f32 {
        if self.count < 2 || !is_semi_sharp(sharpness) {
            return decayed(sharpness);
        }
        let others = (self.sum - sharpness) / (self.count - 1) as f32;
        decayed(0.75 * sharpness + 0.25 * others)
    }
}

/// How a vertex moves in one step. A dart moves like a smooth vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexRule {
    Smooth,
    /// Along two sharp edges, numbered as the caller listed them.
    Crease([usize; 2]),
    Corner,
}

impl VertexRule {
    pub fn new(vertex: f32, edges: impl Iterator<Item = f32>) -> Self {
        let mut sharp = edges.enumerate().filter(|&(_, s)| s > 0.0).map(|(edge, _)| edge);
        match (sharp.next(), sharp.next(), sharp.next()) {
            _ if vertex > 0.0 => Self::Corner,
            (_, _, Some(_)) => Self::Corner,
            (Some(a), Some(b), None) => Self::Crease([a, b]),
            _ => Self::Smooth,
        }
    }
}

/// The share of the sharper rule in a step that changes a vertex's rule: the mean of the
/// sharpness values that run out, from `(before, after)` pairs for the vertex and its edges.
pub(crate) fn transition_weight(steps: impl Iterator<Item = (f32, f32)>) -> f32 {
    let ending = steps.filter(|&(before, after)| before > 0.0 && after <= 0.0);
    let (sum, count) = ending.fold((0.0, 0), |(sum, count), (before, _)| (sum + before, count + 1));
    if count == 0 { 0.0 } else { (sum / count as f32).min(1.0) }
}
