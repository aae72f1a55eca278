//! The cages' edges: as lines to draw, and as things to point at.

use std::collections::HashMap;

use vk_subdiv::glam::{Mat3, Vec3};
use vk_subdiv::{Cage, INFINITELY_SHARP};

use super::lines::Line;
use crate::renderer::Prototype;

const CAGE_COLOR: Vec3 = Vec3::new(0.1, 0.42, 0.9);
const SOFT_COLOR: Vec3 = Vec3::new(1.0, 0.8, 0.05);
const SHARP_COLOR: Vec3 = Vec3::new(1.0, 0.04, 0.02);
const CAGE_WIDTH: f32 = 1.0;
const CREASE_WIDTH: f32 = 2.5;
/// In hollows a cage lies under its surface. An edge shows through this share of the shortest
/// side of its faces.
const LIFT: f32 = 0.2;

/// Which edges are drawn.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Overlays {
    pub cage: bool,
    pub creases: bool,
}

/// An edge's ends, the lower number first.
pub type Ends = [u32; 2];

pub fn ends([a, b]: [u32; 2]) -> Ends {
    [a.min(b), a.max(b)]
}

pub struct Edge {
    ends: Ends,
    sharpness: f32,
    /// [`Line::lift`] as a share of the edge's length, so that it serves any pose and scale.
    lift: f32,
}

/// Each edge once.
pub fn list(cage: &Cage) -> Vec<Edge> {
    let creases = cage.desc().creases.iter();
    let creases: HashMap<_, _> = creases.map(|it| (ends(it.vertices), it.sharpness)).collect();
    let length = |[a, b]: Ends| cage.points()[a as usize].distance(cage.points()[b as usize]);
    let mut edges = Vec::new();
    for face in cage.faces() {
        let shortest = sides(face).map(length).fold(f32::INFINITY, f32::min);
        edges.extend(sides(face).map(|ends| Edge {
            ends,
            sharpness: creases.get(&ends).copied().unwrap_or(0.0),
            // `min` drops the NaN of an edge without length.
            lift: LIFT * (shortest / length(ends)).min(1.0),
        }));
    }
    edges.sort_by_key(|edge| edge.ends);
    edges.dedup_by_key(|edge| edge.ends);
    edges
}

fn sides(face: &[u32]) -> impl Iterator<Item = Ends> {
    face.iter().zip(face.iter().cycle().skip(1)).map(|(&from, &to)| ends([from, to]))
}

/// The overlays of the prototypes, which each have their `edges`. `points` poses a visible object.
pub fn lines(
    prototypes: &[Prototype],
    edges: &[Vec<Edge>],
    Overlays { cage, creases }: Overlays,
    points: impl Fn(usize) -> Option<Vec<Vec3>>,
) -> Vec<Line> {
    let is_crease = |edge: &Edge| creases && edge.sharpness > 0.0;
    let mut lines = Vec::new();
    for (prototype, edges) in prototypes.iter().zip(edges) {
        let shown: Vec<_> = edges.iter().filter(|edge| cage || is_crease(edge)).collect();
        for &object in prototype.objects.iter().filter(|_| !shown.is_empty()) {
            let Some(points) = points(object) else { continue };
            lines.extend(shown.iter().map(|edge| {
                let ends = edge.ends.map(|end| points[end as usize]);
                let heat = (edge.sharpness / INFINITELY_SHARP).clamp(0.0, 1.0).sqrt();
                let (color, width) = match is_crease(edge) {
                    true => (SOFT_COLOR.lerp(SHARP_COLOR, heat), CREASE_WIDTH),
                    false => (CAGE_COLOR, CAGE_WIDTH),
                };
                Line {
                    ends,
                    color,
                    width,
                    lift: edge.lift * ends[0].distance(ends[1]),
                    padding: 0.0,
                }
            }));
        }
    }
    lines
}

/// A line of sight.
#[derive(Clone, Copy)]
pub struct Ray {
    pub eye: Vec3,
    /// Of unit length.
    pub direction: Vec3,
    /// The angle, in radians, by which it may miss an edge that lies on no face it hits.
    pub reach: f32,
}

/// An edge of one object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Picked {
    pub object: usize,
    pub ends: Ends,
}

/// The edge that the user means by `ray`. `points` poses a visible object.
pub fn pick(
    prototypes: &[Prototype],
    points: impl Fn(usize) -> Option<Vec<Vec3>>,
    ray: Ray,
) -> Option<Picked> {
    let mut picker = Picker::new(ray);
    // Explicit patches have no sharpness.
    for prototype in prototypes.iter().filter(|prototype| prototype.patches.is_none()) {
        for &object in &prototype.objects {
            let Some(points) = points(object) else { continue };
            picker.add(object, &prototype.cage, points);
        }
    }
    picker.finish()
}

#[derive(Clone, Copy)]
struct Candidate {
    edge: Picked,
    /// The angle by which the ray misses it.
    miss: f32,
    depth: f32,
}

/// Finds the closest edge among those of the first face hit and those within reach in front of it.
struct Picker {
    ray: Ray,
    hit_depth: f32,
    of_hit_face: Vec<Candidate>,
    within_reach: Vec<Candidate>,
}

impl Picker {
    fn new(ray: Ray) -> Self {
        Self { ray, hit_depth: f32::INFINITY, of_hit_face: Vec::new(), within_reach: Vec::new() }
    }

    fn add(&mut self, object: usize, cage: &Cage, mut points: Vec<Vec3>) {
        // From here on the ray is the positive z axis.
        let (x, y) = self.ray.direction.any_orthonormal_pair();
        let turn = Mat3::from_cols(x, y, self.ray.direction).transpose();
        points.iter_mut().for_each(|point| *point = turn * (*point - self.ray.eye));
        let at = |vertex: u32| points[vertex as usize];
        let candidate = |ends: Ends| {
            let [a, b] = ends.map(at);
            let along = (b - a).truncate();
            let closest =
                a.lerp(b, (-a.truncate().dot(along) / along.length_squared()).clamp(0.0, 1.0));
            let miss = closest.truncate().length() / closest.z;
            // A NaN, from an edge without length, fails this test too.
            (closest.z > 0.0).then_some(Candidate {
                edge: Picked { object, ends },
                miss,
                depth: closest.z,
            })
        };
        for face in cage.faces() {
            let near = sides(face).filter_map(candidate).filter(|it| it.miss < self.ray.reach);
            self.within_reach.extend(near);
            let fan = face[1..].windows(2).map(|far| [face[0], far[0], far[1]].map(at));
            if let Some(depth) = fan.filter_map(depth_on_axis).find(|&depth| depth < self.hit_depth)
            {
                self.hit_depth = depth;
                self.of_hit_face = sides(face).filter_map(candidate).collect();
            }
        }
    }

    fn finish(self) -> Option<Picked> {
        let in_front = self.within_reach.iter().filter(|it| it.depth < self.hit_depth);
        in_front.chain(&self.of_hit_face).min_by(|a, b| a.miss.total_cmp(&b.miss)).map(|it| it.edge)
    }
}

/// Where a triangle crosses the positive z axis.
fn depth_on_axis([a, b, c]: [Vec3; 3]) -> Option<f32> {
    let area = |from: Vec3, to: Vec3| from.truncate().perp_dot(to.truncate());
    let areas = Vec3::new(area(b, c), area(c, a), area(a, b));
    let weights = areas / areas.element_sum();
    let depth = weights.dot(Vec3::new(a.z, b.z, c.z));
    (weights.min_element() >= 0.0 && depth > 0.0).then_some(depth)
}

#[cfg(test)]
mod tests {
    use vk_subdiv::CageDesc;

    use super::*;

    #[test]
    fn a_face_hides_the_edges_behind_it() {
        let corners = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
        let desc = CageDesc::new(corners.map(Vec3::from).into(), vec![4], vec![0, 1, 2, 3]);
        let square = Cage::new(desc).unwrap();
        let pick_at = |x, z| {
            let eye = Vec3::new(x, 0.0, z);
            let mut picker = Picker::new(Ray { eye, direction: Vec3::NEG_Z, reach: 0.01 });
            picker.add(0, &square, square.points().iter().map(|&it| it * 0.5 - Vec3::Z).collect());
            picker.add(1, &square, square.points().to_vec());
            picker.finish().map(|picked| (picked.object, picked.ends))
        };
        assert_eq!(pick_at(0.5, 5.0), Some((1, [1, 2])));
        assert_eq!(pick_at(-1.02, 5.0), Some((1, [0, 3])));
        assert_eq!(pick_at(-1.2, 5.0), None);
        assert_eq!(pick_at(0.4, -0.5), Some((0, [1, 2])));
    }
}
