//! Myles, Yeo and Peters, "Biquintic C¹ surfaces via perturbation", extended to creases, corners,
//! valence 2 and high valence.

use super::tangents::TangentPlane;
use crate::contract::PerturbedCorner;
use crate::tables::rings::{CornerMasks, Mask, RingTopology, Sector, quad_eigenvalue};

/// The paper's tangent length at valence 3.
const SCALE_AT_THREE: f64 = 0.53;
/// Above this valence the paper's tangents grow until the patch folds, so they are shortened.
const LONGEST_VALENCE: f64 = 8.0;

/// The steps from V to the points T of a closed sector.
fn smooth_steps(sector: &Sector) -> TangentPlane {
    let (n, angle) = (sector.faces as f64, sector.angle());
    if sector.faces == 2 {
        return TangentPlane { x: (sector.e(0) - sector.e(1)) / 24.0, y: Mask::default(), angle };
    }
    let eigenvalue = quad_eigenvalue(angle.cos());
    let w = 16.0 * eigenvalue - 4.0;
    let scale = if sector.faces == 3 { SCALE_AT_THREE } else { 0.25 / eigenvalue };
    let sum = |wave: fn(f64) -> f64| {
        let at = |j: isize| wave(angle * j as f64);
        sector.sum(|j| w * at(j) * sector.e(j) + (at(j) + at(j + 1)) * sector.d(j))
    };
    let factor = scale * (LONGEST_VALENCE / n).min(1.0) / (3.0 * (2.0 + w));
    TangentPlane { x: sum(f64::cos), y: sum(f64::sin), angle }.scaled(factor)
}

pub(super) fn corners(topology: &RingTopology) -> Vec<CornerMasks> {
    topology.by_sector(|sector| {
        let position = sector.limit();
        let (steps, base) = if !sector.open {
            (smooth_steps(sector), position.clone())
        } else if sector.faces == 1 || (sector.pinned && topology.convex) {
            (TangentPlane::convex_corner(sector).scaled(1.0 / 3.0), sector.p())
        } else {
            let divisor = 3.0 * sector.faces as f64 + sector.angle().cos();
            (TangentPlane::biermann(sector, divisor).scaled(1.0 / 3.0), sector.crease_limit())
        };
        let tangent = |j: isize| match sector.is_border(j) {
            true => sector.crease_point(j),
            false => steps.along(j) + &base,
        };
        let inner = |j: isize| sector.inner_point(j, 4.0);
        let mismatch = |j: isize| match sector.is_sharp(j) {
            true => Mask::default(),
            false => (inner(j - 1) + inner(j)) / 2.0 - tangent(j),
        };
        // The shader branches on a cosine of exactly 0.
        let cosine = Some(steps.angle.cos()).filter(|c| c.abs() > 1e-9).unwrap_or(0.0);
        sector.each_face(|j| {
            let corner = PerturbedCorner {
                position: position.clone(),
                ahead: tangent(j),
                behind: tangent(j + 1),
                inner: inner(j),
                mismatch_ahead: mismatch(j),
                mismatch_behind: mismatch(j + 1),
                cosine,
                is_smooth_ahead: f64::from(!sector.is_sharp(j)),
                is_smooth_behind: f64::from(!sector.is_sharp(j + 1)),
            };
            CornerMasks::new(topology.slots(), corner)
        })
    })
}
