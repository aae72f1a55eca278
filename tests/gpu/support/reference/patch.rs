//! Closed forms that end the subdivision: regular faces as Bézier patches, and limits of vertices.

use super::LimitPoint;
use super::net::{Net, is_semi_sharp, regular_size};
use super::subdivide::loop_weight;
use std::f64::consts::{PI, TAU};
use vk_subdiv::Scheme;
use vk_subdiv::glam::DVec3;

/// Face 0 of a net as a polynomial.
pub struct Patch {
    origin: DVec3,
    is_triangle: bool,
    /// Bézier points: rows of constant v, which shorten in a triangle.
    rows: Vec<Vec<DVec3>>,
}

impl Patch {
    /// `None` unless the face is regular, as it may be along infinitely sharp creases.
    pub fn new(net: &Net, scheme: Scheme) -> Option<Self> {
        let face = &net.faces[0];
        let is_triangle = scheme == Scheme::Loop;
        if face.len() != regular_size(scheme) {
            return None;
        }
        let rows = if scheme == Scheme::Bilinear {
            [[0, 1], [3, 2]].map(|row| row.map(|k| net.point(face[k].vertex)).to_vec()).to_vec()
        } else {
            let ring = |corner| Fan::new(net, corner, scheme)?.regular_ring(scheme);
            let rings = (0..face.len()).map(ring).collect::<Option<Vec<_>>>()?;
            if is_triangle { quartic_triangle(&rings) } else { bicubic(&rings) }
        };
        Some(Self { origin: net.origin, is_triangle, rows })
    }

    /// De Casteljau's algorithm, down to the linear patch that has the same tangents.
    pub fn at(&self, u: f64, v: f64) -> LimitPoint {
        let mut b = [[DVec3::ZERO; 5]; 5];
        for (to, from) in b.iter_mut().zip(&self.rows) {
            to[..from.len()].copy_from_slice(from);
        }
        let (mut du, mut dv) = (DVec3::ZERO, DVec3::ZERO);
        for size in (1..self.rows.len()).rev() {
            for j in 0..size {
                for i in 0..if self.is_triangle { size - j } else { size } {
                    let (along_u, along_v) = (b[j][i + 1] - b[j][i], b[j + 1][i] - b[j][i]);
                    let twist = match self.is_triangle {
                        true => DVec3::ZERO,
                        false => b[j + 1][i + 1] - b[j + 1][i] - along_u,
                    };
                    (du, dv) = (along_u + v * twist, along_v + u * twist);
                    b[j][i] += u * along_u + v * dv;
                }
            }
        }
        LimitPoint { position: self.origin + b[0][0], normal: normal(du, dv) }
    }
}

fn normal(du: DVec3, dv: DVec3) -> Option<DVec3> {
    let cross = du.cross(dv);
    let longer = du.length_squared().max(dv.length_squared());
    (cross.length() > 1e-5 * longer).then(|| cross.normalize())
}

/// A regular vertex's neighbours, counter-clockwise from the far end of the face's own side.
struct Ring {
    centre: DVec3,
    points: Vec<DVec3>,
}

impl Ring {
    /// The mean under integer weights: the centre's, then the ring's.
    fn mean(&self, centre: u8, weights: &[u8]) -> DVec3 {
        let terms = self.points.iter().zip(weights).chain([(&self.centre, &centre)]);
        let sum: DVec3 = terms.map(|(&point, &weight)| f64::from(weight) * point).sum();
        sum / f64::from(centre + weights.iter().sum::<u8>())
    }
}

/// The uniform bicubic B-spline in Bézier form.
fn bicubic(rings: &[Ring]) -> Vec<Vec<DVec3>> {
    let mut rows = vec![vec![DVec3::ZERO; 4]; 4];
    for (corner, ring) in rings.iter().enumerate() {
        for (mut i, mut j, point) in [
            (0, 0, ring.mean(16, &[4, 1, 4, 1, 4, 1, 4, 1])),
            (1, 0, ring.mean(8, &[4, 1, 2, 0, 0, 0, 2, 1])),
            (0, 1, ring.mean(8, &[2, 1, 4, 1, 2])),
            (1, 1, ring.mean(4, &[2, 1, 2])),
        ] {
            (0..corner).for_each(|_| (i, j) = (3 - j, i));
            rows[j][i] = point;
        }
    }
    rows
}

/// The three-direction quartic box spline in Bézier form.
fn quartic_triangle(rings: &[Ring]) -> Vec<Vec<DVec3>> {
    let mut rows: Vec<_> = (0..5).map(|j| vec![DVec3::ZERO; 5 - j]).collect();
    for (corner, ring) in rings.iter().enumerate() {
        for (mut i, mut j, point) in [
            (0, 0, ring.mean(12, &[2; 6])),
            (1, 0, ring.mean(12, &[4, 3, 1, 0, 1, 3])),
            (0, 1, ring.mean(12, &[3, 4, 3, 1, 0, 1])),
            (2, 0, ring.mean(8, &[8, 4, 0, 0, 0, 4])),
            (1, 1, ring.mean(10, &[6, 6, 1, 0, 0, 1])),
        ] {
            (0..corner).for_each(|_| (i, j) = (4 - i - j, i));
            rows[j][i] = point;
        }
    }
    rows
}

/// The faces round a corner of face 0 that no sharp edge parts from it.
struct Fan {
    centre: DVec3,
    /// Each face's other points, in its own order. The faces run counter-clockwise.
    faces: Vec<Vec<DVec3>>,
    /// Where face 0 is in `faces`.
    own: usize,
    /// The far ends of all the vertex's sharp edges.
    creases: Vec<DVec3>,
    is_corner: bool,
}

impl Fan {
    /// `None` while the rules at the vertex still change from level to level.
    fn new(net: &Net, corner: usize, scheme: Scheme) -> Option<Self> {
        let size = regular_size(scheme);
        let vertex = net.faces[0][corner].vertex;
        let sharpness = net.vertices[vertex].sharpness;
        let spokes = net.edges.iter().filter(|edge| edge.ends.contains(&vertex));
        if is_semi_sharp(sharpness) || spokes.clone().any(|edge| is_semi_sharp(edge.sharpness)) {
            return None;
        }
        let sharp = spokes.filter(|edge| edge.sharpness > 0.0);
        let creases: Vec<_> =
            sharp.map(|edge| net.point(edge.ends[0] + edge.ends[1] - vertex)).collect();

        // The faces at the vertex, each turned to start there.
        let mut turned = Vec::new();
        for sides in &net.faces {
            let mut corners = (0..sides.len()).filter(|&k| sides[k].vertex == vertex);
            let Some(k) = corners.next() else { continue };
            if sides.len() != size || corners.next().is_some() {
                return None;
            }
            turned.push([&sides[k..], &sides[..k]].concat());
        }
        let cross = |face: usize, leave: usize, enter: usize| {
            let edge = turned[face][leave].edge;
            let is_smooth = net.edges[edge].sharpness == 0.0;
            is_smooth.then(|| turned.iter().position(|other| other[enter].edge == edge)).flatten()
        };
        let walk = |from, leave, enter| {
            let step = move |&face: &usize| cross(face, leave, enter).filter(|&next| next != from);
            std::iter::successors(Some(from), step)
        };
        let first = if creases.is_empty() { 0 } else { walk(0, 0, size - 1).last()? };
        let order: Vec<_> = walk(first, size - 1, 0).collect();
        let points =
            |&face: &usize| turned[face][1..].iter().map(|s| net.point(s.vertex)).collect();
        Some(Self {
            centre: net.point(vertex),
            faces: order.iter().map(points).collect(),
            own: order.iter().position(|&face| face == 0)?,
            is_corner: sharpness > 0.0 || creases.len() > 2,
            creases,
        })
    }

    /// Beyond a crease, extrapolated points make the smooth rules act as the crease's do.
    fn regular_ring(&self, scheme: Scheme) -> Option<Ring> {
        let (valence, stride) = if scheme == Scheme::Loop { (6, 1) } else { (4, 2) };
        let expected = match self.creases.len() {
            0 if !self.is_corner => valence,
            2 if !self.is_corner => valence / 2,
            _ => return None,
        };
        if self.faces.len() != expected {
            return None;
        }
        let mut p: Vec<_> = self.faces.iter().flat_map(|face| &face[..stride]).copied().collect();
        if expected < valence {
            let (c, last) = (self.centre, self.faces[expected - 1][stride]);
            p.push(last);
            if scheme == Scheme::Loop {
                p.extend([c + last - p[2], c + p[0] - p[1]]);
            } else {
                p.extend([2.0 * last - p[3], 2.0 * c - p[2], 2.0 * p[0] - p[1]]);
            }
        }
        p.rotate_left(self.own * stride);
        Some(Ring { centre: self.centre, points: p })
    }

    /// Loop's masks, or those of Halstead, Kass and DeRose for Catmull-Clark.
    fn smooth_limit(&self, scheme: Scheme) -> LimitPoint {
        let n = self.faces.len() as f64;
        let sum = |k: usize| self.faces.iter().map(|face| face[k]).sum::<DVec3>();
        let position = if scheme == Scheme::Loop {
            let own = 0.375 / loop_weight(n);
            (own * self.centre + sum(0)) / (own + n)
        } else {
            (n * n * self.centre + 4.0 * sum(0) + sum(1)) / (n * (n + 5.0))
        };
        let step = TAU / n;
        let a = 1.0 + step.cos() + (PI / n).cos() * (2.0 * (9.0 + step.cos())).sqrt();
        let tangent = |wave: fn(f64) -> f64| -> DVec3 {
            let term = |(k, face): (usize, &Vec<DVec3>)| {
                let (here, next) = (wave(k as f64 * step), wave((k + 1) as f64 * step));
                match scheme {
                    Scheme::Loop => here * face[0],
                    _ => a * here * face[0] + (here + next) * face[1],
                }
            };
            self.faces.iter().enumerate().map(term).sum()
        };
        let normal = normal(tangent(f64::cos), tangent(f64::sin)).filter(|_| n > 2.0);
        LimitPoint { position, normal }
    }
}

/// The limit of face 0's first corner. `None` while sharpness decays there, and at a dart.
pub fn vertex_limit(net: &Net, scheme: Scheme) -> Option<LimitPoint> {
    let fan = Fan::new(net, 0, scheme)?;
    let c = fan.centre;
    let point = match (&fan.creases[..], &fan.faces[..]) {
        (_, [face]) if fan.is_corner => {
            LimitPoint { position: c, normal: normal(face[0] - c, face[face.len() - 1] - c) }
        }
        _ if fan.is_corner => LimitPoint { position: c, normal: None },
        ([], _) => fan.smooth_limit(scheme),
        // A regular crease vertex has a normal, which the patch of a child will give.
        ([a, b], _) if fan.regular_ring(scheme).is_none() => {
            LimitPoint { position: (a + 4.0 * c + b) / 6.0, normal: None }
        }
        _ => return None,
    };
    Some(LimitPoint { position: net.origin + point.position, ..point })
}
