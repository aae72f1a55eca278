//! The limit surface in double precision, by subdividing around each queried point until it lies
//! in a regular patch. It follows OpenSubdiv's rules and shares no code with the library's tables.

mod base;
mod net;
mod patch;
mod subdivide;

use base::Base;
use net::Net;
use patch::Patch;
use std::cell::OnceCell;
use vk_subdiv::glam::{DVec3, Vec3};
use vk_subdiv::{Cage, Rules, Scheme};

/// Faces shrink by at least a third a level, so one this deep is under 1e-8 of its ancestor.
const MAX_DEPTH: u32 = 48;

/// A point of the limit surface.
#[derive(Clone, Copy, Debug)]
pub struct LimitPoint {
    pub position: DVec3,
    /// `None` where the surface is degenerate, and exactly at a dart, a tip, an irregular crease
    /// vertex or an interior vertex of valence 2. On a crease it is the queried face's own.
    pub normal: Option<DVec3>,
}

/// Evaluates a cage's limit surface at Ptex coordinates.
pub struct Reference {
    cage: Cage,
    base: Base,
    ptex_faces: Vec<PtexFace>,
    roots: Vec<OnceCell<Node>>,
}

struct PtexFace {
    face: usize,
    /// The corner whose sub-face this is, if the face is split.
    corner: Option<usize>,
}

/// A face at some level, with the children that queries have needed.
enum Node {
    Regular(Patch),
    Irregular { net: Net, children: OnceCell<Vec<Node>> },
}

impl Reference {
    /// # Panics
    /// A Loop cage has a face that is not a triangle.
    pub fn new(cage: &Cage) -> Self {
        let scheme = cage.desc().rules.scheme;
        let mut ptex_faces = Vec::new();
        for (face, vertices) in cage.faces().enumerate() {
            if vertices.len() == net::regular_size(scheme) {
                ptex_faces.push(PtexFace { face, corner: None });
            } else {
                assert_ne!(scheme, Scheme::Loop, "face {face} is not a triangle");
                let corners = 0..vertices.len();
                ptex_faces.extend(corners.map(|corner| PtexFace { face, corner: Some(corner) }));
            }
        }
        let roots = cage.faces().map(|_| OnceCell::new()).collect();
        Self { cage: cage.clone(), base: Base::new(cage), ptex_faces, roots }
    }

    /// The same topology over other values: a pose, or a per-vertex attribute.
    pub fn with_points(&self, points: &[Vec3]) -> Self {
        assert_eq!(points.len(), self.cage.points().len());
        let mut desc = self.cage.desc().clone();
        desc.points = points.to_vec();
        Self::new(&Cage::new(desc).expect("the points are finite"))
    }

    /// The number of Ptex faces, those without a surface included.
    pub fn ptex_face_count(&self) -> usize {
        self.ptex_faces.len()
    }

    /// The cage face that holds a Ptex face.
    pub fn face_of(&self, ptex_face: usize) -> usize {
        self.ptex_faces[ptex_face].face
    }

    /// False for holes, and for faces that the boundary rule removes.
    pub fn has_surface(&self, face: usize) -> bool {
        self.base.has_surface[face]
    }

    /// The surface at (`u`, `v`), which is first clamped to the face.
    pub fn at(&self, ptex_face: usize, u: f64, v: f64) -> LimitPoint {
        let rules = self.cage.desc().rules;
        let PtexFace { face, corner } = self.ptex_faces[ptex_face];
        let mut node = self.roots[face].get_or_init(|| Node::new(self.base.around(face), rules));
        if let Some(corner) = corner {
            node = node.child(corner, rules);
        }
        let mut site = Site::clamped(u, v, rules.scheme);
        for depth in 0.. {
            let net = match node {
                Node::Regular(patch) => return patch.at(site.u, site.v),
                Node::Irregular { net, .. } => net,
            };
            // Each corner child has its corner at the origin, so a vertex ends up there.
            if site.u == 0.0
                && site.v == 0.0
                && let Some(point) = patch::vertex_limit(net, rules.scheme)
            {
                return point;
            }
            if depth == MAX_DEPTH {
                return LimitPoint { position: net.origin, normal: None };
            }
            node = node.child(site.descend(rules.scheme), rules);
        }
        unreachable!("the descent ends at MAX_DEPTH")
    }
}

impl Node {
    fn new(net: Net, rules: Rules) -> Self {
        match Patch::new(&net, rules.scheme) {
            Some(patch) => Self::Regular(patch),
            None => Self::Irregular { net, children: OnceCell::new() },
        }
    }

    fn child(&self, number: usize, rules: Rules) -> &Self {
        let Self::Irregular { net, children } = self else { unreachable!("patches are leaves") };
        let split = || {
            let fine = subdivide::subdivide(net, rules);
            let count = if rules.scheme == Scheme::Loop { 4 } else { net.faces[0].len() };
            (0..count)
                .map(|face| Self::new(fine.around(face, 0..fine.faces.len()), rules))
                .collect()
        };
        &children.get_or_init(split)[number]
    }
}

/// A place in a face: u runs along its first side and v backwards along its last.
struct Site {
    u: f64,
    v: f64,
}

impl Site {
    fn clamped(u: f64, v: f64, scheme: Scheme) -> Self {
        let u = u.clamp(0.0, 1.0);
        Self { u, v: v.clamp(0.0, if scheme == Scheme::Loop { 1.0 - u } else { 1.0 }) }
    }

    /// Moves into the child face that holds the site, and returns that child's number.
    fn descend(&mut self, scheme: Scheme) -> usize {
        let Self { u, v } = *self;
        let (child, u, v) = if scheme == Scheme::Loop {
            match (1.0 - u - v).max(0.0) {
                w if w >= 0.5 => (0, u, v),
                w if u >= 0.5 => (1, v, w),
                w if v >= 0.5 => (2, w, u),
                w => (3, 0.5 - w, 0.5 - u),
            }
        } else {
            match (u <= 0.5, v <= 0.5) {
                (true, true) => (0, u, v),
                (false, true) => (1, v, 1.0 - u),
                (false, false) => (2, 1.0 - u, 1.0 - v),
                (true, false) => (3, 1.0 - v, u),
            }
        };
        *self = Self { u: 2.0 * u, v: 2.0 * v };
        child
    }
}

#[cfg(test)]
mod tests {
    use super::super::shapes::{cage, cube, edges, grid, tetrahedron, with_crease, with_scheme};
    use super::*;
    use vk_subdiv::glam::dvec3;
    use vk_subdiv::{CageDesc, INFINITELY_SHARP};

    #[track_caller]
    fn assert_at(desc: CageDesc, [u, v]: [f64; 2], position: DVec3, normal: DVec3) {
        let point = Reference::new(&cage(desc)).at(0, u, v);
        assert!(point.position.abs_diff_eq(position, 1e-12), "{point:?}");
        assert!(point.normal.unwrap().abs_diff_eq(normal.normalize(), 1e-12), "{point:?}");
    }

    #[test]
    fn smooth_solids_shrink_by_their_known_ratios() {
        assert_at(cube(), [0.0, 0.0], dvec3(-0.5, -0.5, 0.5), dvec3(-1.0, -1.0, 1.0));
        assert_at(cube(), [0.5, 0.5], DVec3::Z * 68.0 / 81.0, DVec3::Z);
        assert_at(with_scheme(tetrahedron(), Scheme::Loop), [0.0; 2], DVec3::ONE / 5.0, DVec3::ONE);
    }

    #[test]
    fn flat_faces_keep_their_parameters() {
        let sharpen = |desc, edge: &[u32; 2]| with_crease(desc, edge, INFINITELY_SHARP);
        let sharp = edges(&cube()).iter().fold(cube(), sharpen);
        assert_at(sharp, [0.9, 0.3], dvec3(0.8, -0.4, 1.0), DVec3::Z);
        assert_at(grid(2, 2), [1.0, 0.0], DVec3::X, DVec3::Z);
    }
}
