//! The 16 control points of a regular quad, or of one beside straight creases.

use crate::contract::{INFINITE_SIDE, SHARPNESS_BITS};
use crate::tables::topology::{Level, is_infinite};

pub(super) struct BSpline {
    /// Rows of constant v. Points past an infinitely sharp side repeat a corner and get no weight.
    pub rows: [[u32; 4]; 4],
    /// [`SHARPNESS_BITS`] for each side.
    pub basis: u32,
}

/// Where a point goes in the 4 × 4 net, for corner 0 and then turned to each of the others.
pub(super) fn turned(slot: [usize; 2], corner: usize) -> [usize; 2] {
    let [u, v] = slot;
    [[u, v], [3 - v, u], [3 - u, 3 - v], [v, 3 - u]][corner]
}

pub(super) fn bspline(level: &Level, face: u32) -> BSpline {
    let first = level.face_corners(face).start;
    let mut net = BSpline { rows: [[level.point(first); 4]; 4], basis: 0 };
    for index in 0..4 {
        let side = first + index as u32;
        let mut place = |slot: [usize; 2], corner: u32| {
            let [u, v] = turned(slot, index);
            net.rows[v][u] = level.point(corner);
        };
        place([1, 1], side);
        let sharpness = level.side_sharpness(side);
        net.basis |= (sharpness as u32).min(INFINITE_SIDE) << (SHARPNESS_BITS * index as u32);
        if is_infinite(sharpness) {
            continue;
        }
        let beside = level.next(level.corner(side).twin);
        let outward = level.next(beside);
        place([1, 0], outward);
        place([2, 0], level.next(outward));
        if !is_infinite(level.side_sharpness(beside)) {
            place([0, 0], level.previous(level.corner(beside).twin));
        }
    }
    net
}
