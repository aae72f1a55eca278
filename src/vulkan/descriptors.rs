//! The descriptor set layouts, and sets that own their pool.

use super::Result;
use super::device::Device;
use crate::contract::{Binding, PoseBinding};
use ash::vk::{self, DescriptorType as Type};

/// Set 0 of every pipeline, by binding.
pub(super) const SURFACE_SET: &[Type] = &{
    let mut types = [Type::UNIFORM_TEXEL_BUFFER; SURFACE_BINDINGS];
    types[Binding::Params as usize] = Type::UNIFORM_BUFFER;
    types[Binding::DisplacementMap as usize] = Type::COMBINED_IMAGE_SAMPLER;
    types[Binding::WritableState as usize] = Type::STORAGE_TEXEL_BUFFER;
    types[Binding::WritableWork as usize] = Type::STORAGE_TEXEL_BUFFER;
    types
};
const SURFACE_BINDINGS: usize = Binding::ALL.len();
/// Set 1 of `pose.comp`.
pub(super) const POSE_SET: &[Type] = &[Type::STORAGE_BUFFER; PoseBinding::ALL.len()];
/// Set 1 of `lit.frag`, which each pipeline renumbers to follow the host's sets: the colour and
/// normal maps, and then their places.
pub(super) const MATERIAL_SET: &[Type] = &[
    Type::COMBINED_IMAGE_SAMPLER,
    Type::COMBINED_IMAGE_SAMPLER,
    Type::UNIFORM_BUFFER,
    Type::UNIFORM_BUFFER,
];

pub(super) const DRAW_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::TESSELLATION_CONTROL.as_raw()
        | vk::ShaderStageFlags::TESSELLATION_EVALUATION.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw(),
);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SetLayout {
    pub handle: vk::DescriptorSetLayout,
    types: &'static [Type],
}

impl SetLayout {
    pub fn new(device: &Device, name: &str, types: &'static [Type]) -> Result<Self> {
        let binding = |(binding, &kind)| {
            let written = matches!(kind, Type::STORAGE_TEXEL_BUFFER | Type::STORAGE_BUFFER);
            let draw = if written { vk::ShaderStageFlags::empty() } else { DRAW_STAGES };
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(draw | vk::ShaderStageFlags::COMPUTE)
        };
        let bindings: Vec<_> = (0..).zip(types).map(binding).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: the device outlives its context.
        let handle = unsafe { device.create_descriptor_set_layout(&info, None)? };
        device.name(handle, name);
        Ok(Self { handle, types })
    }

    /// Writes a set's bindings, from 0 on.
    ///
    /// # Safety
    /// The set has this layout and is in no pending command buffer; the resources fit it.
    pub unsafe fn write<const N: usize>(
        self,
        device: &Device,
        set: vk::DescriptorSet,
        resources: &[Resource; N],
    ) {
        let writes: [_; N] = std::array::from_fn(|binding| {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(binding as u32)
                .descriptor_type(self.types[binding]);
            match &resources[binding] {
                Resource::Buffer(info) => write.buffer_info(std::slice::from_ref(info)),
                Resource::View(view) => write.texel_buffer_view(std::slice::from_ref(view)),
                Resource::Image(info) => write.image_info(std::slice::from_ref(info)),
            }
        });
        // SAFETY: the caller's.
        unsafe { device.update_descriptor_sets(&writes, &[]) };
    }
}

pub(super) enum Resource {
    Buffer(vk::DescriptorBufferInfo),
    View(vk::BufferView),
    Image(vk::DescriptorImageInfo),
}

#[derive(Debug, Default)]
pub(super) struct Sets {
    pool: vk::DescriptorPool,
    pub sets: Vec<vk::DescriptorSet>,
}

impl Sets {
    /// Fills an empty `Sets` with one set for each layout.
    pub fn create(&mut self, device: &Device, name: &str, layouts: &[SetLayout]) -> Result<()> {
        let types = layouts.iter().flat_map(|layout| layout.types);
        let sizes: Vec<_> =
            types.map(|&ty| vk::DescriptorPoolSize { ty, descriptor_count: 1 }).collect();
        let handles: Vec<_> = layouts.iter().map(|layout| layout.handle).collect();
        let pool = vk::DescriptorPoolCreateInfo::default()
            .max_sets(layouts.len() as u32)
            .pool_sizes(&sizes);
        // SAFETY: the pool is made to hold exactly these sets.
        unsafe {
            self.pool = device.create_descriptor_pool(&pool, None)?;
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(self.pool)
                .set_layouts(&handles);
            self.sets = device.allocate_descriptor_sets(&info)?;
        }
        device.name(self.pool, name);
        self.sets.iter().for_each(|&set| device.name(set, name));
        Ok(())
    }

    /// # Safety
    /// The GPU has finished with the sets.
    pub unsafe fn destroy(&mut self, device: &Device) {
        // SAFETY: the caller's.
        unsafe { device.destroy_descriptor_pool(std::mem::take(self).pool, None) };
    }
}
