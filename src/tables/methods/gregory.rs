//! Loop, Schaefer, Ni and Castaño, "Approximating subdivision surfaces with Gregory patches
//! for hardware tessellation" (2009). It is also the exact methods' end cap, so its corner is the
//! limit point under whatever sharpness is left.

use super::acc;
use super::tangents::TangentPlane;
use crate::tables::rings::{CornerMasks, Mask, Sector, Shape, limit_position, quad_eigenvalue};

/// The Bézier points on a sector's spokes.
struct EdgePoints<'a> {
    sector: &'a Sector<'a>,
    position: &'a Mask,
    /// A third of the derivatives.
    plane: TangentPlane,
}

impl<'a> EdgePoints<'a> {
    fn new(sector: &'a Sector<'a>, position: &'a Mask) -> Self {
        let plane = if !sector.open {
            TangentPlane::smooth(sector).scaled(2.0 * quad_eigenvalue(sector.angle().cos()))
        } else if sector.faces == 1 || (sector.pinned && sector.shape.convex) {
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

/// Per face: p, e+, e−, then r+ and r−, the steps inwards from e+ and e−; the cosine c, and
/// whether each side is smooth.
pub(super) fn corners(shape: &Shape) -> Vec<CornerMasks> {
    let position = limit_position(shape);
    shape.by_sector(|sector| {
        let edges = EdgePoints::new(sector, &position);
        let inner = |j: isize| sector.inner_point(j, 4.0);
        sector.each_face(|j| {
            let inwards = |spoke: isize, across: isize| match sector.is_sharp(spoke) {
                true => inner(j) - sector.crease_point(spoke),
                false => (inner(j) - inner(across)) / 2.0,
            };
            let masks = [
                position.clone(),
                edges.on(j),
                edges.on(j + 1),
                inwards(j, j - 1),
                inwards(j + 1, j + 1),
            ];
            let smooth = |spoke: isize| f64::from(!sector.is_sharp(spoke));
            CornerMasks::new(
                shape.slots(),
                &masks,
                [edges.plane.angle.cos(), smooth(j), smooth(j + 1)],
            )
        })
    })
}

/// The same for the exact surface's caps. At valence 2 and at a tip the surface has no tangent
/// plane, and forcing one on it folds the patch, so there they are the plain bicubic's.
pub(super) fn cap_corners(shape: &Shape) -> Vec<CornerMasks> {
    let ring = shape.whole();
    if ring.open || !(ring.faces == 2 || ring.pinned) {
        return corners(shape);
    }
    bicubic(shape, |[position, ahead, behind, inner]| {
        let inwards = [inner.clone() - &ahead, inner - &behind];
        [position, ahead, behind].into_iter().chain(inwards).collect()
    })
}

/// Per face, a bicubic's v, g+, g− and f: the quadtree's end cap, which has room for 16 points.
pub(super) fn bicubic_corners(shape: &Shape) -> Vec<CornerMasks> {
    bicubic(shape, Vec::from)
}

fn bicubic(shape: &Shape, arrange: fn([Mask; 4]) -> Vec<Mask>) -> Vec<CornerMasks> {
    let position = limit_position(shape);
    shape.by_sector(|sector| {
        let edges = EdgePoints::new(sector, &position);
        // A tip has no tangent plane to keep.
        let on = |j: isize| match sector.pinned && !sector.is_border(j) {
            true => acc::edge_point(sector, j),
            false => edges.on(j),
        };
        sector.each_face(|j| {
            let masks = [position.clone(), on(j), on(j + 1), acc::inner_point(sector, j)];
            CornerMasks::new(shape.slots(), &arrange(masks), [0.0; 3])
        })
    })
}
