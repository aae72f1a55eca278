//! The compute pipelines, each made once per context.

use super::Module;
use crate::contract::{Constants, Kind};
use crate::vulkan::Result;
use crate::vulkan::descriptors::SetLayout;
use crate::vulkan::device::Device;
use ash::vk;
use rustc_hash::FxHashMap;

/// Bytes of push constants: a `Job`, and the longest arguments of any kernel.
pub(in crate::vulkan) const JOB_BYTES: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::vulkan) enum Kernel {
    Pose,
    Refine,
    Normals,
    Survey(Kind, Constants),
    Needs(Constants),
    Edges,
    Tiles,
}

impl Kernel {
    fn module_name(self) -> String {
        let stem = match self {
            Self::Pose => "pose",
            Self::Refine => "refine",
            Self::Normals => "normals",
            Self::Survey(kind, _) => kind.name(),
            Self::Needs(_) => "needs",
            Self::Edges => "edges",
            Self::Tiles => "tiles",
        };
        format!("{stem}.comp")
    }
}

#[derive(Debug, Default)]
pub(in crate::vulkan) struct Kernels {
    pub layout: vk::PipelineLayout,
    made: FxHashMap<Kernel, vk::Pipeline>,
}

impl Kernels {
    pub fn create(&mut self, device: &Device, sets: [SetLayout; 2]) -> Result<()> {
        let sets = sets.map(|set| set.handle);
        let job = [vk::PushConstantRange {
            stage_flags: vk::ShaderStageFlags::COMPUTE,
            offset: 0,
            size: JOB_BYTES,
        }];
        let info =
            vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&job);
        // SAFETY: the set layouts are the context's own.
        self.layout = unsafe { device.create_pipeline_layout(&info, None)? };
        device.name(self.layout, "kernels");
        Ok(())
    }

    pub fn get(&mut self, device: &Device, kernel: Kernel) -> Result<vk::Pipeline> {
        if let Some(&pipeline) = self.made.get(&kernel) {
            return Ok(pipeline);
        }
        let constants = match kernel {
            Kernel::Survey(_, constants) | Kernel::Needs(constants) => constants,
            _ => Constants { transitions: 1, ..Constants::default() },
        };
        let recompiles_for_uniforms = device.quirks.recompiles_for_uniforms().into();
        let constants = Constants { recompiles_for_uniforms, ..constants };
        let (name, specialization) = (kernel.module_name(), constants.info());
        let module = Module::shipped(device, &name)?;
        let info = vk::ComputePipelineCreateInfo::default()
            .flags(device.desc.pipeline_flags)
            .stage(module.stage(vk::ShaderStageFlags::COMPUTE).specialization_info(&specialization))
            .layout(self.layout);
        // SAFETY: the shader is ours and fits the layout; the cache is the host's.
        let made =
            unsafe { device.create_compute_pipelines(device.desc.pipeline_cache, &[info], None) };
        let pipeline = made.map_err(|(_, error)| error)?[0];
        device.name(pipeline, &name);
        self.made.insert(kernel, pipeline);
        Ok(pipeline)
    }

    pub fn named(&self) -> impl Iterator<Item = (String, vk::Pipeline)> {
        self.made.iter().map(|(kernel, &pipeline)| (kernel.module_name(), pipeline))
    }

    /// # Safety
    /// The GPU has finished with the pipelines.
    pub unsafe fn destroy(&mut self, device: &Device) {
        // SAFETY: the caller's.
        unsafe {
            self.made.drain().for_each(|(_, pipeline)| device.destroy_pipeline(pipeline, None));
            device.destroy_pipeline_layout(self.layout, None);
        }
    }
}
