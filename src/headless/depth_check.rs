//! Finds the picture that stayed empty because its depth test and its cleared depth disagree.

use std::cell::Cell;

use ash::vk;

use super::GpuError;
use crate::vulkan::take_forward_depth_note;

/// The curve of sRGB is within this of a plain power of 2.2, rounding to eight bits included.
const NEAR: f32 = 0.04;
const GAMMA: f32 = 2.2;

#[derive(Debug)]
pub(super) struct DepthCheck {
    gamma: f32,
    /// The colour of the last pass, while that pass is suspect.
    suspect: Cell<Option<[f32; 4]>>,
    /// A suspect pass has drawn something, so the host clears the depth itself.
    acquitted: Cell<bool>,
}

impl DepthCheck {
    pub fn new(format: vk::Format) -> Self {
        let gamma = if format == vk::Format::R8G8B8A8_SRGB { GAMMA } else { 1.0 };
        Self { gamma, suspect: Cell::default(), acquitted: Cell::default() }
    }

    pub fn begin(&self, clear: [f32; 4], depth: f32) {
        take_forward_depth_note();
        self.suspect.set((depth == 0.0).then_some(clear));
    }

    pub fn end(&self) {
        if !take_forward_depth_note() {
            self.suspect.set(None);
        }
    }

    /// `texels` are those of the last pass.
    pub fn judge(&self, texels: &[[u8; 4]]) -> Result<(), GpuError> {
        let Some(clear) = self.suspect.get().filter(|_| !self.acquitted.get()) else {
            return Ok(());
        };
        let is_cleared = |channel: usize| {
            let stored = clear[channel].clamp(0.0, 1.0).powf(1.0 / self.gamma);
            (f32::from(texels[0][channel]) / 255.0 - stored).abs() < NEAR
        };
        if (0..3).all(is_cleared) && texels.iter().all(|texel| *texel == texels[0]) {
            return Err(GpuError::ReversedDepth);
        }
        self.acquitted.set(true);
        Ok(())
    }
}
