//! One level's adjacency. A *corner* is a vertex of a face, and also the side that leaves it.

use super::sharpness::SemiSharpEdges;
use super::{Cell, is_infinite, is_semi_sharp};
use crate::INFINITELY_SHARP;
use crate::contract::{CAP_ERROR_UNITS, SHARPEST_DIRECT};
use std::ops::Range;

/// No such element.
pub(crate) const NONE: u32 = u32::MAX;

/// What becomes of a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Not drawn: a hole, or a face that only lends its points to neighbours.
    Support,
    /// Its limit surface is one polynomial patch.
    Regular,
    /// A regular quad but for straight creases, which a tree's leaf evaluates directly.
    Creased,
    /// Its children are drawn in its place.
    Refined,
    /// Irregular, and not refined: an end cap stands in for its surface.
    Cap,
}

#[derive(Clone, Copy)]
pub(crate) struct Face {
    pub role: Role,
    pub cell: Cell,
    /// The cage face that it descends from.
    pub source: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub vertex: u32,
    pub edge: u32,
    pub face: u32,
    /// The same side in the neighbouring face. Boundaries and non-manifold edges have none.
    pub twin: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub ends: [u32; 2],
    pub sharpness: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    /// Its place in the buffer of cage and refined points.
    pub point: u32,
    /// The same for a vertex and all its descendants, and for no other but the points of its
    /// collapsed edges.
    pub identity: u32,
    pub sharpness: f32,
}

/// Below the cage, a level holds only the faces near features. The rings of its drawn faces'
/// vertices are whole.
#[derive(Default)]
pub(crate) struct Level {
    pub faces: Vec<Face>,
    pub face_starts: Vec<u32>,
    pub corners: Vec<Corner>,
    pub edges: Vec<Edge>,
    pub vertices: Vec<Vertex>,
    /// Per vertex; empty under the uniform crease rule.
    pub(super) chaikin: Vec<SemiSharpEdges>,
    /// Per corner, the next level's corner at the same vertex; empty on the last level.
    pub child_corners: Vec<u32>,
    /// Per edge, the next level's edge at each of its ends.
    pub child_edges: Vec<[u32; 2]>,
    /// Per face, the middle triangle of Loop's split.
    pub middle_children: Vec<u32>,
    /// Per vertex: an end cap's error there as a share of its size, or 0 if the vertex is regular.
    pub cap_errors: Vec<f32>,
    /// Every face is a quad, so a corner's neighbours need no look-up.
    all_quads: bool,
    fan_starts: Vec<u32>,
    fans: Vec<u32>,
}

impl Level {
    #[inline]
    pub fn face_corners(&self, face: u32) -> Range<u32> {
        self.face_starts[face as usize]..self.face_starts[face as usize + 1]
    }

    #[inline]
    pub fn corner(&self, corner: u32) -> Corner {
        self.corners[corner as usize]
    }

    #[inline]
    pub fn next(&self, corner: u32) -> u32 {
        if self.all_quads {
            return corner & !3 | (corner + 1) & 3;
        }
        let face = self.face_corners(self.corner(corner).face);
        if corner + 1 == face.end { face.start } else { corner + 1 }
    }

    #[inline]
    pub fn previous(&self, corner: u32) -> u32 {
        if self.all_quads {
            return corner & !3 | (corner + 3) & 3;
        }
        let face = self.face_corners(self.corner(corner).face);
        if corner == face.start { face.end - 1 } else { corner - 1 }
    }

    /// The number of sides of the corner's face.
    #[inline]
    pub fn sides(&self, corner: u32) -> usize {
        if self.all_quads { 4 } else { self.face_corners(self.corner(corner).face).len() }
    }

    #[inline]
    pub fn point(&self, corner: u32) -> u32 {
        self.vertices[self.corner(corner).vertex as usize].point
    }

    #[inline]
    pub fn side_sharpness(&self, corner: u32) -> f32 {
        self.edges[self.corner(corner).edge as usize].sharpness
    }

    /// The error of the face's end cap in `CAP_ERROR_UNITS`, or 0 if it has none.
    pub fn cap_error(&self, face: u32) -> u32 {
        let at = |corner: u32| self.cap_errors[self.corner(corner).vertex as usize];
        let worst = self.face_corners(face).map(at).fold(0.0, f32::max);
        let is_cap = self.faces[face as usize].role == Role::Cap;
        if is_cap { (worst * CAP_ERROR_UNITS as f32).ceil() as u32 } else { 0 }
    }

    /// Whether the edge is, or is part of, one from a cage vertex to itself.
    pub fn is_collapsed(&self, edge: u32) -> bool {
        let Edge { ends, sharpness } = self.edges[edge as usize];
        let [start, end] = ends.map(|end| self.vertices[end as usize].identity);
        start == end && is_infinite(sharpness)
    }

    /// Which end of its edge the side starts from.
    #[inline]
    pub fn start_end(&self, corner: u32) -> usize {
        let Corner { vertex, edge, twin, .. } = self.corner(corner);
        let [start, end] = self.edges[edge as usize].ends;
        usize::from(if start == end { twin < corner } else { start != vertex })
    }

    /// The corners at a vertex, in no particular order.
    #[inline]
    pub fn fan(&self, vertex: u32) -> &[u32] {
        let span = &self.fan_starts[vertex as usize..];
        &self.fans[span[0] as usize..span[1] as usize]
    }

    /// The next corner counter-clockwise around the vertex.
    #[inline]
    pub fn turn_left(&self, corner: u32) -> Option<u32> {
        Some(self.corner(self.previous(corner)).twin).filter(|&twin| twin != NONE)
    }

    #[inline]
    pub fn turn_right(&self, corner: u32) -> Option<u32> {
        Some(self.corner(corner).twin).filter(|&twin| twin != NONE).map(|twin| self.next(twin))
    }

    /// Lists each edge at a vertex that has any sharpness, once.
    pub fn sharp_edges(&self, vertex: u32, found: &mut Vec<u32>) {
        found.clear();
        let mut open = false;
        for &corner in self.fan(vertex) {
            if self.side_sharpness(corner) > 0.0 {
                found.push(self.corner(corner).edge);
            }
            // A side with a twin is listed by the next face; one without is always sharp.
            let incoming = self.corner(self.previous(corner));
            if incoming.twin == NONE {
                found.push(incoming.edge);
                open = true;
            }
        }
        if open {
            found.sort_unstable();
            found.dedup();
        }
    }

    /// The sharpness of the half of `edge` at one of its ends.
    #[inline]
    pub fn child_sharpness(&self, edge: u32, end: usize) -> f32 {
        let Edge { ends, sharpness } = self.edges[edge as usize];
        self.chaikin.get(ends[end] as usize).copied().unwrap_or_default().child(sharpness)
    }

    /// Whether all faces at the vertex have a polynomial limit there, when the scheme's regular
    /// face has `sides` sides. Judging whole vertices keeps neighbours within one level.
    pub fn is_regular(&self, vertex: u32, sides: usize, sharp: &mut Vec<u32>) -> bool {
        let fan = self.fan(vertex);
        let sharpness = self.vertices[vertex as usize].sharpness;
        self.sharp_edges(vertex, sharp);
        let fades = |&edge: &u32| is_semi_sharp(self.edges[edge as usize].sharpness);
        if sharp.iter().any(fades) || fan.iter().any(|&corner| self.sides(corner) != sides) {
            return false;
        }
        let half_turn = if sides == 4 { 2 } else { 3 };
        let sectors_have = |faces: usize| {
            let firsts = fan.iter().filter(|&&corner| self.side_sharpness(corner) > 0.0);
            firsts.filter(|&&corner| self.sector_size(corner, 0.0) == faces).count() * faces
                == fan.len()
        };
        match sharp.len() {
            count if count > 2 || is_infinite(sharpness) => sectors_have(1),
            _ if sharpness > 0.0 => false,
            2 => sectors_have(half_turn),
            count => count == 0 && fan.len() == 2 * half_turn,
        }
    }

    /// Whether the vertex is one of a grid of quads whose lines each keep one sharpness through
    /// it, of a value that a leaf's basis has a code for. The surface is then a tensor product.
    pub fn is_on_straight_creases(&self, vertex: u32) -> bool {
        let fan = self.fan(vertex);
        let has_code = |s: f32| is_infinite(s) || (s.fract() == 0.0 && s <= SHARPEST_DIRECT as f32);
        let goes_on = |side: u32, onward: Option<u32>| {
            let sharpness = self.side_sharpness(side);
            has_code(sharpness)
                && onward.is_none_or(|onward| self.side_sharpness(onward) == sharpness)
        };
        let fits = |&corner: &u32| {
            let (left, right) = (self.turn_left(corner), self.turn_right(corner));
            let neighbours = usize::from(left.is_some()) + usize::from(right.is_some());
            self.sides(corner) == 4
                && fan.len() == 2 * neighbours
                && goes_on(corner, left.map(|left| self.previous(left)))
                && goes_on(self.previous(corner), right)
        };
        self.chaikin.is_empty()
            && self.vertices[vertex as usize].sharpness == 0.0
            && fan.iter().all(fits)
    }

    /// Counts faces counter-clockwise from a side sharper than `threshold` to the next.
    pub(super) fn sector_size(&self, first: u32, threshold: f32) -> usize {
        let onward = |&corner: &u32| {
            self.turn_left(corner).filter(|&next| self.side_sharpness(next) <= threshold)
        };
        std::iter::successors(Some(first), onward).count()
    }

    /// Makes each semi-sharp feature smooth or infinitely sharp; returns how many there were.
    pub fn round_sharpness(&mut self, sharp_from: f32) -> usize {
        let edges = self.edges.iter_mut().map(|edge| &mut edge.sharpness);
        let vertices = self.vertices.iter_mut().map(|vertex| &mut vertex.sharpness);
        let mut rounded = 0;
        for sharpness in edges.chain(vertices).filter(|sharpness| is_semi_sharp(**sharpness)) {
            *sharpness = if *sharpness >= sharp_from { INFINITELY_SHARP } else { 0.0 };
            rounded += 1;
        }
        rounded
    }

    /// Sorts the corners by vertex, for [`fan`](Self::fan).
    pub(super) fn index_fans(&mut self) {
        let mut starts = vec![0; self.vertices.len() + 2];
        for corner in &self.corners {
            starts[corner.vertex as usize + 2] += 1;
        }
        for vertex in 2..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        self.fans = vec![0; self.corners.len()];
        for (index, corner) in self.corners.iter().enumerate() {
            let next_free = &mut starts[corner.vertex as usize + 1];
            self.fans[*next_free as usize] = index as u32;
            *next_free += 1;
        }
        self.fan_starts = starts;
        self.all_quads = self.face_starts.windows(2).all(|face| face[1] - face[0] == 4);
    }
}
