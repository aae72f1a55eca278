//! One step of sparse refinement.
//!
//! The vertices of refined faces are *active*. Every corner at an active vertex gets its child,
//! which gives the refined faces their children and those children their whole rings.

use super::level::{Corner, Edge, Face, Vertex};
use super::point_rules::PointRules;
use super::{Cell, Level, NONE, Role, decayed};
use crate::tables::stencils::Stencils;
use crate::{INFINITELY_SHARP, Rules, Scheme};

/// Marks the vertices of the faces to be refined.
pub(super) fn active_vertices(level: &Level) -> Vec<bool> {
    let mut active = vec![false; level.vertices.len()];
    for corner in &level.corners {
        if level.faces[corner.face as usize].role == Role::Refined {
            active[corner.vertex as usize] = true;
        }
    }
    active
}

/// Builds the level below `parent`, and links `parent` to it. New vertices take identities from
/// `first_identity` on.
pub(super) fn refine(
    parent: &mut Level,
    active: &[bool],
    rules: Rules,
    first_identity: u32,
    stencils: &mut Stencils,
) -> Level {
    let mut wanted = vec![false; parent.faces.len()];
    for corner in parent.corners.iter().filter(|corner| active[corner.vertex as usize]) {
        wanted[corner.face as usize] = true;
    }
    let mut step = Step {
        parent,
        active,
        bilinear: rules.scheme == Scheme::Bilinear,
        first_identity,
        child: Level::default(),
        of_edge: vec![NONE; parent.edges.len()],
        of_vertex: vec![NONE; parent.vertices.len()],
        child_edges: vec![[NONE; 2]; parent.edges.len()],
        child_corners: vec![NONE; parent.corners.len()],
    };
    let mut points = PointRules::new(parent, rules, &wanted, stencils);
    step.reserve();
    step.split_edges(&mut points);
    step.child.face_starts.push(0);
    let mut middles = Vec::new();
    for face in 0..parent.faces.len() as u32 {
        if rules.scheme == Scheme::Loop {
            middles.push(step.split_triangle(face));
        } else if wanted[face as usize] {
            step.split_polygon(face, points.face(parent.face_corners(face).start));
        }
    }
    stencils.end_stage();
    step.join_across_edges();
    step.inherit_chaikin();

    let Step { mut child, child_corners, child_edges, .. } = step;
    parent.child_corners = child_corners;
    parent.child_edges = child_edges;
    parent.middle_children = middles;
    child.index_fans();
    child
}

struct Step<'a> {
    parent: &'a Level,
    active: &'a [bool],
    bilinear: bool,
    first_identity: u32,
    child: Level,
    /// The child vertex of each parent edge and vertex.
    of_edge: Vec<u32>,
    of_vertex: Vec<u32>,
    child_edges: Vec<[u32; 2]>,
    child_corners: Vec<u32>,
}

/// A corner of a new face: its vertex, and the edge that leaves it.
#[derive(Clone, Copy)]
struct NewCorner {
    vertex: u32,
    edge: u32,
}

impl Step<'_> {
    fn is_active(&self, corner: u32) -> bool {
        self.active[self.parent.corner(corner).vertex as usize]
    }

    /// The sharpness of features that the step creates.
    fn new_sharpness(&self) -> f32 {
        if self.bilinear { INFINITELY_SHARP } else { 0.0 }
    }

    /// Room for about what the step makes, so that the lists are not copied as they grow.
    fn reserve(&mut self) {
        let faces =
            (0..self.parent.corners.len() as u32).filter(|&corner| self.is_active(corner)).count();
        self.child.faces.reserve(faces);
        self.child.corners.reserve(4 * faces);
        self.child.edges.reserve(3 * faces);
        self.child.vertices.reserve(2 * faces);
    }

    fn add_vertex(&mut self, point: u32) -> u32 {
        let index = self.child.vertices.len() as u32;
        let identity = self.first_identity + index;
        self.child.vertices.push(Vertex { point, identity, sharpness: self.new_sharpness() });
        index
    }

    fn add_edge(&mut self, ends: [u32; 2], sharpness: f32) -> u32 {
        self.child.edges.push(Edge { ends, sharpness });
        self.child.edges.len() as u32 - 1
    }

    /// Makes the children of edges and vertices. Rows of one kind stay together, so that
    /// neighbouring invocations of the kernel run equally long.
    fn split_edges(&mut self, points: &mut PointRules) {
        let parent = self.parent;
        for (side, corner) in (0..).zip(&parent.corners) {
            let edge = corner.edge as usize;
            let touched = parent.edges[edge].ends.iter().any(|&end| self.active[end as usize]);
            if touched && self.of_edge[edge] == NONE {
                self.of_edge[edge] = self.add_vertex(points.edge(side));
                if parent.is_collapsed(corner.edge) {
                    self.child.vertices[self.of_edge[edge] as usize].identity =
                        parent.vertices[corner.vertex as usize].identity;
                }
            }
        }
        for (index, vertex) in parent.vertices.iter().enumerate().filter(|(i, _)| self.active[*i]) {
            self.of_vertex[index] = self.child.vertices.len() as u32;
            let (point, sharpness) = (points.vertex(index as u32), decayed(vertex.sharpness));
            self.child.vertices.push(Vertex { point, sharpness, ..*vertex });
        }
        for (index, edge) in parent.edges.iter().enumerate() {
            for end in (0..2).filter(|&end| self.active[edge.ends[end] as usize]) {
                let mut ends = [self.of_edge[index]; 2];
                ends[end] = self.of_vertex[edge.ends[end] as usize];
                let sharpness = parent.child_sharpness(index as u32, end);
                self.child_edges[index][end] = self.add_edge(ends, sharpness);
            }
        }
    }

    fn midpoint(&self, side: u32) -> u32 {
        self.of_edge[self.parent.corner(side).edge as usize]
    }

    /// The child's corner at the parent's vertex, and its last corner, on the incoming side.
    fn outer_corners(&self, corner: u32) -> [NewCorner; 2] {
        let parent = self.parent;
        let incoming = parent.previous(corner);
        let halves = |side: u32| self.child_edges[parent.corner(side).edge as usize];
        let vertex = self.of_vertex[parent.corner(corner).vertex as usize];
        [
            NewCorner { vertex, edge: halves(corner)[parent.start_end(corner)] },
            NewCorner {
                vertex: self.midpoint(incoming),
                edge: halves(incoming)[1 - parent.start_end(incoming)],
            },
        ]
    }

    /// Adds a face with `corners[0]` at position `turn`, and returns the corners' indices.
    fn add_face<const N: usize>(
        &mut self,
        parent: u32,
        cell: Cell,
        corners: [NewCorner; N],
        turn: usize,
    ) -> [u32; N] {
        let (face, start) = (self.child.faces.len() as u32, self.child.corners.len() as u32);
        let parent = self.parent.faces[parent as usize];
        let role = if parent.role == Role::Refined { Role::Cap } else { Role::Support };
        self.child.faces.push(Face { role, cell, ..parent });
        self.child.corners.extend((0..N).map(|position| {
            let NewCorner { vertex, edge } = corners[(position + N - turn) % N];
            Corner { vertex, edge, face, twin: NONE }
        }));
        self.child.face_starts.push(start + N as u32);
        std::array::from_fn(|index| start + ((index + turn) % N) as u32)
    }

    fn join(&mut self, a: u32, b: u32) {
        self.child.corners[a as usize].twin = b;
        self.child.corners[b as usize].twin = a;
    }

    fn split_polygon(&mut self, face: u32, face_point: u32) {
        let parent = self.parent;
        let corners = parent.face_corners(face);
        let centre = self.add_vertex(face_point);
        // Unused spokes keep their numbers: they cost less than finding the used ones.
        let first_spoke = self.child.edges.len() as u32;
        for side in corners.clone() {
            let midpoint = if self.midpoint(side) == NONE { centre } else { self.midpoint(side) };
            self.add_edge([midpoint, centre], self.new_sharpness());
        }
        let spoke = |side: u32| first_spoke + side - corners.start;
        let cell = parent.faces[face as usize].cell;
        for (index, corner) in corners.clone().enumerate() {
            if !self.is_active(corner) {
                continue;
            }
            let [first, last] = self.outer_corners(corner);
            let second = NewCorner { vertex: self.midpoint(corner), edge: spoke(corner) };
            let third = NewCorner { vertex: centre, edge: spoke(parent.previous(corner)) };
            // A quad's children keep its axes; any other face's start at their own corner.
            let (cell, turn) = match corners.len() {
                4 => (cell.quad_child(index), index),
                _ => (cell.polygon_child(index), 0),
            };
            self.child_corners[corner as usize] =
                self.add_face(face, cell, [first, second, third, last], turn)[0];
        }
        for side in corners {
            let [a, b] =
                [side, parent.next(side)].map(|corner| self.child_corners[corner as usize]);
            if a != NONE && b != NONE {
                self.join(self.child.next(a), self.child.next(self.child.next(b)));
            }
        }
    }

    /// Returns the middle triangle, which is needed where two of the corners are.
    fn split_triangle(&mut self, face: u32) -> u32 {
        let parent = self.parent;
        let first = parent.face_corners(face).start;
        let active = [0, 1, 2].map(|index| self.is_active(first + index));
        let has_middle = active.iter().filter(|&&active| active).count() >= 2;
        let cell = parent.faces[face as usize].cell;
        let mut middle = [NewCorner { vertex: NONE, edge: NONE }; 3];
        let mut inner_sides = [NONE; 3];
        for index in (0..3).filter(|&index| active[index] || has_middle) {
            let corner = first + index as u32;
            let ends = [self.midpoint(corner), self.midpoint(parent.previous(corner))];
            let edge = self.add_edge(ends, 0.0);
            middle[(index + 1) % 3] = NewCorner { vertex: ends[1], edge };
            if active[index] {
                let [outer, last] = self.outer_corners(corner);
                let corners = [outer, NewCorner { vertex: ends[0], edge }, last];
                let added = self.add_face(face, cell.triangle_child(index), corners, index);
                self.child_corners[corner as usize] = added[0];
                inner_sides[index] = added[1];
            }
        }
        if !has_middle {
            return NONE;
        }
        let added = self.add_face(face, cell.triangle_child(3), middle, 0);
        for index in (0..3).filter(|&index| active[index]) {
            self.join(inner_sides[index], added[(index + 1) % 3]);
        }
        self.child.faces.len() as u32 - 1
    }

    fn join_across_edges(&mut self) {
        for side in 0..self.parent.corners.len() as u32 {
            let half = self.child_corners[side as usize];
            if let Some(beside) = self.parent.turn_right(side).filter(|_| half != NONE) {
                self.join(half, self.child.previous(self.child_corners[beside as usize]));
            }
        }
    }

    /// Sums come from the parent, as a child's ring may be missing some of its edges.
    fn inherit_chaikin(&mut self) {
        if self.parent.chaikin.is_empty() {
            return;
        }
        self.child.chaikin = vec![Default::default(); self.child.vertices.len()];
        for (index, edge) in self.parent.edges.iter().enumerate() {
            for (end, &vertex) in edge.ends.iter().enumerate() {
                let sharpness = self.parent.child_sharpness(index as u32, end);
                for child in [self.of_edge[index], self.of_vertex[vertex as usize]] {
                    if child != NONE {
                        self.child.chaikin[child as usize].add(sharpness);
                    }
                }
            }
        }
    }
}
