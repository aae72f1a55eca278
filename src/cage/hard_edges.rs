//! Keeps a hard-surface model's shape under subdivision, by tagging the edges that it shows as hard.

use super::{Cage, Corner, Crease, INFINITELY_SHARP};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::f64::consts::PI;

/// Normals closer than this count as one. It is above the noise of 8-bit normals, and of those that
/// were computed for each UV island by itself.
const SAME_NORMAL: f64 = 2f64.to_radians();
/// The outline of flat faces has a corner where it turns by more than this: a polygon of 14 or more
/// sides is taken for a circle.
const FLAT_CORNER: f64 = 27f64.to_radians();
/// The same among curved faces, where an octagon is still a circle.
const CURVED_CORNER: f64 = 50f64.to_radians();
/// Past this it is a corner whatever the normals say: a square is no circle.
const PLAIN_CORNER: f64 = 80f64.to_radians();
/// An outline that bends within this angle of a face's normal just follows that face's curvature.
const ALONG_NORMAL: f64 = 45f64.to_radians();
/// An angle of exactly the limit must not go by the rounding of its points.
const ROUNDING: f64 = 1e-5;

/// Which edges [`Cage::with_hard_edges`] sharpens.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum HardEdges {
    /// None: the cage stays as it is.
    None,
    /// Those whose two faces have different [normals](crate::CageDesc::normals) there.
    Normals,
    /// Those whose two faces' planes differ by more than this many degrees.
    Degrees(f32),
}

impl Cage {
    /// The cage with its hard edges infinitely sharp, and with a corner wherever such an edge or a
    /// boundary turns abruptly. A box then stays a box, and a cylinder gets round rims.
    ///
    /// Points, faces and other tags are unchanged, so a [`Rig`](crate::Rig) still applies.
    #[must_use]
    pub fn with_hard_edges(&self, which: HardEdges) -> Cage {
        let limit = match which {
            HardEdges::None => return self.clone(),
            HardEdges::Normals => None,
            HardEdges::Degrees(limit) => Some(f64::from(limit).to_radians() + ROUNDING),
        };
        let mut hard = Hardness::new(self);
        match limit {
            Some(limit) => hard.mark_folds(limit),
            None => hard.mark_split_normals(),
        }
        let corners = hard.pin_turns(limit);
        hard.split_reflex_sectors(&corners);

        let mut desc = self.desc.clone();
        let tagged = (0..hard.sides.len()).filter(|&side| hard.is_hard[side]);
        let once = tagged.filter(|&side| hard.sides[side].twin > Some(side));
        let creases: Vec<_> = once.map(|side| unordered(hard.ends(side))).collect();
        let replaced: FxHashSet<_> = creases.iter().collect();
        desc.creases.retain(|old| !replaced.contains(&unordered(old.vertices)));
        let sharpness = INFINITELY_SHARP;
        desc.creases.extend(creases.iter().map(|&vertices| Crease { vertices, sharpness }));
        desc.corners.retain(|old| !hard.is_pinned[old.vertex as usize]);
        let pinned = (0..).zip(&hard.is_pinned).filter(|(_, pinned)| **pinned);
        desc.corners.extend(pinned.map(|(vertex, _)| Corner { vertex, sharpness }));
        Cage { desc, face_starts: self.face_starts.clone() }
    }
}

fn unordered([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// In radians; 0 if either has no length.
fn angle(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

/// A face's side, numbered like the face corner that it leaves.
struct Side {
    face: usize,
    previous: usize,
    next: usize,
    /// The side that runs the other way. Boundaries and non-manifold edges have none, and
    /// subdivision keeps them sharp without a tag.
    twin: Option<usize>,
}

/// A cage's topology, and the tags found so far.
struct Hardness<'a> {
    cage: &'a Cage,
    sides: Vec<Side>,
    /// Of each face; zero for one without area.
    planes: Vec<DVec3>,
    /// For each side, the same as for its twin.
    is_hard: Vec<bool>,
    /// For each vertex, whether it needs a corner tag.
    is_pinned: Vec<bool>,
}

impl<'a> Hardness<'a> {
    fn new(cage: &'a Cage) -> Self {
        let (mut sides, mut planes) = (Vec::new(), Vec::new());
        // `None` marks a directed edge that several faces have.
        let mut directed = FxHashMap::default();
        for (face, vertices) in cage.faces().enumerate() {
            let (first, size) = (sides.len(), vertices.len());
            let at = |k: usize| cage.points()[vertices[k % size] as usize].as_dvec3();
            for k in 0..size {
                let (previous, next) = (first + (k + size - 1) % size, first + (k + 1) % size);
                sides.push(Side { face, previous, next, twin: None });
                let entry = directed.entry([vertices[k], vertices[(k + 1) % size]]);
                entry.and_modify(|held| *held = None).or_insert(Some(first + k));
            }
            let area: DVec3 = (1..size).map(|k| (at(k) - at(0)).cross(at(k + 1) - at(0))).sum();
            planes.push(area.normalize_or_zero());
        }
        for (&[from, to], &side) in &directed {
            if let Some(side) = side.filter(|_| from != to) {
                sides[side].twin = directed.get(&[to, from]).copied().flatten();
            }
        }
        let (is_hard, is_pinned) = (vec![false; sides.len()], vec![false; cage.points().len()]);
        Self { cage, sides, planes, is_hard, is_pinned }
    }

    fn vertex(&self, corner: usize) -> usize {
        self.cage.desc.face_vertices[corner] as usize
    }

    fn ends(&self, side: usize) -> [u32; 2] {
        [side, self.sides[side].next].map(|corner| self.vertex(corner) as u32)
    }

    /// Of unit length, or zero.
    fn direction(&self, from: usize, to: usize) -> DVec3 {
        let [from, to] = [from, to].map(|vertex| self.cage.points()[vertex].as_dvec3());
        (to - from).normalize_or_zero()
    }

    fn plane(&self, side: usize) -> DVec3 {
        self.planes[self.sides[side].face]
    }

    /// A face corner's own normal, or zero.
    fn normal(&self, corner: usize) -> DVec3 {
        let given = self.cage.desc.normals.as_ref();
        given.map_or(DVec3::ZERO, |all| all.values[all.indices[corner] as usize].as_dvec3())
    }

    fn is_sharp(&self, side: usize) -> bool {
        self.is_hard[side] || self.sides[side].twin.is_none()
    }

    fn mark_folds(&mut self, limit: f64) {
        let is_fold = |side: usize| {
            let twin = self.sides[side].twin;
            twin.is_some_and(|twin| angle(self.plane(side), self.plane(twin)) > limit)
        };
        self.is_hard = (0..self.sides.len()).map(is_fold).collect();
    }

    /// An edge is hard if its normals are split at either end. The exception is the tip of a cone,
    /// where each face has its own normal although the edges that meet there are smooth.
    fn mark_split_normals(&mut self) {
        let at_start = |side: usize| {
            let across = self.sides[side].twin.map(|twin| self.normal(self.sides[twin].next));
            across.is_some_and(|across| angle(self.normal(side), across) > SAME_NORMAL)
        };
        let split: Vec<_> = (0..self.sides.len()).map(at_start).collect();
        let at_end = |side: usize| self.sides[side].twin.is_some_and(|twin| split[twin]);
        let mut fading = vec![0u32; self.is_pinned.len()];
        let mut has_whole = vec![false; self.is_pinned.len()];
        for side in (0..self.sides.len()).filter(|&side| split[side]) {
            has_whole[self.vertex(side)] |= at_end(side);
            fading[self.vertex(side)] += u32::from(!at_end(side));
        }
        let is_tip = fading.iter().zip(has_whole).map(|(&fading, whole)| fading >= 3 && !whole);
        let is_tip: Vec<_> = is_tip.collect();
        let counts = |side: usize| split[side] && !is_tip[self.vertex(side)];
        let is_hard = |side: usize| counts(side) || self.sides[side].twin.is_some_and(counts);
        self.is_hard = (0..self.sides.len()).map(is_hard).collect();
        self.is_pinned = is_tip;
    }

    /// Pins the vertices where a line of sharp edges turns by more than `limit`, or without one, by
    /// more than the normals account for. Returns for each vertex whether it is now a corner, which
    /// it also is, untagged, where three or more sharp edges meet.
    fn pin_turns(&mut self, limit: Option<f64>) -> Vec<bool> {
        let mut spokes: Vec<[usize; 2]> = Vec::new();
        for side in (0..self.sides.len()).filter(|&side| self.is_sharp(side)) {
            let [from, to] = self.ends(side).map(|end| end as usize);
            spokes.extend([[from, to], [to, from]]);
        }
        spokes.sort_unstable();
        spokes.dedup();

        let mut is_corner = self.is_pinned.clone();
        let mut turns = FxHashMap::default();
        for run in spokes.chunk_by(|a, b| a[0] == b[0]) {
            if let [[vertex, a], [_, b]] = *run {
                let [a, b] = [a, b].map(|far| self.direction(vertex, far));
                let turn = Turn { angle: angle(-a, b), bend: a + b, flat: true, curves: false };
                turns.insert(vertex, turn);
            }
            is_corner[run[0][0]] |= run.len() > 2;
        }
        for corner in 0..self.sides.len() {
            if let Some(turn) = turns.get_mut(&self.vertex(corner)) {
                let (normal, plane) = (self.normal(corner), self.plane(corner));
                let off_normal = angle(turn.bend, normal);
                turn.flat &= normal != DVec3::ZERO && angle(normal, plane) <= SAME_NORMAL;
                turn.curves |=
                    normal != DVec3::ZERO && off_normal.min(PI - off_normal) < ALONG_NORMAL;
            }
        }
        for (vertex, turn) in turns {
            let pinned = match limit {
                Some(limit) => turn.angle > limit,
                None if turn.flat => turn.angle > FLAT_CORNER,
                None if turn.curves => turn.angle > PLAIN_CORNER,
                None => turn.angle > CURVED_CORNER,
            };
            self.is_pinned[vertex] |= pinned;
            is_corner[vertex] |= pinned;
        }
        is_corner
    }

    /// Subdivision spans a corner between its two sharp edges the short way round, so the surface
    /// would spill into the notch of an L-shaped face. A crease along the flat edge nearest the
    /// middle of such a sector makes two sectors that are not reflex.
    fn split_reflex_sectors(&mut self, is_corner: &[bool]) {
        let starts = (0..self.sides.len())
            .filter(|&side| self.is_sharp(side) && is_corner[self.vertex(side)]);
        let splits: Vec<_> = starts.filter_map(|start| self.reflex_split(start)).collect();
        for side in splits {
            self.is_hard[side] = true;
            self.sides[side].twin.into_iter().for_each(|twin| self.is_hard[twin] = true);
        }
    }

    /// The side to crease in the sector that begins with the sharp side `start`, if it needs one.
    fn reflex_split(&self, start: usize) -> Option<usize> {
        let (mut corner, mut total, mut inner) = (start, 0.0, Vec::new());
        loop {
            let Side { previous, next, .. } = self.sides[corner];
            let [ahead, behind] =
                [next, previous].map(|far| self.direction(self.vertex(corner), self.vertex(far)));
            total += angle(ahead, behind);
            match self.sides[previous].twin.filter(|_| !self.is_sharp(previous)) {
                Some(twin) if angle(self.plane(twin), self.plane(start)) > SAME_NORMAL => {
                    return None;
                }
                Some(twin) => corner = twin,
                None => break,
            }
            inner.push((corner, total));
        }
        let off_middle = |&(_, before): &(usize, f64)| (before - total / 2.0).abs();
        let nearest = inner.into_iter().min_by(|a, b| off_middle(a).total_cmp(&off_middle(b)));
        nearest.filter(|_| total > PI + FLAT_CORNER).map(|(side, _)| side)
    }
}

/// A vertex with two sharp edges.
struct Turn {
    /// 0 where they go straight on.
    angle: f64,
    /// Towards the inside of the turn.
    bend: DVec3,
    /// Every face here is shaded flat.
    flat: bool,
    /// The line bends with the surface on one of its sides, as a cylinder's rim does.
    curves: bool,
}
