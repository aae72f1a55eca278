//! One step of Catmull-Clark, Loop or bilinear subdivision, with semi-sharp features.

use super::net::{Edge, Net, Side, Vertex, decay};
use std::f64::consts::TAU;
use vk_subdiv::glam::DVec3;
use vk_subdiv::{Rules, Scheme, TriangleRule};

/// Subdivides every face. The children of face 0 come first: one for each corner, starting there,
/// then Loop's middle triangle. Vertices on the rim of a partial net come out wrong, and the
/// children of face 0 do not touch them.
pub fn subdivide(net: &Net, rules: Rules) -> Net {
    let centre = |sides: &Vec<Side>| {
        sides.iter().map(|side| net.point(side.vertex)).sum::<DVec3>() / sides.len() as f64
    };
    let centres: Vec<_> = net.faces.iter().map(centre).collect();
    let mut stars = vec![Star::default(); net.vertices.len()];
    let mut wings = vec![Wings::default(); net.edges.len()];
    for (sides, &centre) in net.faces.iter().zip(&centres) {
        for side in sides {
            stars[side.vertex].centres += centre;
            wings[side.edge].centres += centre;
            wings[side.edge].weight += 0.5 * centre_weight(sides.len(), rules);
        }
    }
    for edge in &net.edges {
        for end in 0..2 {
            let (star, point) = (&mut stars[edge.ends[end]], net.point(edge.ends[1 - end]));
            star.valence += 1.0;
            star.neighbours += point;
            if edge.sharpness > 0.0 {
                star.creases.push(Spoke { point, now: edge.sharpness, next: edge.halves[end] });
            }
        }
    }

    let mut fine = split(net, rules.scheme);
    fine.vertices.extend(net.vertices.iter().zip(&stars).map(|(vertex, star)| Vertex {
        point: star.vertex_point(vertex, rules.scheme),
        sharpness: decay(vertex.sharpness),
    }));
    let edge_points = net.edges.iter().zip(wings).map(|(edge, wings)| {
        // Like OpenSubdiv, this extrapolates when Chaikin's rule ends a sharpness above 1.
        let stays_sharp = edge.halves.iter().all(|&half| half > 0.0);
        let smoothness = if stays_sharp { 0.0 } else { 1.0 - f64::from(edge.sharpness) };
        let middle = net.point(edge.ends[0]).midpoint(net.point(edge.ends[1]));
        middle + smoothness * wings.weight * (wings.centres - 2.0 * middle)
    });
    fine.vertices.extend(edge_points.chain(centres).map(|point| Vertex { point, sharpness: 0.0 }));
    fine.decay_edges(rules.crease);
    fine
}

/// The weight of each neighbour in Loop's smooth vertex rule.
pub fn loop_weight(valence: f64) -> f64 {
    (0.625 - (0.375 + 0.25 * (TAU / valence).cos()).powi(2)) / valence
}

/// The weight of a face's centre in the point of a smooth edge.
fn centre_weight(size: usize, rules: Rules) -> f64 {
    match rules.scheme {
        Scheme::Bilinear => 0.0,
        Scheme::Loop => 0.375,
        _ if size == 3 && rules.triangle == TriangleRule::Smooth => 0.47,
        _ => 0.25,
    }
}

/// The two faces of a smooth edge. Both get the mean of their weights.
#[derive(Clone, Default)]
struct Wings {
    centres: DVec3,
    weight: f64,
}

/// A sharp edge, seen from one end.
#[derive(Clone)]
struct Spoke {
    point: DVec3,
    now: f32,
    next: f32,
}

/// Sums over what surrounds a vertex.
#[derive(Clone, Default)]
struct Star {
    valence: f64,
    neighbours: DVec3,
    centres: DVec3,
    creases: Vec<Spoke>,
}

impl Star {
    /// Blends this level's rule with the next one's by the mean sharpness that runs out between.
    fn vertex_point(&self, vertex: &Vertex, scheme: Scheme) -> DVec3 {
        let next_sharpness = decay(vertex.sharpness);
        let now = self.apply(vertex.point, vertex.sharpness, |spoke| spoke.now, scheme);
        let ending: Vec<f32> = (self.creases.iter().map(|spoke| (spoke.now, spoke.next)))
            .chain([(vertex.sharpness, next_sharpness)])
            .filter_map(|(now, next)| (now > 0.0 && next == 0.0).then_some(now))
            .collect();
        if ending.is_empty() {
            return now;
        }
        let next = self.apply(vertex.point, next_sharpness, |spoke| spoke.next, scheme);
        next.lerp(now, f64::from(ending.iter().sum::<f32>() / ending.len() as f32).min(1.0))
    }

    fn apply(&self, point: DVec3, own: f32, sharpness: fn(&Spoke) -> f32, scheme: Scheme) -> DVec3 {
        let sharp = self.creases.iter().filter(|spoke| sharpness(spoke) > 0.0);
        let n = self.valence;
        match sharp.clone().count() {
            count if count > 2 || own > 0.0 || scheme == Scheme::Bilinear => point,
            2 => 0.75 * point + 0.125 * sharp.map(|spoke| spoke.point).sum::<DVec3>(),
            _ if scheme == Scheme::Loop => point + loop_weight(n) * (self.neighbours - n * point),
            _ => (n - 2.0) / n * point + (self.neighbours + self.centres) / (n * n),
        }
    }
}

/// The child edges and faces, over vertices numbered: old vertices, edge points, face centres.
fn split(net: &Net, scheme: Scheme) -> Net {
    let mut fine = Net { origin: net.origin, ..Net::default() };
    let middle = |edge: usize| net.vertices.len() + edge;
    for (number, edge) in net.edges.iter().enumerate() {
        let half = |end: usize| Edge::new([edge.ends[end], middle(number)], edge.halves[end]);
        fine.edges.extend([half(0), half(1)]);
    }
    for (face, sides) in net.faces.iter().enumerate() {
        let (size, first) = (sides.len(), fine.edges.len());
        let centre = middle(net.edges.len()) + face;
        let before = |k: usize| (k + size - 1) % size;
        for (k, side) in sides.iter().enumerate() {
            let inner = if scheme == Scheme::Loop { middle(sides[before(k)].edge) } else { centre };
            fine.edges.push(Edge::new([middle(side.edge), inner], 0.0));
        }
        let walk = |edge: usize, end: usize| Side { vertex: fine.edges[edge].ends[end], edge, end };
        for (k, side) in sides.iter().enumerate() {
            let last = sides[before(k)];
            let mut child = vec![walk(2 * side.edge + side.end, 0), walk(first + k, 0)];
            if scheme != Scheme::Loop {
                child.push(walk(first + before(k), 1));
            }
            child.push(walk(2 * last.edge + 1 - last.end, 1));
            fine.faces.push(child);
        }
        if scheme == Scheme::Loop {
            fine.faces.push([1, 2, 0].map(|k| walk(first + k, 1)).to_vec());
        }
    }
    fine
}
