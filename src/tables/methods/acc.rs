//! Loop and Schaefer, "Approximating Catmull-Clark subdivision surfaces with bicubic patches"
//! (2008), extended to darts and corners.

use super::tangents::TangentPlane;
use crate::tables::rings::{CornerMasks, Mask, Sector, Shape};

/// The inner point of the geometry patch of face j.
pub(super) fn inner_point(sector: &Sector, j: isize) -> Mask {
    let weight = match sector.faces {
        n if !sector.open => n,
        k if k == 1 || sector.pinned => 4,
        k => 2 * k,
    };
    sector.inner_point(j, weight as f64)
}

/// The geometry patches' point on spoke j.
pub(super) fn edge_point(sector: &Sector, j: isize) -> Mask {
    match sector.is_sharp(j) {
        true => sector.crease_point(j),
        false => (inner_point(sector, j - 1) + inner_point(sector, j)) / 2.0,
    }
}

/// Per face: v, g+, g−, f, T+, T−; and the cosine c.
pub(super) fn corners(shape: &Shape) -> Vec<CornerMasks> {
    shape.by_sector(|sector| {
        let k = sector.faces as f64;
        let plane = match sector.faces {
            _ if !sector.open => TangentPlane::smooth(sector),
            1 if sector.pinned => TangentPlane::convex_corner(sector),
            1 => TangentPlane {
                x: sector.crease_tangent(),
                y: Mask::default(),
                angle: sector.angle(),
            },
            _ => TangentPlane::biermann(sector, k * (3.0 + sector.angle().cos())),
        };
        let position = sector.limit();
        sector.each_face(|j| {
            let masks = [
                position.clone(),
                edge_point(sector, j),
                edge_point(sector, j + 1),
                inner_point(sector, j),
                plane.along(j),
                plane.along(j + 1),
            ];
            CornerMasks::new(shape.slots(), &masks, [plane.angle.cos(), 0.0, 0.0])
        })
    })
}
