//! A sampler for each way that a map may wrap.

use super::super::Result;
use super::super::device::Device;
use crate::{Sampling, Wrap};
use ash::vk::{self, SamplerAddressMode as Mode};

/// In the order of [`Wrap`].
const MODES: [Mode; 4] =
    [Mode::REPEAT, Mode::MIRRORED_REPEAT, Mode::CLAMP_TO_EDGE, Mode::CLAMP_TO_BORDER];

/// The wrap modes in force. The shaders tell what lies beyond a set of UDIM tiles.
pub(super) fn wraps(sampling: &Sampling) -> [Wrap; 2] {
    if sampling.udim.is_some() { [Wrap::Clamp; 2] } else { sampling.wrap }
}

/// Trilinear samplers, by the modes along u and along v. Textures share them, since a device may
/// have as few as 4000.
#[derive(Default)]
pub(in crate::vulkan) struct Samplers([[vk::Sampler; MODES.len()]; MODES.len()]);

impl Samplers {
    pub fn create(&mut self, device: &Device, anisotropy: f32) -> Result<()> {
        for (row, along_u) in self.0.iter_mut().zip(MODES) {
            for (sampler, along_v) in row.iter_mut().zip(MODES) {
                let info = vk::SamplerCreateInfo::default()
                    .mag_filter(vk::Filter::LINEAR)
                    .min_filter(vk::Filter::LINEAR)
                    .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
                    .address_mode_u(along_u)
                    .address_mode_v(along_v)
                    .border_color(vk::BorderColor::FLOAT_TRANSPARENT_BLACK)
                    .anisotropy_enable(anisotropy > 1.0)
                    .max_anisotropy(anisotropy.min(device.limits.max_sampler_anisotropy))
                    .max_lod(vk::LOD_CLAMP_NONE);
                // SAFETY: the host enabled anisotropy if it asked for it.
                *sampler = unsafe { device.create_sampler(&info, None)? };
                device.name(*sampler, "sampler");
            }
        }
        Ok(())
    }

    pub(super) fn get(&self, [along_u, along_v]: [Wrap; 2]) -> vk::Sampler {
        self.0[along_u as usize][along_v as usize]
    }

    /// # Safety
    /// The GPU has finished with the samplers, and they are not used again.
    pub unsafe fn destroy(&self, device: &Device) {
        for &sampler in self.0.as_flattened() {
            // SAFETY: the caller's; what was never made is null.
            unsafe { device.destroy_sampler(sampler, None) };
        }
    }
}
