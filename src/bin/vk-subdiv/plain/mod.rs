//! Ordinary, untessellated geometry: the benchmark's baseline and the viewer's lines.

mod buffer;
mod pipeline;

pub use buffer::GeometryBuffer;
pub use pipeline::{PlainDesc, PlainPipeline};
