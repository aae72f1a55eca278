//! The shipped shaders, and what specialises them.

mod constants;
#[cfg(feature = "shaderc")]
pub(super) mod custom;
mod kernels;
pub(super) mod spirv;

#[cfg(feature = "shaderc")]
pub use custom::DisplacementFunction;
pub(super) use kernels::{JOB_BYTES, Kernel, Kernels};

use super::Result;
use super::device::Device;
use ash::vk;

// `SOURCES` and `MODULES`: `build.rs` lists the files of `glsl/` and `glsl/spirv/` by name.
include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// A file of the package's `glsl/` folder, such as `interface.glsl`, for a shader compiler's
/// include callback.
pub fn glsl_source(path: &str) -> Option<&'static str> {
    SOURCES.iter().find(|(name, _)| *name == path).map(|&(_, text)| text)
}

/// A shader module that lives while a pipeline is made.
pub(super) struct Module<'a> {
    device: &'a Device,
    handle: vk::ShaderModule,
}

impl<'a> Module<'a> {
    pub fn shipped(device: &'a Device, name: &str) -> Result<Self> {
        // SAFETY: the shipped modules are valid.
        unsafe { Self::new(device, &spirv::shipped(name)) }
    }

    /// # Safety
    /// `code` is valid SPIR-V for the device.
    pub unsafe fn new(device: &'a Device, code: &[u32]) -> Result<Self> {
        // SAFETY: the caller's.
        let handle = unsafe {
            device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), None)?
        };
        Ok(Self { device, handle })
    }

    pub fn stage(&self, stage: vk::ShaderStageFlags) -> vk::PipelineShaderStageCreateInfo<'_> {
        vk::PipelineShaderStageCreateInfo::default().stage(stage).module(self.handle).name(c"main")
    }
}

impl Drop for Module<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is made.
        unsafe { self.device.destroy_shader_module(self.handle, None) };
    }
}

#[cfg(test)]
mod tests {
    use super::SOURCES;
    use sha2::{Digest, Sha256};

    #[test]
    fn the_shipped_spirv_was_compiled_from_todays_sources() {
        let line = |(name, text): &(&str, &str)| {
            let sum: String =
                Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
            format!("{sum}  ./{name}")
        };
        let recorded: Vec<_> = include_str!("../../../glsl/spirv/sources.sha256").lines().collect();
        let stale: Vec<_> =
            SOURCES.iter().map(line).filter(|line| !recorded.contains(&line.as_str())).collect();
        assert!(
            stale.is_empty() && recorded.len() == SOURCES.len(),
            "run scripts/compile-shaders: {stale:#?}"
        );
    }
}
