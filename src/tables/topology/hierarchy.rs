//! Feature-adaptive refinement (Nießner, Loop, Meyer and DeRose 2012): level after level, only
//! irregular faces are split.

use super::cap_error::cap_error;
use super::refine::{active_vertices, refine};
use super::{Level, Role};
use crate::limits::MAX_REFINED_FACES;
use crate::tables::TableError;
use crate::tables::stencils::Stencils;
use crate::{CageDesc, Scheme};
use glam::Vec4;

/// For a method that cannot hold fractional sharpness: one sharp step already takes a crease
/// half the way to an infinitely sharp one.
const ROUNDS_TO_SHARP: f32 = 1.0;

/// When refinement stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Depth {
    /// The last level. Faces that no patch fits are refined once even if this is 0.
    pub deepest: u32,
    /// Features whose rest pose strays less than this from flat triangles need no more.
    pub tolerance: Option<f32>,
    /// For trees: each face stops by itself, and one beside straight creases at once.
    pub per_face: bool,
    /// Sharpness left at the last level becomes 0 or infinite.
    pub rounds_sharpness: bool,
    /// The most sides that a patch of the method can have.
    pub widest_patch: Option<usize>,
}

pub(crate) struct Hierarchy {
    pub levels: Vec<Level>,
    pub stencils: Stencils,
    /// Sides of the scheme's regular face.
    pub sides: usize,
    /// An upper bound on vertex identities.
    pub identities: u32,
    /// Semi-sharp edges and vertices rounded at the last level.
    pub rounded: usize,
    /// The rest pose of the cage's points and of as many refined ones as were asked for.
    rest: Vec<Vec4>,
}

impl Hierarchy {
    pub fn new(desc: &CageDesc, base: Level, depth: Depth) -> Result<Self, TableError> {
        let mut hierarchy = Self {
            levels: Vec::new(),
            stencils: Stencils::new(desc.points.len()),
            sides: if desc.rules.scheme == Scheme::Loop { 3 } else { 4 },
            identities: 0,
            rounded: 0,
            rest: desc.points.iter().map(|point| point.extend(0.0)).collect(),
        };
        let mut level = base;
        let mut refined_faces = 0;
        loop {
            hierarchy.identities += level.vertices.len() as u32;
            if !hierarchy.assign_roles(&mut level, depth) {
                hierarchy.levels.push(level);
                return Ok(hierarchy);
            }
            let active = active_vertices(&level);
            refined_faces += level.corners.iter().filter(|c| active[c.vertex as usize]).count();
            if refined_faces > MAX_REFINED_FACES {
                return Err(TableError::TooRefined { level: hierarchy.levels.len() as u32 + 1 });
            }
            let stencils = &mut hierarchy.stencils;
            let child = refine(&mut level, &active, desc.rules, hierarchy.identities, stencils);
            hierarchy.levels.push(std::mem::replace(&mut level, child));
        }
    }

    /// Makes [`rest`](Self::rest) cover every point so far.
    pub fn refine_rest_pose(&mut self) {
        self.stencils.apply(&mut self.rest);
    }

    pub fn rest(&self) -> &[Vec4] {
        &self.rest
    }

    /// Decides each drawn face's role; returns whether any is to be refined.
    fn assign_roles(&mut self, level: &mut Level, depth: Depth) -> bool {
        let fits =
            |sides: usize| depth.widest_patch.map_or(sides == self.sides, |most| sides <= most);
        let misfits: Vec<_> =
            (0..level.faces.len() as u32).filter(|&f| !fits(level.face_corners(f).len())).collect();
        let last = self.levels.len() as u32 >= depth.deepest;
        if last && misfits.is_empty() && depth.rounds_sharpness {
            self.rounded = level.round_sharpness(ROUNDS_TO_SHARP);
        }
        if !last && depth.tolerance.is_some() {
            self.refine_rest_pose();
        }
        let mut states = self.vertex_states(level, depth.tolerance, last);
        for corner in misfits.into_iter().flat_map(|face| level.face_corners(face)) {
            states[level.corner(corner).vertex as usize] = State::Coarse;
        }

        let mut any = false;
        let mut straight =
            vec![None; if depth.per_face && self.sides == 4 { states.len() } else { 0 }];
        for face in 0..level.faces.len() {
            if level.faces[face].role == Role::Support {
                continue;
            }
            let mut vertices =
                level.face_corners(face as u32).map(|corner| level.corner(corner).vertex);
            let worst = vertices.clone().map(|vertex| states[vertex as usize]).max();
            let mut is_straight = |vertex: u32| {
                let known = straight.get_mut(vertex as usize);
                states[vertex as usize] == State::Regular
                    || known.is_some_and(|known| {
                        *known.get_or_insert_with(|| level.is_on_straight_creases(vertex))
                    })
            };
            let role = match worst {
                Some(State::Regular) => Role::Regular,
                _ if vertices.all(&mut is_straight) => Role::Creased,
                Some(State::Fine) => Role::Cap,
                _ => Role::Refined,
            };
            level.faces[face].role = role;
            any |= role == Role::Refined;
        }
        if any && !depth.per_face {
            let caps = level.faces.iter_mut().filter(|face| face.role == Role::Cap);
            caps.for_each(|face| face.role = Role::Refined);
        }
        any
    }

    fn vertex_states(&self, level: &Level, tolerance: Option<f32>, last: bool) -> Vec<State> {
        let mut states = vec![State::Undrawn; level.vertices.len()];
        let mut sharp = Vec::new();
        for corner in &level.corners {
            let state = &mut states[corner.vertex as usize];
            if *state != State::Undrawn || level.faces[corner.face as usize].role == Role::Support {
                continue;
            }
            let small = |limit| cap_error(level, &self.rest, corner.vertex, self.sides) <= limit;
            *state = if level.is_regular(corner.vertex, self.sides, &mut sharp) {
                State::Regular
            } else if last || tolerance.is_some_and(small) {
                State::Fine
            } else {
                State::Coarse
            };
        }
        states
    }
}

/// What a vertex asks of its faces, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Undrawn,
    Regular,
    /// Irregular, but an end cap will do.
    Fine,
    Coarse,
}
