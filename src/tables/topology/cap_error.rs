//! Estimates, from the rest pose, what end caps at an irregular vertex would cost in accuracy.
//!
//! The weights are fitted, so that with this estimate at the error bound the caps neither break
//! the bound nor add many triangles. `docs/performance.md` has the cages and the results.

use super::{CAP_SHARP_ABOVE, Level, is_semi_sharp};
use glam::Vec4;

/// Per unit of the longest spoke and of a sector's excess of faces.
const SLIDING: f32 = 0.15;
/// Per unit of bend, at a vertex with sharp features and at one without.
const BENDING_AT_TAGS: f32 = 0.07;
const BENDING: f32 = 0.1;
/// Per unit of bend and of the sharpness that a cap rounds away.
const ROUNDING: f32 = 0.2;
/// A quartic cap follows its surface more closely than a bicubic one.
const QUARTIC: f32 = 0.6;

/// `sides` are those of the scheme's regular face.
pub(super) fn cap_error(level: &Level, rest: &[Vec4], vertex: u32, sides: usize) -> f32 {
    let own = level.vertices[vertex as usize];
    let centre = rest[own.point as usize];
    let ring = Ring::new(level, rest, vertex, centre, own.sharpness);
    // Loop's limit moves by a twelfth of the spokes' sum, and Catmull-Clark's by a sixth.
    let bend = ring.bend * if sides == 4 { 1.0 } else { 0.5 };
    let half_turn = if sides == 4 { 2 } else { 3 };
    let pinned = ring.sharp_spokes > 2 || own.sharpness > CAP_SHARP_ABOVE;

    // How far each sector is from a count of faces at which a flat, even layout is polynomial.
    let (mut excess, mut regular) = (0.0f32, true);
    let firsts = level.fan(vertex).iter().filter(|&&corner| is_sharp(level, corner));
    if ring.sharp_spokes < 2 {
        excess = level.fan(vertex).len().abs_diff(2 * half_turn) as f32 / (2 * half_turn) as f32;
        regular = excess == 0.0 && ring.sharp_spokes == 0 && !pinned;
    } else {
        for faces in firsts.map(|&corner| level.sector_size(corner, CAP_SHARP_ABOVE)) {
            regular &= faces == if pinned { 1 } else { half_turn };
            if !(pinned && faces == 1) {
                excess = excess.max(faces.abs_diff(half_turn) as f32 / half_turn as f32);
            }
        }
    }

    // Near an irregular vertex the surface moves like a fractional power of its parameter, which
    // no polynomial follows, flat or not.
    let sliding = SLIDING * excess.min(1.0) * ring.reach;
    let bending = if regular {
        0.0
    } else if ring.sharp_spokes > 0 || pinned {
        BENDING_AT_TAGS
    } else {
        BENDING
    } * bend;
    (sliding + bending + ROUNDING * ring.rounding * bend) * if sides == 4 { 1.0 } else { QUARTIC }
}

fn is_sharp(level: &Level, side: u32) -> bool {
    level.side_sharpness(side) > CAP_SHARP_ABOVE
}

#[derive(Default)]
struct Ring {
    /// The longest spoke.
    reach: f32,
    /// About the largest second difference through the centre.
    bend: f32,
    sharp_spokes: usize,
    /// The share of the way between smooth and sharp that a cap's rounding of sharpness skips.
    rounding: f32,
}

impl Ring {
    fn new(level: &Level, rest: &[Vec4], vertex: u32, centre: Vec4, sharpness: f32) -> Self {
        let mut ring = Self { rounding: rounding(sharpness), ..Self::default() };
        let (mut smooth, mut sharp) = (Vec4::ZERO, Vec4::ZERO);
        let mut add = |side: u32, far: u32| {
            let spoke = rest[level.point(far) as usize] - centre;
            ring.reach = ring.reach.max(spoke.length());
            ring.rounding = ring.rounding.max(rounding(level.side_sharpness(side)));
            ring.sharp_spokes += usize::from(is_sharp(level, side));
            *if level.side_sharpness(side) > 0.0 { &mut sharp } else { &mut smooth } += spoke;
        };
        for &corner in level.fan(vertex) {
            add(corner, level.next(corner));
            if level.turn_left(corner).is_none() {
                add(level.previous(corner), level.previous(corner));
            }
        }
        let along = if ring.sharp_spokes == 2 && sharpness == 0.0 { 0.0 } else { sharp.length() };
        ring.bend = smooth.length().max(along) * 4.0 / level.fan(vertex).len().max(4) as f32;
        ring
    }
}

fn rounding(sharpness: f32) -> f32 {
    let left = (-sharpness).exp2();
    match is_semi_sharp(sharpness) {
        false => 0.0,
        true if sharpness > CAP_SHARP_ABOVE => left,
        true => 1.0 - left,
    }
}
