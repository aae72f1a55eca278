//! Quartic Bézier triangles for Loop's scheme. Where the three vertices are regular, on creases
//! too, the patch is the limit surface; elsewhere it is an end cap with the limit point and
//! tangent plane at its corners.

use super::tangents::TangentPlane;
use crate::contract::QuarticCorner;
use crate::tables::rings::{CornerMasks, Mask, RingTopology, Sector, limit_position};
use crate::tables::topology::loop_eigenvalue;

fn eigenvalue(sector: &Sector) -> f64 {
    loop_eigenvalue(sector.angle().cos())
}

fn tangent_plane(sector: &Sector) -> TangentPlane {
    let wave = |part: fn((f64, f64)) -> f64| {
        sector.sum(|j| part(sector.direction(j)) * (sector.e(j) - sector.p()))
    };
    let (n, angle) = (sector.faces as f64, sector.angle());
    let y = wave(|direction| direction.1);
    if !sector.open {
        let plane = TangentPlane { x: wave(|direction| direction.0), y, angle };
        return plane.scaled(4.0 * eigenvalue(sector) / n);
    }
    if sector.faces == 1 {
        return TangentPlane { x: sector.crease_tangent(), y: Mask::default(), angle };
    }
    // The left eigenvector of the sector's subdivision matrix, of unit length on an even layout.
    let sines: f64 = (0..sector.count()).map(|j| sector.direction(j).1).sum();
    let ends = (angle.sin() - sines) / (8.0 * eigenvalue(sector) - 2.0);
    let border = sector.e(0) + sector.e(sector.count()) - 2.0 * sector.p();
    TangentPlane { x: sector.crease_tangent(), y: (y + ends * border) / (n / 2.0), angle }
}

pub(super) fn corners(topology: &RingTopology) -> Vec<CornerMasks> {
    let position = limit_position(topology);
    topology.by_sector(|sector| {
        let plane = tangent_plane(sector);
        let along = |j: isize| match sector.pinned {
            true => (sector.e(j) - sector.p()) / 4.0 + &position,
            false => plane.along(j) / 4.0 + &position,
        };
        sector.each_face(|j| {
            let (p, next, previous) = (sector.p(), sector.e(j), sector.e(j + 1));
            // Past a sharp spoke stands the face's own mirror image.
            let beyond = |spoke: isize, step: isize| match sector.is_sharp(spoke) {
                true => sector.p() + sector.e(spoke) - sector.e(spoke - step),
                false => sector.e(spoke + step),
            };
            let (right, left) = (beyond(j, -1), beyond(j + 1, 1));
            let inner = (10.0 * &p + 6.0 * (next.clone() + &previous) + &right + left) / 24.0;
            let middle = (2.0 * (p + next) + previous + right) / 6.0;
            let (position, ahead, behind) = (position.clone(), along(j), along(j + 1));
            CornerMasks::new(
                topology.slots(),
                QuarticCorner { position, ahead, behind, inner, middle },
            )
        })
    })
}
