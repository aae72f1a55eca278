//! The flags that several commands share. Doc comments here are the help text.

mod camera;
mod device;
mod model;
pub mod values;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, value_parser};
use vk_subdiv::limits::MAX_ISOLATION;
use vk_subdiv::vulkan::{Rate, Shading, Spacing};
use vk_subdiv::{Method, Scheme};

use crate::camera::View;
use crate::model::{Model, Moment};
use crate::renderer::{Cull, Settings, Subdivision};
use crate::sequence::{MAX_FRAMES, Sequence};
use camera::CameraArgs;
pub use device::DeviceArgs;
pub use model::{MapArgs, ModelArgs};
use values::named;

/// What every command takes.
#[derive(Args)]
pub struct CommonArgs {
    #[command(flatten)]
    pub model: ModelArgs,
    #[command(flatten)]
    pub surface: SurfaceArgs,
    #[command(flatten)]
    pub camera: CameraArgs,
}

impl CommonArgs {
    /// Reads the model and prints its warnings. A wrong camera is refused before that work.
    pub fn load(&self) -> Result<Model> {
        self.camera.check()?;
        self.model.load(self.surface.scheme)
    }

    /// The view at each of these moments. They are all the same unless a file's camera moves.
    pub fn views(&self, model: &Model, moments: &[Moment]) -> Result<Vec<View>> {
        self.camera.views(model, self.surface.settings(Settings::default()).subdivision, moments)
    }

    /// One view for all these moments, with a file's camera where it is at `start`.
    pub fn view(&self, model: &Model, start: Moment, moments: &[Moment]) -> Result<View> {
        let moments = if self.camera.is_from_file() { &[start] } else { moments };
        Ok(self.views(model, moments)?[0])
    }
}

/// What every command that draws takes.
#[derive(Args)]
pub struct PictureArgs {
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub look: LookArgs,
    #[command(flatten)]
    maps: MapArgs,
    #[command(flatten)]
    pub device: DeviceArgs,
}

impl PictureArgs {
    /// The model, with the maps that the flags give it.
    pub fn load(&self) -> Result<Model> {
        let mut model = self.common.load()?;
        self.maps.apply(&mut model)?;
        Ok(model)
    }

    /// `defaults` with these flags applied.
    pub fn settings(&self, defaults: Settings) -> Settings {
        self.look.settings(self.common.surface.settings(defaults))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Surface")]
pub struct SurfaceArgs {
    /// How patches are made [default: quadtree]
    #[arg(long, value_parser = named::<Method>())]
    method: Option<Method>,
    /// The subdivision scheme [default: the file's, else catmark; loop for glTF]
    #[arg(long, value_parser = named::<Scheme>())]
    scheme: Option<Scheme>,
    /// The deepest refinement, 0 to 10 [default: what the sharpness and the rate need]
    #[arg(long, value_name = "L", value_parser = value_parser!(u32).range(..=i64::from(MAX_ISOLATION)))]
    isolation: Option<u32>,
    /// How far the phong method bulges, 0 to 1 [default: 0.75]
    #[arg(long, value_name = "A", value_parser = values::share)]
    phong_shape: Option<f32>,
    /// N segments for each cage edge [default for export: 8]
    #[arg(long, value_name = "N", group = "rate", value_parser = values::tess)]
    tess: Option<Rate>,
    /// Segments of about P pixels
    #[arg(long, value_name = "P", group = "rate", value_parser = values::edge_pixels)]
    edge_pixels: Option<Rate>,
    /// Triangles at most E pixels from the surface [default: 0.5]
    #[arg(long, value_name = "E", group = "rate", value_parser = values::error_pixels)]
    error_pixels: Option<Rate>,
    /// How the tessellator divides an edge; the fractional kinds do not pop
    #[arg(long, default_value = "equal", value_parser = named::<Spacing>())]
    spacing: Spacing,
}

impl SurfaceArgs {
    /// `defaults` with these flags applied.
    pub fn settings(&self, defaults: Settings) -> Settings {
        let Self { method, scheme, isolation, phong_shape, spacing, .. } = *self;
        let rate = self.tess.or(self.edge_pixels).or(self.error_pixels).unwrap_or(defaults.rate);
        Settings {
            subdivision: Subdivision { method, scheme, isolation, phong_shape },
            rate,
            spacing,
            ..defaults
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Look")]
pub struct LookArgs {
    /// What the colours show [default: lit; headlight for bench]
    #[arg(long, value_parser = named::<Shading>())]
    shading: Option<Shading>,
    /// Draw the triangles' edges over the surface
    #[arg(long)]
    wireframe: bool,
    /// Skip patches outside the view, or also patches and triangles that face away
    /// [default: frustum; back for bench]
    #[arg(long, value_parser = named::<Cull>())]
    cull: Option<Cull>,
    /// Samples a pixel [default: 4; 1 for bench]
    #[arg(long, value_name = "N", value_parser = values::samples)]
    pub samples: Option<u32>,
    /// The colour behind the model
    #[arg(long, value_name = "RRGGBB", default_value = "30343c", value_parser = values::color)]
    pub background: [f32; 4],
}

impl LookArgs {
    /// `defaults` with these flags applied.
    fn settings(&self, defaults: Settings) -> Settings {
        Settings {
            shading: self.shading.unwrap_or(defaults.shading),
            cull: self.cull.unwrap_or(defaults.cull),
            wireframe: self.wireframe,
            ..defaults
        }
    }
}

#[derive(Args)]
pub struct OutputArgs {
    /// The file to write. With # in its name, as in frame_####, one file for each frame
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How many numbered frames to write, from --time on [default: to the clip's end]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_FRAMES)))]
    frames: Option<u32>,
    /// Numbered frames a second
    #[arg(long, value_name = "N", default_value = "24", value_parser = values::fps)]
    fps: f32,
}

impl OutputArgs {
    pub fn sequence(&self) -> Result<Sequence<'_>> {
        let sequence = Sequence { path: &self.output, frames: self.frames, fps: self.fps };
        sequence.check()?;
        Ok(sequence)
    }
}
