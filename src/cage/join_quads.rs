//! Gives a triangulated cage its quads back.
//!
//! Exporters write a quad's halves one after the other, unless an optimiser has shuffled them. So
//! triangles are paired once by order and once by shape, and the more regular result is kept.

use super::{Cage, CageDesc, FaceVarying};
use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;
use std::f64::consts::{FRAC_PI_2, PI};

/// What a perfect rectangle is worth, against flaws in radians. A worse pair is not joined by shape.
const SQUARE_WORTH: f64 = 2.0 * PI;
/// How much a fold counts against a pair, next to the same error in a corner's angle.
const FOLD_COST: f64 = 2.0;
/// The flaw of a diagonal across which the normals differ.
const HARD_EDGE_COST: f64 = FRAC_PI_2;
/// How many pairs may be rearranged to find one triangle a partner.
const SEARCH_DEPTH: usize = 10;
/// Sweeps over the single triangles. Later ones find next to nothing.
const SWEEPS: usize = 3;

/// One side of a face.
#[derive(Clone, Copy, PartialEq)]
struct Side {
    face: u32,
    side: u32,
}

/// A way to join a triangle to a neighbour.
#[derive(Clone, Copy)]
struct Join {
    /// The triangle's own side that becomes the diagonal.
    side: u32,
    other: Side,
    worth: f32,
}

/// For each face, the join that it is part of.
type Pairing = Vec<Option<Join>>;

struct Candidates {
    /// For each face, the join across each side.
    joins: Vec<[Option<Join>; 3]>,
    on_boundary: Vec<bool>,
}

impl Cage {
    /// The cage with pairs of triangles joined into quads, for Catmull-Clark on a mesh that was
    /// triangulated for export.
    ///
    /// Nothing is joined across a UV seam, a crease, a non-manifold edge, or the border of a subset,
    /// and holes stay as they are. Points and rules are unchanged, so a [`Rig`](crate::Rig) still
    /// applies.
    #[must_use]
    pub fn join_triangle_pairs(&self) -> Cage {
        let candidates = Candidates::new(self);
        let (by_order, by_shape) = (candidates.pair_by_order(), candidates.pair_by_shape());
        let flaws = |pairing: &Pairing| {
            let worth: f64 = pairing.iter().flatten().map(|join| f64::from(join.worth)).sum();
            (candidates.irregularities(self, pairing), -worth)
        };
        self.joined(if flaws(&by_order) <= flaws(&by_shape) { &by_order } else { &by_shape })
    }

    /// The place in `face_vertices` of the corner that is `steps` on from the start of a side.
    fn corner_after(&self, Side { face, side }: Side, steps: u32) -> usize {
        let face = face as usize;
        (self.face_starts[face] + (side + steps) % self.desc.face_sizes[face]) as usize
    }

    fn joined(&self, pairing: &Pairing) -> Cage {
        let (mut kept, mut corners, mut face_starts) = (Vec::new(), Vec::new(), vec![0]);
        for (face, join) in (0..).zip(pairing) {
            if join.is_some_and(|join| join.other.face < face) {
                continue;
            }
            for side in 0..self.desc.face_sizes[face as usize] {
                corners.push(self.corner_after(Side { face, side }, 0));
                let diagonal = join.filter(|join| join.side == side);
                corners.extend(diagonal.map(|join| self.corner_after(join.other, 2)));
            }
            kept.push(face);
            face_starts.push(corners.len() as u32);
        }
        let pick = |indices: &[u32]| corners.iter().map(|&corner| indices[corner]).collect();
        let mut desc: CageDesc = self.desc.clone();
        desc.face_sizes = face_starts.windows(2).map(|span| span[1] - span[0]).collect();
        desc.face_vertices = pick(&desc.face_vertices);
        let uvs = desc.uvs.iter_mut().map(|uvs| &mut uvs.indices);
        for indices in uvs.chain(desc.normals.iter_mut().map(|normals| &mut normals.indices)) {
            *indices = pick(indices);
        }
        if !desc.subsets.is_empty() {
            desc.subsets = kept.iter().map(|&face| desc.subsets[face as usize]).collect();
        }
        for hole in &mut desc.holes {
            *hole = kept.partition_point(|face| face < hole) as u32;
        }
        // Only untagged edges are gone, so the cage's checks still hold.
        Cage { desc, face_starts }
    }
}

impl Candidates {
    fn new(cage: &Cage) -> Self {
        let desc = cage.desc();
        let vertex = |side, steps| desc.face_vertices[cage.corner_after(side, steps)];
        let sides = || {
            let faces = (0..).zip(&desc.face_sizes);
            faces.flat_map(|(face, &size)| (0..size).map(move |side| Side { face, side }))
        };
        // `None` marks a directed edge that must stay: several faces have it, or it is tagged.
        let mut edges = FxHashMap::default();
        for side in sides() {
            let ends = [vertex(side, 0), vertex(side, 1)];
            edges.entry(ends).and_modify(|held| *held = None).or_insert(Some(side));
        }
        let mut on_boundary = vec![false; desc.points.len()];
        for &[from, to] in edges.keys() {
            on_boundary[from as usize] |= !edges.contains_key(&[to, from]);
        }
        let creases = desc.creases.iter().map(|crease| crease.vertices);
        let scalars = desc.crease_scalars.iter().map(|scalar| [scalar.from, scalar.to]);
        edges.extend(creases.chain(scalars).map(|ends| (ends, None)));

        let mut free: Vec<_> = desc.face_sizes.iter().map(|&size| size == 3).collect();
        desc.holes.iter().for_each(|&hole| free[hole as usize] = false);
        let mut joins = vec![[None; 3]; cage.face_count()];
        for own in sides().filter(|side| free[side.face as usize]) {
            let [from, to] = [vertex(own, 0), vertex(own, 1)];
            if let (Some(_), Some(&Some(other))) = (edges[&[from, to]], edges.get(&[to, from]))
                && own.face < other.face
                && free[other.face as usize]
                && let Some(worth) = worth(cage, own, other)
            {
                for (own, other) in [(own, other), (other, own)] {
                    let join = Join { side: own.side, other, worth };
                    joins[own.face as usize][own.side as usize] = Some(join);
                }
            }
        }
        Self { joins, on_boundary }
    }

    fn of(&self, face: usize) -> impl Iterator<Item = Join> {
        self.joins[face].into_iter().flatten()
    }

    /// Makes a join, leaving the former partners of its triangles single.
    fn pair(&self, pairing: &mut Pairing, face: usize, join: Join) {
        let other = join.other.face as usize;
        for end in [face, other] {
            if let Some(old) = pairing[end].take() {
                pairing[old.other.face as usize] = None;
            }
        }
        pairing[face] = Some(join);
        pairing[other] = self.joins[other][join.other.side as usize];
    }

    /// The most pairs of consecutive triangles, and among those the best shaped.
    fn pair_by_order(&self) -> Pairing {
        let backwards =
            |face: usize| self.of(face).find(|join| join.other.face as usize + 1 == face);
        // The best count and worth among the first n faces.
        let mut best = vec![(0, 0.0); self.joins.len() + 1];
        for face in 0..self.joins.len() {
            let paired = backwards(face)
                .map(|join| (best[face - 1].0 + 1, best[face - 1].1 + f64::from(join.worth)));
            best[face + 1] = paired.filter(|&paired| paired > best[face]).unwrap_or(best[face]);
        }
        let mut pairing = vec![None; self.joins.len()];
        for face in (0..self.joins.len()).rev() {
            if let Some(join) = backwards(face)
                && pairing[face].is_none()
                && best[face + 1] != best[face]
            {
                self.pair(&mut pairing, face, join);
            }
        }
        pairing
    }

    /// The best shaped pairs first; then chains of pairs are shifted to take in single triangles.
    fn pair_by_shape(&self) -> Pairing {
        let mut ranked: Vec<_> = (0..self.joins.len())
            .flat_map(|face| self.of(face).map(move |join| (face, join)))
            .filter(|&(face, join)| face < join.other.face as usize && join.worth > 0.0)
            .collect();
        ranked.sort_by(|a, b| b.1.worth.total_cmp(&a.1.worth));
        let mut pairing: Pairing = vec![None; self.joins.len()];
        for (face, join) in ranked {
            if pairing[face].is_none() && pairing[join.other.face as usize].is_none() {
                self.pair(&mut pairing, face, join);
            }
        }
        for face in (0..SWEEPS).flat_map(|_| 0..self.joins.len()) {
            if pairing[face].is_none() {
                let mut best = Chain::default();
                self.search(&pairing, face, &mut Chain::default(), &mut best);
                best.links.into_iter().for_each(|(face, join)| self.pair(&mut pairing, face, join));
            }
        }
        pairing
    }

    /// Tries each partner for `face`, which `chain` has left single, and keeps the best outcome.
    fn search(&self, pairing: &Pairing, face: usize, chain: &mut Chain, best: &mut Chain) {
        let before = chain.gain;
        for join in self.of(face).filter(|join| join.worth > 0.0) {
            let other = join.other.face;
            if chain.links.iter().any(|link| link.0 == other as usize || link.1.other.face == other)
            {
                continue;
            }
            let broken = pairing[other as usize];
            chain.links.push((face, join));
            chain.gain = before + join.worth - broken.map_or(0.0, |old| old.worth);
            if chain.gain > best.gain {
                best.clone_from(chain);
            }
            if let Some(old) = broken.filter(|_| chain.links.len() < SEARCH_DEPTH) {
                self.search(pairing, old.other.face as usize, chain, best);
            }
            chain.links.pop();
        }
    }

    /// The faces left single, plus the inner vertices left with other than four faces.
    fn irregularities(&self, cage: &Cage, pairing: &Pairing) -> usize {
        let vertices = &cage.desc.face_vertices;
        let mut valences = vec![0; self.on_boundary.len()];
        vertices.iter().for_each(|&vertex| valences[vertex as usize] += 1);
        for join in pairing.iter().flatten() {
            valences[vertices[cage.corner_after(join.other, 0)] as usize] -= 1;
        }
        let odd = valences.iter().zip(&self.on_boundary).filter(|&(&n, &edge)| n != 4 && !edge);
        odd.count() + pairing.iter().filter(|join| join.is_none()).count()
    }
}

/// New joins, each of which takes a triangle from the pair that the next one mends.
#[derive(Clone, Default)]
struct Chain {
    links: Vec<(usize, Join)>,
    gain: f32,
}

/// How good a quad two triangles make without their common side, if they may make one.
fn worth(cage: &Cage, own: Side, other: Side) -> Option<f32> {
    fn has_seam<T>(channel: &Option<FaceVarying<T>>, ends: [[usize; 2]; 2]) -> bool {
        channel
            .as_ref()
            .is_some_and(|all| ends.iter().any(|&[a, b]| all.indices[a] != all.indices[b]))
    }
    let desc = cage.desc();
    let corner = |side, steps| cage.corner_after(side, steps);
    let ends = [[corner(own, 0), corner(other, 1)], [corner(own, 1), corner(other, 0)]];
    let quad = [corner(own, 0), corner(other, 2), corner(own, 1), corner(own, 2)];
    let quad = quad.map(|corner| desc.face_vertices[corner]);
    if has_seam(&desc.uvs, ends)
        || desc.subsets.get(own.face as usize) != desc.subsets.get(other.face as usize)
        || (1..4).any(|at| quad[..at].contains(&quad[at]))
    {
        return None;
    }
    // Double precision keeps the products finite for any valid cage.
    let [a, b, c, d] = quad.map(|vertex| Vec3::as_dvec3(desc.points[vertex as usize]));
    let angle = |u: DVec3, v: DVec3| u.cross(v).length().atan2(u.dot(v));
    let at = |tip: DVec3, p: DVec3, q: DVec3| angle(p - tip, q - tip);
    let corners = [at(a, b, c) + at(a, c, d), at(b, a, c), at(c, b, a) + at(c, a, d), at(d, a, c)];
    let skew: f64 = corners.iter().map(|corner| (corner - FRAC_PI_2).abs()).sum();
    let fold = angle((b - a).cross(c - a), (c - a).cross(d - a));
    let hard = if has_seam(&desc.normals, ends) { HARD_EDGE_COST } else { 0.0 };
    Some((SQUARE_WORTH - skew - FOLD_COST * fold - hard) as f32)
}
