//! Loop, Schaefer, Ni and Castaño, "Approximating subdivision surfaces with Gregory patches
//! for hardware tessellation" (2009). It is also the exact methods' end cap, so its corner is the
//! limit point under whatever sharpness is left.

use super::acc;
use super::tangents::TangentPlane;
use crate::contract::{BicubicCorner, Corner, GregoryCorner};
use crate::tables::rings::{
    CornerMasks, Mask, RingTopology, Sector, limit_position, quad_eigenvalue,
};

/// OpenSubdiv stops at the same deepest level, with tangents from ACC's edge points. They
/// are far shorter at a high valence, so caps there take them too, and draw the same surface.
fn deepest_plane(sector: &Sector) -> TangentPlane {
    let angle = sector.angle();
    let wave = |part: fn((f64, f64)) -> f64| {
        sector.sum(|j| {
            part(sector.direction(j))
                * (acc::inner_point(sector, j - 1) + acc::inner_point(sector, j))
        })
    };
    let plane =
        TangentPlane { x: wave(|direction| direction.0), y: wave(|direction| direction.1), angle };
    plane.scaled(1.5 / (sector.faces as f64 * quad_eigenvalue(angle.cos())))
}

/// The Bézier points on a sector's spokes.
struct EdgePoints<'a> {
    sector: &'a Sector<'a>,
    position: &'a Mask,
    /// A third of the derivatives.
    plane: TangentPlane,
}

impl<'a> EdgePoints<'a> {
    fn new(sector: &'a Sector<'a>, position: &'a Mask) -> Self {
        let plane = if !sector.open && sector.topology.deepest && sector.faces > 2 {
            deepest_plane(sector)
        } else if !sector.open {
            TangentPlane::smooth(sector).scaled(2.0 * quad_eigenvalue(sector.angle().cos()))
        } else if sector.faces == 1 || (sector.pinned && sector.topology.convex) {
            TangentPlane::convex_corner(sector)
        } else {
            TangentPlane::crease(sector)
        };
        Self { sector, position, plane: plane.scaled(1.0 / 3.0) }
    }

    fn on(&self, j: isize) -> Mask {
        let sector = self.sector;
        match sector.is_border(j) {
            true => sector.crease_point(j) - sector.limit() + self.position,
            false => self.plane.along(j) + self.position,
        }
    }
}

pub(super) fn corners(topology: &RingTopology) -> Vec<CornerMasks> {
    let position = limit_position(topology);
    topology.by_sector(|sector| {
        let edges = EdgePoints::new(sector, &position);
        let inner = |j: isize| sector.inner_point(j, 4.0);
        sector.each_face(|j| {
            let inwards = |spoke: isize, across: isize| match sector.is_sharp(spoke) {
                true => inner(j) - sector.crease_point(spoke),
                false => (inner(j) - inner(across)) / 2.0,
            };
            let corner = GregoryCorner {
                position: position.clone(),
                ahead: edges.on(j),
                behind: edges.on(j + 1),
                inwards_ahead: inwards(j, j - 1),
                inwards_behind: inwards(j + 1, j + 1),
                cosine: edges.plane.angle.cos(),
                is_smooth_ahead: f64::from(!sector.is_sharp(j)),
                is_smooth_behind: f64::from(!sector.is_sharp(j + 1)),
            };
            CornerMasks::new(topology.slots(), corner)
        })
    })
}

/// The same for the exact surface's caps. At valence 2 and at a tip the surface has no tangent
/// plane, and forcing one on it folds the patch, so there they are the plain bicubic's.
pub(super) fn cap_corners(topology: &RingTopology) -> Vec<CornerMasks> {
    let ring = topology.whole();
    if ring.open || !(ring.faces == 2 || ring.pinned) {
        return corners(topology);
    }
    bicubic(topology, |BicubicCorner { position, ahead, behind, inner }| GregoryCorner {
        inwards_ahead: inner.clone() - &ahead,
        inwards_behind: inner - &behind,
        position,
        ahead,
        behind,
        cosine: 0.0,
        is_smooth_ahead: 0.0,
        is_smooth_behind: 0.0,
    })
}

/// The quadtree's end cap, which has room for 16 points.
pub(super) fn bicubic_corners(topology: &RingTopology) -> Vec<CornerMasks> {
    bicubic(topology, |corner| corner)
}

fn bicubic<C: Corner<Mask>>(
    topology: &RingTopology,
    arrange: fn(BicubicCorner<Mask>) -> C,
) -> Vec<CornerMasks> {
    let position = limit_position(topology);
    topology.by_sector(|sector| {
        let edges = EdgePoints::new(sector, &position);
        // A tip has no tangent plane to keep.
        let on = |j: isize| match sector.pinned && !sector.is_border(j) {
            // As in `deepest_plane`, this is where OpenSubdiv puts it.
            true if topology.deepest => sector.crease_point(j),
            true => acc::edge_point(sector, j),
            false => edges.on(j),
        };
        let inner = |j: isize| match sector.pinned && topology.deepest {
            true => sector.inner_point(j, 4.0),
            false => acc::inner_point(sector, j),
        };
        sector.each_face(|j| {
            let corner = BicubicCorner {
                position: position.clone(),
                ahead: on(j),
                behind: on(j + 1),
                inner: inner(j),
            };
            CornerMasks::new(topology.slots(), arrange(corner))
        })
    })
}
