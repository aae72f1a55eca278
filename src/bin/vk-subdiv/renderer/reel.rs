//! The frames that `render` and `export` make, one after another.

use anyhow::Result;
use vk_subdiv::ash::vk;

use super::prototypes::{Prototype, build_prototypes, build_quietly};
use super::{Renderer, Settings, Shot};
use crate::camera::View;
use crate::model::{Model, Moment};

pub struct Reel<'a> {
    model: &'a Model,
    settings: &'a Settings,
    moments: &'a [Moment],
    /// One for each moment.
    views: &'a [View],
    prototypes: Vec<Prototype>,
}

impl<'a> Reel<'a> {
    /// Builds the tables that the first frame needs. Under a still camera they serve all.
    pub fn new(
        model: &'a Model,
        settings: &'a Settings,
        moments: &'a [Moment],
        views: &'a [View],
    ) -> Result<Self> {
        let mut reel = Self { model, settings, moments, views, prototypes: Vec::new() };
        reel.prototypes = build_prototypes(model, settings, reel.shot_from(0))?;
        Ok(reel)
    }

    /// The frames from `first` on for which the camera stands still.
    fn shot_from(&self, first: usize) -> Shot<'a> {
        let view = &self.views[first];
        let count = self.views[first..].iter().take_while(|&later| later == view).count();
        Shot { view, moments: &self.moments[first..][..count] }
    }

    /// Submits a frame, as [`Renderer::submit_frame`] does. Frames must come in their order.
    pub fn submit<'gpu>(
        &mut self,
        renderer: &mut Renderer<'gpu>,
        number: usize,
        draw: impl Fn(&mut Renderer<'gpu>, vk::CommandBuffer) -> Result<()>,
    ) -> Result<()> {
        let Self { model, settings, moments, views, .. } = *self;
        let has_moved = number > 0 && views[number] != views[number - 1];
        if has_moved {
            self.prototypes =
                build_quietly(model, settings, self.shot_from(number), &mut Vec::new())?;
        }
        if has_moved || number == 0 {
            renderer.load(model, &self.prototypes)?;
        }
        let shot = Shot { view: &views[number], moments };
        renderer.submit_frame(model, &self.prototypes, settings, shot, number, draw)
    }
}
