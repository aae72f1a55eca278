//! Whether a surface leaves a convex region, judged without a device.
//!
//! A surface lies within the hull of its cage, but can be much smaller, as a cube's is. So the faces
//! near the points that are outside get subdivided until the hull is tight. Only the picture's
//! framing depends on this, so the rules are the plain ones: no Chaikin creases, and holes count.

use std::collections::HashMap;

use vk_subdiv::glam::DVec3;
use vk_subdiv::{BoundaryRule, Cage, INFINITELY_SHARP, Scheme};

/// Each level leaves a quarter of the gap between the hull and the surface.
const LEVELS: usize = 4;
/// With more faces than this near the outside, the hull is already tight.
const MAX_FACES: usize = 20_000;

/// Whether the surface of `cage`, posed at `points`, has a point that `is_outside`.
pub fn reaches(
    cage: &Cage,
    scheme: Scheme,
    points: Vec<DVec3>,
    is_outside: impl Fn(DVec3) -> bool,
) -> bool {
    let any_outside = cage.desc().face_vertices.iter().any(|&at| is_outside(points[at as usize]));
    if !any_outside || scheme == Scheme::Bilinear {
        return any_outside;
    }
    let mut net = Net::new(cage, scheme, points);
    for _ in 0..LEVELS {
        net.keep_near(&is_outside);
        if net.faces.is_empty() || net.faces.len() > MAX_FACES {
            break;
        }
        net = net.subdivided();
    }
    net.faces.iter().flatten().any(|&at| is_outside(net.points[at]))
}

type Ends = [usize; 2];

fn sides(face: &[usize]) -> impl Iterator<Item = Ends> {
    face.iter().zip(face.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)])
}

struct Net {
    is_loop: bool,
    points: Vec<DVec3>,
    faces: Vec<Vec<usize>>,
    creases: HashMap<Ends, f32>,
    /// The sharpness of each point.
    corners: Vec<f32>,
}

#[derive(Default)]
struct Edge {
    /// Its point in the next level.
    child: usize,
    faces: usize,
    /// The sum of its faces' centres.
    centres: DVec3,
    sharpness: f32,
}

/// What a vertex's rule needs of its surroundings.
#[derive(Clone, Default)]
struct Ring {
    edges: f64,
    neighbours: DVec3,
    centres: DVec3,
    creases: usize,
    along_creases: DVec3,
    /// The sum over its creases, each taken as at most 1.
    sharpness: f64,
}

impl Net {
    fn new(cage: &Cage, scheme: Scheme, points: Vec<DVec3>) -> Self {
        let (desc, is_loop) = (cage.desc(), scheme == Scheme::Loop);
        let (mut faces, mut uses) = (Vec::new(), vec![0; points.len()]);
        for face in cage.faces() {
            let face: Vec<_> = face.iter().map(|&vertex| vertex as usize).collect();
            face.iter().for_each(|&vertex| uses[vertex] += 1);
            match is_loop {
                true => faces.extend(face[1..].windows(2).map(|far| vec![face[0], far[0], far[1]])),
                false => faces.push(face),
            }
        }
        let pins = |&uses: &u32| uses == 1 && desc.rules.boundary == BoundaryRule::EdgeAndCorner;
        let mut corners: Vec<_> =
            uses.iter().map(|it| if pins(it) { INFINITELY_SHARP } else { 0.0 }).collect();
        for corner in &desc.corners {
            corners[corner.vertex as usize] += corner.sharpness.max(0.0);
        }
        let creases = desc.creases.iter().map(|crease| {
            let [a, b] = crease.vertices.map(|vertex| vertex as usize);
            ([a.min(b), a.max(b)], crease.sharpness)
        });
        Self { is_loop, points, faces, creases: creases.collect(), corners }
    }

    /// Keeps two rings of faces around the points outside. Whatever the cut changes is then a mean of
    /// points inside, and so is inside too.
    fn keep_near(&mut self, is_outside: impl Fn(DVec3) -> bool) {
        let mut is_near = vec![false; self.points.len()];
        for face in
            self.faces.iter().filter(|face| face.iter().any(|&at| is_outside(self.points[at])))
        {
            face.iter().for_each(|&at| is_near[at] = true);
        }
        self.faces.retain(|face| face.iter().any(|&at| is_near[at]));
    }

    /// The next level's points are the vertices', then the faces', then the edges'.
    fn subdivided(&self) -> Self {
        let sum = |face: &[usize]| face.iter().map(|&at| self.points[at]).sum::<DVec3>();
        let mut points = self.points.clone();
        points.extend(self.faces.iter().map(|face| sum(face) / face.len() as f64));
        let mut edges = HashMap::<Ends, Edge>::new();
        for (face, &centre) in self.faces.iter().zip(&points[self.points.len()..]) {
            for ends in sides(face) {
                let child = points.len() + edges.len();
                let edge = edges.entry(ends).or_insert(Edge { child, ..Edge::default() });
                (edge.faces, edge.centres) = (edge.faces + 1, edge.centres + centre);
                let tag = self.creases.get(&ends).copied().unwrap_or(0.0);
                edge.sharpness = if edge.faces == 2 { tag } else { INFINITELY_SHARP };
            }
        }

        // In a fixed order, so that sums do not round differently from one run to the next.
        let mut in_order: Vec<_> = edges.iter().collect();
        in_order.sort_by_key(|(_, edge)| edge.child);
        let (mut rings, mut creases) = (vec![Ring::default(); self.points.len()], HashMap::new());
        for (&[a, b], edge) in in_order {
            let middle = self.points[a].midpoint(self.points[b]);
            let centre = edge.centres / edge.faces as f64;
            let sharpness = f64::from(edge.sharpness).clamp(0.0, 1.0);
            let smooth = middle.lerp(centre, if self.is_loop { 0.75 } else { 0.5 });
            points.push(smooth.lerp(middle, sharpness));
            for [own, far] in [[a, b], [b, a]] {
                rings[own].add(self.points[far], centre, sharpness);
                creases.extend(
                    (edge.sharpness > 1.0).then_some(([own, edge.child], edge.sharpness - 1.0)),
                );
            }
        }
        for (vertex, ring) in rings.iter().enumerate().filter(|(_, ring)| ring.edges > 0.0) {
            let point = self.points[vertex];
            let held = f64::from(self.corners[vertex]).clamp(0.0, 1.0);
            points[vertex] = ring.moved(point, self.is_loop).lerp(point, held);
        }

        let mut faces = Vec::new();
        for (centre, face) in (self.points.len()..).zip(&self.faces) {
            let middles: Vec<_> = sides(face).map(|ends| edges[&ends].child).collect();
            for (k, &vertex) in face.iter().enumerate() {
                let (ahead, behind) = (middles[k], middles[(k + face.len() - 1) % face.len()]);
                faces.push(if self.is_loop {
                    vec![vertex, ahead, behind]
                } else {
                    vec![vertex, ahead, centre, behind]
                });
            }
            faces.extend(self.is_loop.then_some(middles));
        }
        let mut corners: Vec<_> = self.corners.iter().map(|sharpness| sharpness - 1.0).collect();
        corners.resize(points.len(), 0.0);
        Self { is_loop: self.is_loop, points, faces, creases, corners }
    }
}

impl Ring {
    fn add(&mut self, neighbour: DVec3, centre: DVec3, sharpness: f64) {
        self.edges += 1.0;
        self.neighbours += neighbour;
        self.centres += centre;
        if sharpness > 0.0 {
            self.creases += 1;
            self.along_creases += neighbour;
            self.sharpness += sharpness;
        }
    }

    fn moved(&self, point: DVec3, is_loop: bool) -> DVec3 {
        let (n, neighbours) = (self.edges, self.neighbours / self.edges);
        let smooth = if is_loop {
            point.lerp(
                neighbours,
                0.625 - (0.375 + 0.25 * (std::f64::consts::TAU / n).cos()).powi(2),
            )
        } else {
            ((n - 2.0) * point + neighbours + self.centres / n) / n
        };
        let sharp = match self.creases {
            0 | 1 => return smooth,
            2 => 0.75 * point + 0.125 * self.along_creases,
            _ => point,
        };
        smooth.lerp(sharp, self.sharpness / self.creases as f64)
    }
}

#[cfg(test)]
mod tests {
    use vk_subdiv::glam::Vec3;
    use vk_subdiv::{CageDesc, HardEdges};

    use super::*;

    #[test]
    fn a_cubes_surface_ends_at_its_known_limit_points() {
        let corner =
            |at: u32| Vec3::from([4, 2, 1].map(|bit| if at & bit == 0 { -1.0 } else { 1.0 }));
        let quads =
            [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]];
        let desc = CageDesc::new((0..8).map(corner).collect(), vec![4; 6], quads.concat());
        let cube = Cage::new(desc).unwrap();
        let passes = |cage: &Cage, direction: DVec3, limit: f64| {
            let points = cage.points().iter().map(|point| point.as_dvec3()).collect();
            reaches(cage, Scheme::CatmullClark, points, |point| point.dot(direction) > limit)
        };
        // A corner goes to (1, 1, 1) / 2, and a face's centre to 68 / 81.
        for (direction, limit) in [(DVec3::ONE, 1.5), (DVec3::Y, 68.0 / 81.0)] {
            assert!(
                passes(&cube, direction, 0.999 * limit) && !passes(&cube, direction, 1.005 * limit)
            );
        }
        assert!(passes(&cube.with_hard_edges(HardEdges::Degrees(30.0)), DVec3::ONE, 2.999));
    }
}
