//! The face, edge and vertex rules of Catmull-Clark and Loop, written out as stencil rows.

use super::{Level, NONE, VertexRule, decayed, transition_weight};
use crate::tables::stencils::Stencils;
use crate::{Rules, Scheme, TriangleRule};
use std::f64::consts::TAU;

/// The weight that the smooth-triangle rule gives a triangle's face point (OpenSubdiv's figure).
const TRIANGLE_WEIGHT: f32 = 0.47;

/// Catmull-Clark's factor of shrinkage per step, where neighbouring spokes have this cosine.
pub(crate) fn quad_eigenvalue(cosine: f64) -> f64 {
    (cosine + 5.0 + ((cosine + 9.0) * (cosine + 1.0)).sqrt()) / 16.0
}

/// The same for Loop's scheme.
pub(crate) fn loop_eigenvalue(cosine: f64) -> f64 {
    0.375 + 0.25 * cosine
}

/// Loop's weight of each neighbour of a smooth vertex.
pub(crate) fn loop_weight(valence: usize) -> f64 {
    let eigenvalue = loop_eigenvalue((TAU / valence as f64).cos());
    (0.625 - eigenvalue * eigenvalue) / valence as f64
}

/// Adds the rows for the next level's points. Each method returns the new point.
pub(super) struct PointRules<'a> {
    level: &'a Level,
    rules: Rules,
    stencils: &'a mut Stencils,
    /// Per face; Catmull-Clark's edge and vertex rules read them.
    face_points: Vec<u32>,
    row: Vec<(u32, f32)>,
    sharp: Vec<u32>,
}

impl<'a> PointRules<'a> {
    /// Adds the points of the `wanted` faces, as a stage of their own.
    pub fn new(
        level: &'a Level,
        rules: Rules,
        wanted: &[bool],
        stencils: &'a mut Stencils,
    ) -> Self {
        let mut face_points = vec![NONE; level.faces.len()];
        let mut row = Vec::new();
        for (face, point) in (0..).zip(&mut face_points) {
            if wanted[face as usize] && rules.scheme != Scheme::Loop {
                let corners = level.face_corners(face);
                let weight = 1.0 / corners.len() as f32;
                row.clear();
                row.extend(corners.map(|corner| (level.point(corner), weight)));
                *point = stencils.push(&row);
            }
        }
        stencils.end_stage();
        Self { level, rules, stencils, face_points, row, sharp: Vec::new() }
    }

    pub fn face(&self, corner: u32) -> u32 {
        self.face_points[self.level.corner(corner).face as usize]
    }

    pub fn edge(&mut self, side: u32) -> u32 {
        let level = self.level;
        let ends = [level.point(side), level.point(level.next(side))];
        let (edge, twin) = (level.corner(side).edge, level.corner(side).twin);
        if (0..2).all(|end| level.child_sharpness(edge, end) > 0.0)
            || level.side_sharpness(side) == 1.0
        {
            return self.stencils.push(&ends.map(|end| (end, 0.5)));
        }
        let (wings, smooth) = if self.rules.scheme == Scheme::Loop {
            ([side, twin].map(|side| level.point(level.previous(side))), 0.125)
        } else {
            let weight = |side| match self.rules.triangle {
                TriangleRule::Smooth if level.sides(side) == 3 => TRIANGLE_WEIGHT,
                _ => 0.25,
            };
            ([self.face(side), self.face(twin)], 0.5 * (weight(side) + weight(twin)))
        };
        // Under Chaikin's rule the sharpness can exceed 1 here; OpenSubdiv extrapolates too.
        let wing = smooth * (1.0 - level.side_sharpness(side));
        let end = 0.5 - wing;
        self.stencils.push(&[(ends[0], end), (ends[1], end), (wings[0], wing), (wings[1], wing)])
    }

    pub fn vertex(&mut self, vertex: u32) -> u32 {
        let level = self.level;
        let own = level.vertices[vertex as usize];
        level.sharp_edges(vertex, &mut self.sharp);
        let steps = self.sharp.iter().map(|&edge| {
            let held = level.edges[edge as usize];
            (held.sharpness, level.child_sharpness(edge, usize::from(held.ends[0] != vertex)))
        });
        let before = VertexRule::new(own.sharpness, steps.clone().map(|step| step.0));
        let after = VertexRule::new(decayed(own.sharpness), steps.clone().map(|step| step.1));
        let share = match before == after {
            true => 1.0,
            false => transition_weight(steps.chain([(own.sharpness, decayed(own.sharpness))])),
        };
        self.row.clear();
        self.row.push((own.point, 0.0));
        self.add_rule(vertex, before, share);
        if share < 1.0 {
            self.add_rule(vertex, after, 1.0 - share);
        }
        if self.row.len() == 1 { own.point } else { self.stencils.push(&self.row) }
    }

    fn add_rule(&mut self, vertex: u32, rule: VertexRule, share: f32) {
        let level = self.level;
        let fan = level.fan(vertex);
        let neighbour = |corner: u32| level.point(level.next(corner));
        match rule {
            VertexRule::Corner => {}
            VertexRule::Crease(pair) => {
                for which in pair {
                    let [a, b] = level.edges[self.sharp[which] as usize].ends;
                    let far = if a == vertex { b } else { a };
                    self.row.push((level.vertices[far as usize].point, share / 8.0));
                }
            }
            VertexRule::Smooth if self.rules.scheme == Scheme::Loop => {
                let weight = share * loop_weight(fan.len()) as f32;
                self.row.extend(fan.iter().map(|&corner| (neighbour(corner), weight)));
            }
            VertexRule::Smooth => {
                let weight = share / (fan.len() * fan.len()) as f32;
                for &corner in fan {
                    self.row.extend([(neighbour(corner), weight), (self.face(corner), weight)]);
                }
            }
        }
    }
}
