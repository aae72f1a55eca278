//! Face-varying UVs as a cage of their own, so that ordinary subdivision evaluates them.
//!
//! Cutting the cage along its seams makes them boundaries, which subdivide as B-spline curves.
//! OpenSubdiv's six rules then differ only in which boundary points they hold in place.

use super::{
    BoundaryRule, Cage, CageDesc, Corner, Crease, INFINITELY_SHARP, Rules, Scheme, UvRule,
};
use rustc_hash::FxHashMap;
use std::mem::replace;

/// A cage with the same faces whose limit surface is the UVs, at z = 0; `None` without UVs.
///
/// One case is approximate. Chaikin's rule blends the semi-sharp edges at a vertex, and where a
/// seam runs through that vertex each side here sees only its own.
pub(crate) fn uv_cage(cage: &Cage) -> Option<CageDesc> {
    let (desc, uvs) = (cage.desc(), cage.desc().uvs.as_ref()?);

    // A value that several vertices use is a separate point at each.
    let mut cut = CageDesc::new(Vec::new(), desc.face_sizes.clone(), Vec::new());
    let mut vertices = vec![Vertex::default(); desc.points.len()];
    let mut known = FxHashMap::default();
    for (&vertex, &value) in desc.face_vertices.iter().zip(&uvs.indices) {
        cut.face_vertices.push(*known.entry((vertex, value)).or_insert_with(|| {
            vertices[vertex as usize].points.push(cut.points.len());
            cut.points.push(uvs.values[value as usize].extend(0.0));
            cut.points.len() as u32 - 1
        }));
    }
    cut.rules = desc.rules;
    cut.rules.boundary = BoundaryRule::EdgeOnly;
    if desc.rules.uv == UvRule::All || desc.rules.scheme == Scheme::Bilinear {
        cut.rules.scheme = Scheme::Bilinear;
        return Some(cut);
    }

    for corner in &desc.corners {
        vertices[corner.vertex as usize].sharpness = corner.sharpness.max(0.0);
    }
    let mut sides = Sides::new(cage);
    sides.pair(&mut vertices);
    for fan in sides.fans(&mut vertices) {
        let vertex = &mut vertices[desc.face_vertices[fan[0]] as usize];
        split_alternation(&fan, vertex, &mut cut);
    }
    let wedges = cut_edges(desc, &sides, &mut vertices, &mut cut);
    for vertex in &vertices {
        for &point in &vertex.points {
            let sharpness = vertex.point_sharpness(point, &wedges, desc.rules);
            if sharpness > 0.0 {
                cut.corners.push(Corner { vertex: point as u32, sharpness });
            }
        }
    }
    Some(cut)
}

/// A vertex of the original cage.
#[derive(Clone, Default)]
struct Vertex {
    /// Its points in the cut cage.
    points: Vec<usize>,
    sharpness: f32,
    on_boundary: bool,
    /// Some edge here has different values on its two sides, if only at the far end.
    on_seam: bool,
    /// The greatest finite sharpness of those edges.
    seam_sharpness: f32,
    non_manifold: bool,
}

/// The faces that share one point of the cut cage.
#[derive(Clone, Default)]
struct Wedge {
    faces: u32,
    /// Sides here that lie on a seam or boundary. More than two mean faces that are not adjacent.
    rims: u32,
    /// The sharp edges between the faces.
    creases: Vec<f32>,
}

/// A face's side, numbered like the corner that it leaves.
struct Side {
    vertices: [u32; 2],
    face: usize,
    previous: usize,
    next: usize,
    /// The side that runs the other way along a manifold edge.
    twin: Option<usize>,
}

struct Sides {
    all: Vec<Side>,
    /// The sides' numbers, sorted so that those of one edge are together.
    by_edge: Vec<usize>,
}

fn unordered([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Sides {
    fn new(cage: &Cage) -> Self {
        let mut all = Vec::new();
        for (face, vertices) in cage.faces().enumerate() {
            let (first, size) = (all.len(), vertices.len());
            all.extend((0..size).map(|k| Side {
                vertices: [vertices[k], vertices[(k + 1) % size]],
                face,
                previous: first + (k + size - 1) % size,
                next: first + (k + 1) % size,
                twin: None,
            }));
        }
        let mut by_edge: Vec<_> = (0..all.len()).collect();
        by_edge.sort_by_cached_key(|&side| unordered(all[side].vertices));
        Self { all, by_edge }
    }

    fn edges(&self) -> impl Iterator<Item = &[usize]> {
        let ends = move |side: usize| unordered(self.all[side].vertices);
        self.by_edge.chunk_by(move |&a, &b| ends(a) == ends(b))
    }

    /// Finds the twins, and marks the ends of the edges that have none.
    fn pair(&mut self, vertices: &mut [Vertex]) {
        let mut twins = Vec::new();
        for edge in self.edges() {
            let own = &self.all[edge[0]];
            let is_twin = |other: &Side| other.face != own.face && other.vertices != own.vertices;
            let mut mark = |set: fn(&mut Vertex)| {
                own.vertices.iter().for_each(|&end| set(&mut vertices[end as usize]));
            };
            match *edge {
                [a, b] if is_twin(&self.all[b]) => twins.extend([(a, b), (b, a)]),
                [_] if own.vertices[0] != own.vertices[1] => mark(|end| end.on_boundary = true),
                _ => mark(|end| end.non_manifold = true),
            }
        }
        twins.into_iter().for_each(|(side, twin)| self.all[side].twin = Some(twin));
    }

    /// The corners round each vertex with several points, counter-clockwise from its boundary or
    /// its first face. Marks the vertices where several fans meet.
    fn fans(&self, vertices: &mut [Vertex]) -> Vec<Vec<usize>> {
        let mut fans = Vec::new();
        let mut has_fan = vec![false; vertices.len()];
        let mut visited = vec![false; self.all.len()];
        let open = (0..self.all.len()).filter(|&side| self.all[side].twin.is_none());
        for start in open.chain(0..self.all.len()) {
            let turn = |&side: &usize| self.all[self.all[side].previous].twin;
            let fan: Vec<_> = std::iter::successors(Some(start), turn)
                .take_while(|&side| !replace(&mut visited[side], true))
                .collect();
            if !fan.is_empty() {
                let vertex = self.all[start].vertices[0] as usize;
                vertices[vertex].non_manifold |= replace(&mut has_fan[vertex], true);
                fans.extend((vertices[vertex].points.len() > 1).then_some(fan));
            }
        }
        fans
    }
}

/// A value that a fan leaves and returns to is held in place, but where the fan begins A, B, A, B
/// OpenSubdiv takes the second B for a new value.
fn split_alternation(fan: &[usize], vertex: &mut Vertex, cut: &mut CageDesc) {
    let points = &mut cut.face_vertices;
    let runs: Vec<_> = fan.chunk_by(|&a, &b| points[a] == points[b]).collect();
    let point = |run: usize| points[runs[run][0]];
    if runs.len() >= 4 && point(0) == point(2) && point(1) == point(3) && !vertex.non_manifold {
        let fresh = cut.points.len();
        cut.points.push(cut.points[point(3) as usize]);
        runs[3].iter().for_each(|&corner| points[corner] = fresh as u32);
        vertex.points.push(fresh);
    }
}

/// Finds the seams, gives `cut` the creases that are not on them, and describes each point.
fn cut_edges(
    desc: &CageDesc,
    sides: &Sides,
    vertices: &mut [Vertex],
    cut: &mut CageDesc,
) -> Vec<Wedge> {
    let tags: FxHashMap<_, _> =
        desc.creases.iter().map(|crease| (unordered(crease.vertices), crease.sharpness)).collect();
    let points = |side: usize| [side, sides.all[side].next].map(|at| cut.face_vertices[at]);
    let mut wedges = vec![Wedge::default(); cut.points.len()];
    for edge in sides.edges() {
        let (own, own_points) = (&sides.all[edge[0]], points(edge[0]));
        let is_seam = edge.iter().any(|&side| unordered(points(side)) != unordered(own_points));
        let sharpness = *own.twin.and(tags.get(&unordered(own.vertices))).unwrap_or(&0.0);
        for ends in edge.iter().map(|&side| points(side)) {
            wedges[ends[0] as usize].faces += 1;
            if is_seam || edge.len() == 1 {
                ends.iter().for_each(|&point| wedges[point as usize].rims += 1);
            }
            // Cutting one face off a fin's root must not leave the others smooth.
            if is_seam && own.twin.is_none() {
                cut.creases.push(Crease { vertices: ends, sharpness: INFINITELY_SHARP });
            }
        }
        if is_seam {
            for end in own.vertices {
                let vertex = &mut vertices[end as usize];
                vertex.on_seam = true;
                if sharpness < INFINITELY_SHARP {
                    vertex.seam_sharpness = vertex.seam_sharpness.max(sharpness);
                }
            }
        } else if sharpness > 0.0 {
            cut.creases.push(Crease { vertices: own_points, sharpness });
            own_points.iter().for_each(|&point| wedges[point as usize].creases.push(sharpness));
        }
    }
    wedges
}

impl Vertex {
    /// The corner sharpness of one of this vertex's points.
    fn point_sharpness(&self, point: usize, wedges: &[Wedge], rules: Rules) -> f32 {
        let wedge = &wedges[point];
        let is_cut = self.on_seam || self.points.len() > 1;
        let is_cage_corner = !is_cut && rules.boundary == BoundaryRule::EdgeAndCorner;
        let pins_corners = rules.uv != UvRule::None || is_cage_corner;
        let is_dart = is_cut && self.points.len() == 1;
        let is_pinned = (wedge.faces == 1 && pins_corners)
            || (is_cut && (self.non_manifold || wedge.rims > 2))
            || (rules.uv == UvRule::Boundaries && (is_cut || self.on_boundary))
            || (rules.uv == UvRule::CornersPlus2 && is_dart);
        if is_pinned {
            return INFINITELY_SHARP;
        }
        if !matches!(rules.uv, UvRule::CornersPlus1 | UvRule::CornersPlus2) {
            return self.sharpness;
        }

        // Under these two rules, what holds one side of a seam in place holds the other too.
        let other = match self.points[..] {
            [_] => return self.sharpness,
            [a, b] => &wedges[if a == point { b } else { a }],
            _ => return INFINITELY_SHARP,
        };
        let is_concave = rules.uv == UvRule::CornersPlus2 && other.faces == 1;
        let is_creased = other.creases.iter().any(|&sharpness| sharpness >= INFINITELY_SHARP);
        if is_concave || is_creased || other.rims > 2 {
            INFINITELY_SHARP
        } else if self.sharpness > 0.0 || !wedge.creases.is_empty() {
            self.sharpness
        } else {
            other.holding_sharpness(self.seam_sharpness)
        }
    }
}

impl Wedge {
    /// The corner sharpness that holds a point as long as these creases do: the mean of those
    /// that run out last. OpenSubdiv rounds it up if a semi-sharp seam outlasts them.
    fn holding_sharpness(&self, seam_sharpness: f32) -> f32 {
        let levels = self.creases.iter().copied().fold(0.0, f32::max).ceil();
        if seam_sharpness > levels {
            return levels;
        }
        let last = self.creases.iter().filter(|sharpness| sharpness.ceil() == levels);
        last.clone().sum::<f32>() / last.count().max(1) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FaceVarying;
    use glam::{Vec2, Vec3};

    const SHARP: f32 = INFINITELY_SHARP;

    /// Quads round vertex 0, which takes value `centre[k]` in quad k. Quad k lies between the
    /// spokes to vertices 1 + 2k and 3 + 2k, and the rim has no seam.
    fn wheel(centre: &[u32], rule: UvRule) -> CageDesc {
        let count = centre.len() as u32;
        let quad = |k: u32| [0, 1 + 2 * k, 2 + 2 * k, 1 + (2 * k + 2) % (2 * count)];
        let corners: Vec<_> = (0..count).flat_map(quad).collect();
        let value = |(at, &vertex)| if vertex == 0 { centre[at / 4usize] } else { count + vertex };
        let indices = corners.iter().enumerate().map(value).collect();
        let points = vec![Vec3::ZERO; 1 + 2 * centre.len()];
        let mut desc = CageDesc::new(points, vec![4; centre.len()], corners);
        let values = (0..=3 * count).map(|k| Vec2::splat(k as f32)).collect();
        desc.uvs = Some(FaceVarying { values, indices });
        desc.rules.uv = rule;
        desc
    }

    fn cut(desc: CageDesc) -> CageDesc {
        let cut = uv_cage(&Cage::new(desc).unwrap()).unwrap();
        Cage::new(cut).unwrap().into_desc()
    }

    /// The sharpness of corner `k` of each quad.
    fn sharpness_at(k: usize, desc: CageDesc) -> Vec<f32> {
        let cut = cut(desc);
        let find = |point| cut.corners.iter().find(|corner| corner.vertex == point);
        cut.face_vertices.chunks(4).map(|quad| find(quad[k]).map_or(0.0, |c| c.sharpness)).collect()
    }

    #[test]
    fn each_rule_holds_its_own_points() {
        use UvRule::*;
        let (o, x) = (0.0, SHARP);
        for (centre, rule, expected) in [
            (&[0, 1, 1, 1][..], None, &[o, o, o, o][..]),
            (&[0, 1, 1, 1], CornersOnly, &[x, o, o, o]),
            (&[0, 1, 1, 1], CornersPlus1, &[x, o, o, o]),
            (&[0, 1, 1, 1], CornersPlus2, &[x, x, x, x]),
            (&[0, 0, 1, 1], CornersPlus2, &[o, o, o, o]),
            (&[0, 0, 1, 1], Boundaries, &[x, x, x, x]),
            (&[0, 0, 0, 0], Boundaries, &[o, o, o, o]),
            (&[0, 0, 1, 2], CornersOnly, &[o, o, x, x]),
            (&[0, 0, 1, 2], CornersPlus1, &[x, x, x, x]),
            (&[0, 1, 0, 2], None, &[x, o, x, o]),
            (&[0, 1, 0, 1], None, &[x, o, x, o]),
        ] {
            assert_eq!(sharpness_at(0, wheel(centre, rule)), expected, "{centre:?} {rule:?}");
        }
    }

    #[test]
    fn a_dart_is_held_from_corners_plus_two_on() {
        for (rule, expected) in [(UvRule::CornersPlus1, 0.0), (UvRule::CornersPlus2, SHARP)] {
            let mut desc = wheel(&[0; 4], rule);
            desc.uvs.as_mut().unwrap().indices[1] = 1;
            assert_eq!(sharpness_at(0, desc), [expected; 4]);
        }
    }

    #[test]
    fn a_crease_that_meets_a_seam_holds_the_far_side() {
        let creased = |rule, creases: &[(u32, f32)]| {
            let mut desc = wheel(&[0, 0, 0, 1, 1], rule);
            let crease = |&(to, sharpness)| Crease { vertices: [0, to], sharpness };
            desc.creases = creases.iter().map(crease).collect();
            sharpness_at(0, desc)[4]
        };
        assert_eq!(creased(UvRule::CornersOnly, &[(3, 1.5)]), 0.0);
        assert_eq!(creased(UvRule::CornersPlus1, &[(3, 1.5), (5, 0.5)]), 1.5);
        assert_eq!(creased(UvRule::CornersPlus1, &[(3, 1.5), (5, 1.25)]), 1.375);
        assert_eq!(creased(UvRule::CornersPlus1, &[(3, 1.5), (1, 3.0)]), 2.0);
        assert_eq!(creased(UvRule::CornersPlus1, &[(3, SHARP)]), SHARP);
    }

    #[test]
    fn the_cages_own_corners_follow_its_boundary_rule() {
        let mut desc = wheel(&[0; 4], UvRule::None);
        assert_eq!(sharpness_at(2, desc.clone()), [0.0; 4]);
        desc.rules.boundary = BoundaryRule::EdgeAndCorner;
        assert_eq!(sharpness_at(2, desc), [SHARP; 4]);
    }

    #[test]
    fn a_value_is_a_point_at_each_vertex_that_uses_it() {
        let mut desc = wheel(&[0; 4], UvRule::All);
        desc.uvs.as_mut().unwrap().indices.fill(3);
        let cut = cut(desc);
        assert_eq!(cut.points, [Vec3::new(3.0, 3.0, 0.0); 9]);
        assert_eq!(cut.rules.scheme, Scheme::Bilinear);
    }
}
