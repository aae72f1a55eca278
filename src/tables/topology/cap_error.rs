//! How far an end cap at an irregular vertex is from the limit surface.
//!
//! The estimate rests on topology alone, as a share of the cap's size, so it holds in any pose and
//! shaders can check it in each view. `cargo bench --bench accuracy` measures what the weights cover.

use super::{CAP_SHARP_ABOVE, Level, is_semi_sharp, loop_eigenvalue, quad_eigenvalue};
use glam::Vec4;
use std::f64::consts::{PI, TAU};

/// Of the sliding that one flat cell would miss, the share that a cap misses too.
const SLIDING: f32 = 0.8;
/// Per unit of bend, at a vertex with sharp features and at one without.
const BENDING_AT_TAGS: f32 = 0.07;
const BENDING: f32 = 0.1;
/// Per unit of bend and of the sharpness that a cap rounds away.
const ROUNDING: f32 = 0.2;
/// The bend that a pose is taken to have, in lengths of a spoke: a right-angled fold has √2.
const FOLD: f32 = 1.5;
/// A smooth vertex flattens with each level by this factor: the ratio of the eigenvalues of
/// curvature and of size at valence 5. Higher valences flatten more slowly, but slide far more.
const FLATTENING: f32 = 0.62;

/// The error is `sliding` × the longest spoke + `bending` × the bend.
pub(super) struct CapError {
    sliding: f32,
    bending: f32,
    /// The vertex has no sharp features, so it has a tangent plane.
    is_smooth: bool,
    /// The factor by which the faces at the vertex shrink with each level.
    pub shrinkage: f32,
}

impl CapError {
    /// `sides` are those of the scheme's regular face.
    pub fn new(level: &Level, vertex: u32, sides: usize) -> Self {
        let (own, fan) = (level.vertices[vertex as usize].sharpness, level.fan(vertex));
        let (mut sharp_spokes, mut rounded) = (0, rounding(own));
        for_each_spoke(level, vertex, |side, _| {
            sharp_spokes += usize::from(is_sharp(level, side));
            rounded = rounded.max(rounding(level.side_sharpness(side)));
        });
        let pinned = sharp_spokes > 2 || own > CAP_SHARP_ABOVE;
        let half_turn = if sides == 4 { 2 } else { 3 };
        let eigenvalue = if sides == 4 { quad_eigenvalue } else { loop_eigenvalue };

        // Without the sharpness that a cap rounds away, would the vertex be regular?
        let (mut regular, mut sliding, mut shrinkage) = (true, 0.0f32, 0.0f32);
        let mut add_sector = |angle: f64, is_regular: bool| {
            let factor = if is_regular { 0.5 } else { eigenvalue(angle.cos()) as f32 };
            (regular, sliding) = (regular && is_regular, sliding.max(flat_sliding(factor)));
            shrinkage = shrinkage.max(factor);
        };
        if sharp_spokes < 2 {
            // All spokes of a tip shrink towards it together.
            let angle = if pinned { 0.0 } else { TAU / fan.len() as f64 };
            add_sector(angle, fan.len() == 2 * half_turn && sharp_spokes == 0 && !pinned);
        } else {
            let mut in_no_sector = fan.len();
            for &first in fan.iter().filter(|&&corner| is_sharp(level, corner)) {
                let faces = level.sector_size(first, CAP_SHARP_ABOVE);
                add_sector(PI / faces as f64, faces == if pinned { 1 } else { half_turn });
                in_no_sector = in_no_sector.saturating_sub(faces);
            }
            // A closed fan that only touches the others at this vertex is a tip.
            if in_no_sector > 0 {
                add_sector(0.0, false);
            }
        }
        let is_smooth = sharp_spokes == 0 && !pinned;
        let bending = match (regular, is_smooth) {
            (true, _) => 0.0,
            (false, true) => BENDING,
            (false, false) => BENDING_AT_TAGS,
        };
        let is_smooth = is_smooth && rounded == 0.0;
        // Edges along a crease halve, and so do the far sides of the faces at valence 2.
        let shrinkage = if is_smooth && fan.len() > 2 { shrinkage } else { shrinkage.max(0.5) };
        Self {
            sliding: SLIDING * sliding,
            bending: bending + ROUNDING * rounded,
            is_smooth,
            shrinkage,
        }
    }

    /// As a share of the cap's size, at a level of refinement.
    pub fn in_any_pose(&self, level: i32) -> f32 {
        self.sliding
            + self.bending * FOLD * if self.is_smooth { FLATTENING.powi(level) } else { 1.0 }
    }

    pub fn at_rest(&self, spokes: &Spokes) -> f32 {
        self.sliding * spokes.reach + self.bending * spokes.bend
    }
}

/// Where faces shrink by `factor` a level, the surface moves like t^α with α = −log₂ `factor`,
/// flat or not. This is the largest distance between t^α and t on [0, 1].
fn flat_sliding(factor: f32) -> f32 {
    let power = -factor.log2();
    if (power - 1.0).abs() < 1e-3 {
        return 0.0;
    }
    let worst = power.powf(1.0 / (1.0 - power));
    (worst.powf(power) - worst).abs()
}

/// The share of the way between smooth and sharp that a cap's rounding of sharpness skips.
fn rounding(sharpness: f32) -> f32 {
    let left = (-sharpness).exp2();
    match is_semi_sharp(sharpness) {
        false => 0.0,
        true if sharpness > CAP_SHARP_ABOVE => left,
        true => 1.0 - left,
    }
}

fn is_sharp(level: &Level, side: u32) -> bool {
    level.side_sharpness(side) > CAP_SHARP_ABOVE
}

/// Gives each spoke's side, and a corner at its far end.
fn for_each_spoke(level: &Level, vertex: u32, mut visit: impl FnMut(u32, u32)) {
    for &corner in level.fan(vertex) {
        visit(corner, level.next(corner));
        if level.turn_left(corner).is_none() {
            visit(level.previous(corner), level.previous(corner));
        }
    }
}

/// A vertex's spokes in the rest pose.
pub(super) struct Spokes {
    /// The longest.
    pub reach: f32,
    /// About the largest second difference through the centre.
    bend: f32,
}

impl Spokes {
    pub fn new(level: &Level, rest: &[Vec4], vertex: u32, sides: usize) -> Self {
        let own = level.vertices[vertex as usize];
        let (mut reach, mut sharp_spokes) = (0.0f32, 0);
        let (mut smooth, mut sharp) = (Vec4::ZERO, Vec4::ZERO);
        for_each_spoke(level, vertex, |side, far| {
            let spoke = rest[level.point(far) as usize] - rest[own.point as usize];
            reach = reach.max(spoke.length());
            sharp_spokes += usize::from(is_sharp(level, side));
            *if level.side_sharpness(side) > 0.0 { &mut sharp } else { &mut smooth } += spoke;
        });
        // A cap follows a plain crease's own curve exactly.
        let along = if sharp_spokes == 2 && own.sharpness == 0.0 { 0.0 } else { sharp.length() };
        // Loop's limit moves by a twelfth of the spokes' sum, and Catmull-Clark's by a sixth.
        let scale = if sides == 4 { 4.0 } else { 2.0 } / level.fan(vertex).len().max(4) as f32;
        Self { reach, bend: smooth.length().max(along) * scale }
    }
}
