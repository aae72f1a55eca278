//! Myles, Ni and Peters, "Fast parallel construction of smooth surfaces from meshes with
//! tri/quad/pent facets" (2008), extended to boundaries. An infinitely sharp crease is a boundary
//! on both sides.

use crate::contract::PmCorner;
use crate::tables::rings::{CornerMasks, Mask, RingTopology, Sector, Spoke, quad_eigenvalue};
use crate::tables::topology::{Level, is_infinite};
use crate::{CageDesc, INFINITELY_SHARP};
use rustc_hash::FxHashMap;
use std::f64::consts::TAU;

/// The scalar that gives Catmull-Clark's shape.
const SMOOTH: f64 = 2.0 / 3.0;
/// Smaller scalars can fold the surface at irregular vertices, so no tag maps below this.
const LEAST_FROM_TAGS: f64 = 0.25;

/// Returns the caller's scalars by edge end, and tags their edges so that no face beside one
/// counts as regular. Refinement knows only sharpness, so a cage that needs it gets that instead.
pub(crate) fn prepare_scalars(desc: &CageDesc, base: &mut Level) -> FxHashMap<[u32; 2], f32> {
    let mut scalars: FxHashMap<_, _> =
        desc.crease_scalars.iter().map(|scalar| ([scalar.from, scalar.to], scalar.value)).collect();
    for edge in &mut base.edges {
        let [a, b] = edge.ends;
        let given = [[a, b], [b, a]].into_iter().filter_map(|end| scalars.get(&end).copied());
        if let Some(least) = given.reduce(f32::min).filter(|_| !is_infinite(edge.sharpness)) {
            for end in [[a, b], [b, a]] {
                scalars.entry(end).or_insert(SMOOTH as f32);
            }
            edge.sharpness = (SMOOTH as f32 / least).log2().clamp(1e-3, INFINITELY_SHARP / 2.0);
        }
    }
    if desc.face_sizes.iter().any(|&size| size > 5) {
        scalars.clear();
    }
    scalars
}

/// Each sharp step of subdivision halves a crease's width, and so does halving the scalar.
fn scalar(sector: &Sector, j: isize) -> f64 {
    let spoke = sector.spoke(j);
    match spoke.scalar {
        _ if sector.is_border(j) => SMOOTH,
        Some(given) => f64::from(given.get()),
        None => (SMOOTH / f64::from(spoke.sharpness.get()).exp2()).max(LEAST_FROM_TAGS),
    }
}

/// The valence that the patch formulas use.
pub(super) fn valence(topology: &RingTopology) -> usize {
    if topology.is_open() { (2 * topology.faces()).max(4) } else { topology.faces() }
}

/// Whether the vertex could be the pole of polar patches, going by its own ring.
pub(super) fn may_be_pole(topology: &RingTopology) -> bool {
    let plain_triangle = |spoke: &Spoke| spoke.sides == 3 && !is_infinite(spoke.sharpness.get());
    topology.faces() >= 3 && topology.spokes.iter().all(plain_triangle)
}

fn face_point(sector: &Sector, j: isize) -> Mask {
    let (x, y) = (scalar(sector, j), scalar(sector, j + 1));
    let (p, next, previous) = (sector.p(), sector.e(j), sector.e(j + 1));
    (1.0 - x) * (1.0 - y) * &p
        + (1.0 - x) * y / 2.0 * (p.clone() + &next)
        + x * (1.0 - y) / 2.0 * (p.clone() + &previous)
        + x * y / 4.0 * (p + next + previous + sector.d(j))
}

pub(super) fn corners(topology: &RingTopology) -> Vec<CornerMasks> {
    let sector = &topology.whole();
    let (n, k) = (valence(topology) as f64, sector.faces as f64);
    let cosine = (TAU / n).cos();
    let f = |j: isize| face_point(sector, j);
    let g = |j: isize| (f(j - 1) + f(j)) / 2.0;
    let position = match sector.open || sector.pinned {
        true => sector.limit(),
        false => (9.0 / n * sector.sum(f) + (n - 4.0) * sector.p()) / (n + 5.0),
    };
    let wave = |part: fn((f64, f64)) -> f64| {
        let spokes = (0..sector.count()).filter(|&j| !sector.is_border(j));
        let weight = |j| part(sector.direction(j));
        // Taking the position off each term would make the mask as long as the valence squared.
        let total: f64 = spokes.clone().map(weight).sum();
        let sum: Mask = spokes.map(|j| weight(j) * g(j)).sum();
        (sum - total * &position) / (k * quad_eigenvalue(cosine))
    };
    let (tau1, tau2) = match sector.faces {
        _ if sector.open => (sector.crease_tangent() / 3.0, wave(|direction| direction.1)),
        2 => Default::default(),
        _ => (wave(|direction| direction.0), wave(|direction| direction.1)),
    };
    let t = |j: isize| match sector.direction(j) {
        _ if sector.is_border(j) => sector.crease_point(j),
        (cos, sin) => cos * &tau1 + sin * &tau2 + &position,
    };
    sector.each_face(|j| {
        let across = |spoke: isize, other: isize| match sector.is_border(spoke) {
            true => 2.0 * (f(j) - sector.crease_point(spoke)),
            false => f(j) - f(other),
        };
        let corner = PmCorner {
            position: position.clone(),
            ahead: t(j),
            behind: t(j + 1),
            inner: f(j),
            across_ahead: across(j, j - 1),
            across_behind: across(j + 1, j + 1),
            cosine,
            scalar_ahead: scalar(sector, j),
            scalar_behind: scalar(sector, j + 1),
        };
        CornerMasks::new(topology.slots(), corner)
    })
}
