//! Adjacency, and its refinement around features. Shared by every scheme and method.

mod base;
mod cap_error;
mod cell;
mod hierarchy;
mod level;
mod point_rules;
mod refine;
mod sharpness;
mod triangulate;

pub(crate) use base::{Defects, base_level};
pub(crate) use cell::{Cell, ptex_face_count, regular_sides};
pub(crate) use hierarchy::{Depth, Enough, Hierarchy};
pub(crate) use level::{Level, NONE, Role};
pub(crate) use point_rules::{loop_eigenvalue, loop_weight, quad_eigenvalue};
pub(crate) use sharpness::{
    CAP_SHARP_ABOVE, VertexRule, decayed, is_infinite, is_semi_sharp, transition_weight,
};
pub(crate) use triangulate::triangulate;
