//! The frames that `render` and `export` make, one after another.

use anyhow::Result;
use vk_subdiv::ash::vk;
use vk_subdiv::vulkan::Frame;

use super::prototypes::{Prototype, build_prototypes};
use super::{Renderer, Settings};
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
    /// Builds tables for the first frame's camera.
    pub fn new(
        model: &'a Model,
        settings: &'a Settings,
        moments: &'a [Moment],
        views: &'a [View],
    ) -> Result<Self> {
        let prototypes = build_prototypes(model, settings, &views[0])?;
        Ok(Self { model, settings, moments, views, prototypes })
    }

    /// Poses and tessellates a frame, lets `draw` add to the commands, submits and waits. It does
    /// all that again if a shortfall could be mended. Frames must come in their order.
    pub fn submit<'gpu>(
        &mut self,
        renderer: &mut Renderer<'gpu>,
        number: usize,
        draw: impl Fn(&mut Renderer<'gpu>, vk::CommandBuffer) -> Result<()>,
    ) -> Result<()> {
        let Self { model, settings, moments, views, .. } = *self;
        if number == 0 {
            renderer.load(model, &self.prototypes)?;
        }
        let (gpu, mut samples) = (renderer.gpu, Vec::new());
        model.sample(moments[number], &mut samples);
        loop {
            gpu.try_submit(|commands, _| {
                let frame = Frame::new(commands, number as u64);
                // SAFETY: every earlier frame was waited for, and no render pass is open.
                unsafe {
                    renderer.pose(frame, &samples)?;
                    renderer.tessellate(frame, settings, &views[number])?;
                }
                draw(renderer, commands)
            })?;
            if !renderer.mend(model, &mut self.prototypes)? {
                return Ok(());
            }
        }
    }
}
