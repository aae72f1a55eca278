//! Where a vertex ends up, for rings of quads (Catmull-Clark) and of triangles (Loop).

use super::{Mask, RingTopology, Sector};
use crate::tables::topology::{VertexRule, decayed, is_infinite, loop_weight, transition_weight};

/// A dart has no closed form; after this many steps the smooth one is off by under 10⁻⁶.
const DART_STEPS: usize = 20;

impl Sector<'_> {
    /// The limit of p if the sector's sharp spokes stayed sharp and the others were smooth.
    pub fn limit(&self) -> Mask {
        if self.pinned {
            self.p()
        } else if self.open {
            self.crease_limit()
        } else {
            Weights::smooth_limit(self).into_mask(self)
        }
    }

    pub fn crease_limit(&self) -> Mask {
        (self.e(0) + 4.0 * self.p() + self.e(self.count())) / 6.0
    }
}

/// The limit of the ring's centre with all the sharpness that is left.
pub(crate) fn limit_position(topology: &RingTopology) -> Mask {
    let ring = topology.whole();
    let hold = topology.hold.get();
    if is_infinite(hold) {
        return ring.p();
    }
    if ring.open {
        // Each step in place halves the way that is left.
        let moved = f64::from((1.0 - hold.fract() / 2.0) / hold.floor().exp2());
        return moved * ring.crease_limit() + (1.0 - moved) * ring.p();
    }
    let mut tags =
        Tags { centre: hold, spokes: topology.spokes.iter().map(|s| s.sharpness.get()).collect() };
    let mut steps = Vec::new();
    while steps.len() < DART_STEPS && (tags.centre > 0.0 || tags.spokes.iter().any(|&s| s > 0.0)) {
        let next = tags.decayed();
        steps.push(std::mem::replace(&mut tags, next));
    }
    let last = Weights::smooth_limit(&ring);
    steps.iter().rev().fold(last, Weights::before_step).into_mask(&ring)
}

struct Tags {
    centre: f32,
    spokes: Vec<f32>,
}

impl Tags {
    fn decayed(&self) -> Self {
        Self {
            centre: decayed(self.centre),
            spokes: self.spokes.iter().map(|&s| decayed(s)).collect(),
        }
    }

    fn rule(&self) -> VertexRule {
        VertexRule::new(self.centre, self.spokes.iter().copied())
    }
}

/// Weights over a closed ring. `far` is empty for triangles.
struct Weights {
    centre: f64,
    ends: Vec<f64>,
    far: Vec<f64>,
}

impl Weights {
    fn smooth_limit(ring: &Sector) -> Self {
        let (count, n) = (ring.faces, ring.faces as f64);
        if ring.spoke(0).sides == 3 {
            let end = 1.0 / (0.375 / loop_weight(count) + n);
            return Self { centre: 1.0 - n * end, ends: vec![end; count], far: Vec::new() };
        }
        let far = 1.0 / (n * (n + 5.0));
        Self { centre: n * n * far, ends: vec![4.0 * far; count], far: vec![far; count] }
    }

    fn into_mask(self, ring: &Sector) -> Mask {
        let ends = (0..).zip(self.ends).map(|(j, weight)| weight * ring.e(j));
        let far = (0..).zip(self.far).map(|(j, weight)| weight * ring.d(j));
        self.centre * ring.p() + ends.chain(far).sum::<Mask>()
    }

    /// The same sum, written over the ring one level up: the transpose of a subdivision step.
    fn before_step(self, tags: &Tags) -> Self {
        let count = self.ends.len();
        let triangles = self.far.is_empty();
        // Until the last loop, `far` weighs the new face points.
        let mut up = Self { centre: 0.0, ends: vec![0.0; count], far: self.far };

        let pairs = tags.spokes.iter().chain([&tags.centre]).map(|&s| (s, decayed(s)));
        let share = f64::from(transition_weight(pairs));
        up.add_centre(tags.rule(), share * self.centre);
        up.add_centre(tags.decayed().rule(), (1.0 - share) * self.centre);

        for (j, weight) in self.ends.into_iter().enumerate() {
            let smooth = 1.0 - f64::from(tags.spokes[j].min(1.0));
            let wing = smooth * if triangles { 0.125 } else { 0.25 };
            up.centre += weight * (0.5 - wing);
            up.ends[j] += weight * (0.5 - wing);
            let (wings, after) = if triangles { (&mut up.ends, j + 1) } else { (&mut up.far, j) };
            wings[(j + count - 1) % count] += weight * wing;
            wings[after % count] += weight * wing;
        }
        for (j, far) in up.far.iter_mut().enumerate() {
            *far /= 4.0;
            up.centre += *far;
            up.ends[j] += *far;
            up.ends[(j + 1) % count] += *far;
        }
        up
    }

    fn add_centre(&mut self, rule: VertexRule, weight: f64) {
        let count = self.ends.len();
        let mut given = 0.0;
        let mut give = |to: &mut f64, share: f64| {
            *to += weight * share;
            given += share;
        };
        match rule {
            VertexRule::Corner => {}
            VertexRule::Crease(pair) => {
                pair.into_iter().for_each(|j| give(&mut self.ends[j], 0.125))
            }
            VertexRule::Smooth => {
                let each =
                    if self.far.is_empty() { loop_weight(count) } else { (count as f64).powi(-2) };
                self.ends.iter_mut().chain(&mut self.far).for_each(|to| give(to, each));
            }
        }
        self.centre += weight * (1.0 - given);
    }
}
