//! One-rings. Every patch corner is a few weighted sums over its vertex's ring; the weights depend
//! only on the ring's [`RingTopology`], so each method works them out once per topology.

mod limit;
mod mask;
mod topology;

pub(crate) use super::topology::quad_eigenvalue;
pub(crate) use limit::limit_position;
pub(crate) use mask::{CornerMasks, Mask};
pub(crate) use topology::{RingTopology, Sector, Spoke};

use super::topology::{Level, NONE, is_infinite, is_semi_sharp};
use crate::INFINITELY_SHARP;
use crate::limits::MAX_ISOLATION;
use glam::Vec4;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A pinned sector up to this angle has one tangent plane without folding.
const CONVEX_DEGREES: f32 = 150.0;

/// The faces around a vertex between two infinitely sharp edges, or all of them.
pub(crate) struct Ring {
    pub topology: usize,
    points: Range<usize>,
}

/// A corner's ring, and which of its faces the corner is in.
#[derive(Clone, Copy)]
pub(crate) struct RingCorner {
    pub ring: usize,
    pub face: usize,
}

/// Gathers rings on demand.
#[derive(Default)]
pub(crate) struct Rings {
    pub rings: Vec<Ring>,
    pub topologies: Vec<RingTopology>,
    /// The rest pose, for methods that tell convex corners from others.
    pub rest: Option<Vec<Vec4>>,
    /// The tri/quad/pent scalar for an edge as seen from its first vertex.
    pub scalars: FxHashMap<[u32; 2], f32>,
    points: Vec<u32>,
    known: FxHashMap<RingTopology, usize>,
    /// Per level and corner: the ring and the face in it.
    ring_corners: Vec<Vec<[u32; 2]>>,
    topology: RingTopology,
    corners: Vec<u32>,
    sharp: Vec<u32>,
}

impl Rings {
    /// The centre, then each spoke's end followed by the far points of the face after it.
    pub fn points(&self, ring: usize) -> &[u32] {
        &self.points[self.rings[ring].points.clone()]
    }

    pub fn ring_corner(&mut self, levels: &[Level], depth: usize, corner: u32) -> RingCorner {
        self.ring_corners.resize_with(levels.len(), Vec::new);
        self.ring_corners[depth].resize(levels[depth].corners.len(), [NONE; 2]);
        if self.ring_corners[depth][corner as usize][0] == NONE {
            self.topology.deepest = depth == MAX_ISOLATION as usize;
            self.gather(&levels[depth], corner);
            for (face, &corner) in (0..).zip(&self.corners) {
                self.ring_corners[depth][corner as usize] = [self.rings.len() as u32 - 1, face];
            }
        }
        let [ring, face] = self.ring_corners[depth][corner as usize];
        RingCorner { ring: ring as usize, face: face as usize }
    }

    fn gather(&mut self, level: &Level, corner: u32) {
        let vertex = level.corner(corner).vertex;
        let open = self.walk(level, corner);
        let start = self.points.len();
        self.points.push(level.point(corner));
        self.topology.spokes.clear();
        for index in 0..self.corners.len() {
            let corner = self.corners[index];
            let sides = level.sides(corner);
            let onward = std::iter::successors(Some(level.next(corner)), |&c| Some(level.next(c)));
            self.points.extend(onward.take(sides - 2).map(|corner| level.point(corner)));
            self.add_spoke(level, corner, level.next(corner), vertex, sides);
        }
        if let Some(&last) = self.corners.last().filter(|_| open) {
            let side = level.previous(last);
            self.points.push(level.point(side));
            self.add_spoke(level, side, side, vertex, 0);
        }
        self.topology.hold = level.vertices[vertex as usize].sharpness.into();
        if open {
            self.topology.hold = self.hold_on_crease(level, vertex).into();
        }
        self.topology.convex = open && self.topology.hold.get() > 0.0 && self.is_convex(level);
        let topology = self.known.get(&self.topology).copied().unwrap_or_else(|| {
            self.known.insert(self.topology.clone(), self.topologies.len());
            self.topologies.push(self.topology.clone());
            self.topologies.len() - 1
        });
        self.rings.push(Ring { topology, points: start..self.points.len() });
    }

    /// Lists the ring's corners counter-clockwise; returns whether it is open.
    fn walk(&mut self, level: &Level, corner: u32) -> bool {
        let is_wall = |side: u32| is_infinite(level.side_sharpness(side));
        let mut first = corner;
        while let Some(before) = level.turn_right(first).filter(|_| !is_wall(first)) {
            first = before;
            if first == corner {
                break;
            }
        }
        self.corners.clear();
        let mut at = Some(first);
        while let Some(corner) = at {
            self.corners.push(corner);
            at = level.turn_left(corner);
            // A lone sharp edge ends in a dart, whose ring is closed.
            if at == Some(first) {
                return false;
            }
            at = at.filter(|&next| !is_wall(next));
        }
        true
    }

    fn add_spoke(&mut self, level: &Level, side: u32, far: u32, vertex: u32, sides: usize) {
        let scalar = self.scalars.get(&[vertex, level.corner(far).vertex]).map(|&a| a.into());
        let sharpness = level.side_sharpness(side).into();
        self.topology.spokes.push(Spoke { sharpness, scalar, sides });
    }

    /// For how many steps a vertex with two or more infinitely sharp edges stays in place.
    fn hold_on_crease(&mut self, level: &Level, vertex: u32) -> f32 {
        let own = level.vertices[vertex as usize].sharpness;
        if is_infinite(own) {
            return own;
        }
        level.sharp_edges(vertex, &mut self.sharp);
        let edges = self.sharp.iter().map(|&edge| level.edges[edge as usize].sharpness);
        match edges.clone().filter(|&sharpness| is_infinite(sharpness)).count() {
            0..=2 => edges.filter(|&sharpness| is_semi_sharp(sharpness)).fold(own, f32::max),
            _ => INFINITELY_SHARP,
        }
    }

    fn is_convex(&self, level: &Level) -> bool {
        let Some(rest) = &self.rest else { return false };
        let angle = |&corner: &u32| {
            let at = |corner: u32| rest[level.point(corner) as usize].truncate().as_dvec3();
            let spoke = |far: u32| at(far) - at(corner);
            spoke(level.next(corner)).angle_between(spoke(level.previous(corner))) as f32
        };
        self.corners.iter().map(angle).sum::<f32>() <= CONVEX_DEGREES.to_radians()
    }
}
