//! Loop and Schaefer, "Approximating Catmull-Clark subdivision surfaces with bicubic patches"
//! (2008), extended to darts and corners.

use super::tangents::TangentPlane;
use crate::contract::AccCorner;
use crate::tables::rings::{CornerMasks, Mask, RingTopology, Sector};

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

pub(super) fn corners(topology: &RingTopology) -> Vec<CornerMasks> {
    topology.by_sector(|sector| {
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
            let corner = AccCorner {
                position: position.clone(),
                ahead: edge_point(sector, j),
                behind: edge_point(sector, j + 1),
                inner: inner_point(sector, j),
                tangent_ahead: plane.along(j),
                tangent_behind: plane.along(j + 1),
                cosine: plane.angle.cos(),
            };
            CornerMasks::new(topology.slots(), corner)
        })
    })
}
