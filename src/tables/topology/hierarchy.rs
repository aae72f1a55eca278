//! Feature-adaptive refinement (Nießner, Loop, Meyer and DeRose 2012): level after level, only
//! irregular faces are split.

use super::cap_error::{CapError, Spokes};
use super::refine::{active_vertices, refine};
use super::{Level, Role, regular_sides};
use crate::CageDesc;
use crate::contract::CAP_SHARE;
use crate::limits::MAX_REFINED_FACES;
use crate::tables::TableError;
use crate::tables::stencils::Stencils;
use glam::Vec4;

/// For a method that cannot hold fractional sharpness: one sharp step already takes a crease
/// half the way to an infinitely sharp one.
const ROUNDS_TO_SHARP: f32 = 1.0;

/// When an end cap will do at an irregular vertex, before the last level.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Enough {
    Never,
    /// For an error bound of this share of a cage edge's length, in any pose.
    Share(f32),
    /// For an error bound of this distance, however the cage bends at its rest pose's size.
    Distance(f32),
    /// Within this distance of values that no pose changes.
    Static(f32),
}

/// When refinement stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Depth {
    /// The last level. Faces that no patch fits are refined once even if this is 0.
    pub deepest: u32,
    pub enough: Enough,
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
            sides: regular_sides(desc.rules.scheme),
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
        if !last && matches!(depth.enough, Enough::Distance(_) | Enough::Static(_)) {
            self.refine_rest_pose();
        }
        let mut states = self.vertex_states(level, depth.enough, last);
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

    /// Also fills in the level's `cap_errors`.
    fn vertex_states(&self, level: &mut Level, enough: Enough, last: bool) -> Vec<State> {
        let mut states = vec![State::Undrawn; level.vertices.len()];
        let mut cap_errors = vec![0.0; states.len()];
        let (mut sharp, depth) = (Vec::new(), self.levels.len() as i32);
        for corner in &level.corners {
            let state = &mut states[corner.vertex as usize];
            if *state != State::Undrawn || level.faces[corner.face as usize].role == Role::Support {
                continue;
            }
            if level.is_regular(corner.vertex, self.sides, &mut sharp) {
                *state = State::Regular;
                continue;
            }
            let cap = CapError::new(level, corner.vertex, self.sides);
            let share = cap.in_any_pose(depth);
            cap_errors[corner.vertex as usize] = share;
            let spokes = || Spokes::new(level, &self.rest, corner.vertex, self.sides);
            let fine = match enough {
                _ if last => true,
                Enough::Never => false,
                Enough::Share(most) => share * cap.shrinkage.powi(depth) <= CAP_SHARE * most,
                Enough::Distance(most) => share * spokes().reach <= CAP_SHARE * most,
                Enough::Static(most) => cap.at_rest(&spokes()) <= most,
            };
            *state = if fine { State::Fine } else { State::Coarse };
        }
        level.cap_errors = cap_errors;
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
