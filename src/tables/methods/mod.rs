//! One module per way to draw a face. Each has a twin in `glsl/kinds`.

mod acc;
mod bspline;
mod descriptor;
mod gregory;
mod loop_patch;
mod per_face;
mod perturbation;
mod pm;
mod quadtree;
mod tangents;

pub(crate) use descriptor::{Approach, MakeCorners};
pub(crate) use per_face::patches;
pub(crate) use pm::prepare_scalars;
pub(crate) use quadtree::{Forest, Tree};
