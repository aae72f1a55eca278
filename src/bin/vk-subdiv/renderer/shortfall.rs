//! What to do when surfaces come out coarser than was asked: make room, or say so.

use anyhow::Result;
use vk_subdiv::ash::vk;
use vk_subdiv::limits::MAX_SEGMENTS;
use vk_subdiv::vulkan::Frame;

use super::prototypes::MAX_DRAWN_TRIANGLES;
use super::{Prototype, Renderer, Settings, Shot};
use crate::console;
use crate::model::Model;

/// More full tiles than this would pass the limit on triangles.
const MAX_RETRIED_TILES: u64 = MAX_DRAWN_TRIANGLES / (2 * 64 * 64);

/// What the finished frames lacked.
#[derive(Default)]
pub(super) struct Shortfalls {
    /// The last frame that was tessellated.
    pub latest: u64,
    capped: bool,
    warned_of_cap: bool,
    warned_of_tiles: bool,
}

impl Renderer<'_> {
    /// Poses and tessellates one of the shot's moments, lets `draw` add to the commands, submits
    /// and waits. It does all that again if the tiles needed more room.
    pub fn submit_frame(
        &mut self,
        model: &Model,
        prototypes: &[Prototype],
        settings: &Settings,
        shot: Shot,
        number: usize,
        draw: impl Fn(&mut Self, vk::CommandBuffer) -> Result<()>,
    ) -> Result<()> {
        let (gpu, mut samples) = (self.gpu, Vec::new());
        model.sample(shot.moments[number], &mut samples);
        loop {
            gpu.try_submit(|commands, _| {
                let frame = Frame::new(commands, number as u64);
                // SAFETY: every earlier frame was waited for, and no render pass is open.
                unsafe {
                    self.pose(frame, &samples)?;
                    self.tessellate(frame, settings, shot.view)?;
                }
                draw(self, commands)
            })?;
            if !self.make_room(model, prototypes)? {
                return Ok(());
            }
        }
    }

    /// # Safety
    /// The frame has finished.
    pub(super) unsafe fn note_shortfalls(&mut self, index: u64) {
        for (batch, surface) in self.stage.batches.iter_mut().zip(&self.stage.surfaces) {
            // SAFETY: the caller's.
            let Some(shortfall) = (unsafe { surface.shortfall(index) }) else { continue };
            self.shortfalls.capped |= shortfall.capped;
            if shortfall.out_of_tiles {
                batch.tiles_wanted = batch.tiles_wanted.max(shortfall.tiles_wanted);
            }
        }
    }

    /// Waits for the frames so far. If they ran out of tiles, it loads the model again with room
    /// for them and returns true: they are then to be posed and drawn again. What more room cannot
    /// mend gets a warning, once.
    pub fn make_room(&mut self, model: &Model, prototypes: &[Prototype]) -> Result<bool> {
        self.gpu.wait_idle();
        let latest = self.shortfalls.latest;
        for index in latest.saturating_sub(self.frames_in_flight - 1)..=latest {
            // SAFETY: the GPU is idle.
            unsafe { self.note_shortfalls(index) };
        }
        let warn_once = |warned: &mut bool, what: String| {
            if !std::mem::replace(warned, true) {
                console::tell("warning", format_args!("coarser than was asked: {what}"));
            }
        };
        if self.shortfalls.capped {
            let what = format!("some patches are held to {MAX_SEGMENTS} segments a side");
            warn_once(&mut self.shortfalls.warned_of_cap, what);
        }
        let batches = &self.stage.batches;
        let wanted: u64 = batches.iter().map(|batch| u64::from(batch.tiles_wanted)).sum();
        if wanted > MAX_RETRIED_TILES {
            let what = format!(
                "{wanted} tiles are past the limit of {MAX_RETRIED_TILES}, so edges are held to 31 \
                 segments; choose a coarser rate"
            );
            warn_once(&mut self.shortfalls.warned_of_tiles, what);
        }
        let retry = (1..=MAX_RETRIED_TILES).contains(&wanted);
        if retry {
            // Twice as many, so that an animation does not come back here every frame.
            let room: Vec<_> = batches.iter().map(|it| it.tiles.max(2 * it.tiles_wanted)).collect();
            self.load_with_tiles(model, prototypes, &room)?;
        }
        Ok(retry)
    }
}
