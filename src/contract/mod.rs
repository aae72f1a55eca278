//! Everything that Rust and GLSL must agree on, declared once.
//!
//! `scripts/generate-contract` writes these declarations to `glsl/contract.glsl`, and a test fails
//! while that file is stale. Shaders use its names, never a shift, a mask or an offset of their own.

#[macro_use]
mod declare;

mod corners;
#[cfg(test)]
mod generate;
mod kind;
mod pipeline;
mod state;
mod tables;

pub(crate) use corners::*;
pub(crate) use declare::{Corner, Overflow, Word};
pub(crate) use kind::{Domain, Kind};
pub(crate) use pipeline::*;
pub(crate) use state::*;
pub(crate) use tables::*;
