//! Buffers, attachments and descriptor sets: plain Vulkan that any engine has already.
//!
//! The `unsafe` functions ask that all handles are one device's, and that nothing is destroyed
//! while the GPU uses it.

use vk_subdiv::ash::{Device, vk};
use vk_subdiv::gpu_allocator::MemoryLocation;
use vk_subdiv::gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator,
};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn allocate(
    allocator: &mut Allocator,
    requirements: vk::MemoryRequirements,
    location: MemoryLocation,
) -> Result<Allocation> {
    Ok(allocator.allocate(&AllocationCreateDesc {
        name: "host",
        requirements,
        location,
        // Only images lie where the CPU cannot see.
        linear: location != MemoryLocation::GpuOnly,
        allocation_scheme: AllocationScheme::GpuAllocatorManaged,
    })?)
}

/// A buffer that the CPU can read and write.
pub struct Buffer {
    pub handle: vk::Buffer,
    size: usize,
    memory: Allocation,
}

impl Buffer {
    pub unsafe fn new(
        device: &Device,
        allocator: &mut Allocator,
        contents: &[u8],
        usage: vk::BufferUsageFlags,
    ) -> Result<Self> {
        let size = contents.len();
        let info = vk::BufferCreateInfo::default().size(size as u64).usage(usage);
        // SAFETY: the caller's; the memory meets the buffer's requirements.
        unsafe {
            let handle = device.create_buffer(&info, None)?;
            let requirements = device.get_buffer_memory_requirements(handle);
            let mut memory = allocate(allocator, requirements, MemoryLocation::GpuToCpu)?;
            device.bind_buffer_memory(handle, memory.memory(), memory.offset())?;
            memory.mapped_slice_mut().ok_or("unmapped memory")?[..size].copy_from_slice(contents);
            Ok(Self { handle, size, memory })
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.memory.mapped_slice().expect("`new` wrote to it")[..self.size]
    }

    pub unsafe fn destroy(self, device: &Device, allocator: &mut Allocator) -> Result<()> {
        // SAFETY: the caller's.
        unsafe { device.destroy_buffer(self.handle, None) };
        Ok(allocator.free(self.memory)?)
    }
}

pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

/// An image to draw into, sample and copy from.
pub struct Attachment {
    pub image: vk::Image,
    pub view: vk::ImageView,
    pub range: vk::ImageSubresourceRange,
    extent: vk::Extent2D,
    memory: Allocation,
}

impl Attachment {
    pub unsafe fn new(
        device: &Device,
        allocator: &mut Allocator,
        format: vk::Format,
        extent: vk::Extent2D,
    ) -> Result<Self> {
        use vk::ImageUsageFlags as Usage;
        let (usage, aspect) = match format {
            DEPTH_FORMAT => (Usage::DEPTH_STENCIL_ATTACHMENT, vk::ImageAspectFlags::DEPTH),
            _ => (Usage::COLOR_ATTACHMENT, vk::ImageAspectFlags::COLOR),
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(extent.into())
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage | Usage::SAMPLED | Usage::TRANSFER_SRC);
        let range =
            vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1);
        let view = vk::ImageViewCreateInfo::default()
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(format)
            .subresource_range(range);
        // SAFETY: the caller's; the memory meets the image's requirements.
        unsafe {
            let image = device.create_image(&info, None)?;
            let requirements = device.get_image_memory_requirements(image);
            let memory = allocate(allocator, requirements, MemoryLocation::GpuOnly)?;
            device.bind_image_memory(image, memory.memory(), memory.offset())?;
            let view = device.create_image_view(&view.image(image), None)?;
            Ok(Self { image, view, range, extent, memory })
        }
    }

    /// Records a copy for the CPU to read. The image is ready as the source of a transfer.
    pub unsafe fn copy_to(&self, device: &Device, commands: vk::CommandBuffer, buffer: &Buffer) {
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(self.range.aspect_mask);
        let region = vk::BufferImageCopy::default()
            .image_subresource(layers.layer_count(1))
            .image_extent(self.extent.into());
        let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
        let written = (vk::PipelineStageFlags::TRANSFER, vk::AccessFlags::TRANSFER_WRITE);
        let read = (vk::PipelineStageFlags::HOST, vk::AccessFlags::HOST_READ);
        // SAFETY: the caller's.
        unsafe {
            device.cmd_copy_image_to_buffer(commands, self.image, layout, buffer.handle, &[region]);
            barrier(device, commands, written, read);
        }
    }

    pub unsafe fn destroy(self, device: &Device, allocator: &mut Allocator) -> Result<()> {
        // SAFETY: the caller's.
        unsafe {
            device.destroy_image_view(self.view, None);
            device.destroy_image(self.image, None);
        }
        Ok(allocator.free(self.memory)?)
    }
}

pub type Access = (vk::PipelineStageFlags, vk::AccessFlags);

pub unsafe fn barrier(device: &Device, commands: vk::CommandBuffer, from: Access, to: Access) {
    let memory = [vk::MemoryBarrier::default().src_access_mask(from.1).dst_access_mask(to.1)];
    let flags = vk::DependencyFlags::empty();
    // SAFETY: the caller's.
    unsafe { device.cmd_pipeline_barrier(commands, from.0, to.0, flags, &memory, &[], &[]) };
}

/// A set with a uniform buffer at binding 0, and perhaps a sampled image at binding 1.
pub struct DescriptorSet {
    pub layout: vk::DescriptorSetLayout,
    pub handle: vk::DescriptorSet,
    pool: vk::DescriptorPool,
}

impl DescriptorSet {
    pub unsafe fn new(
        device: &Device,
        stages: vk::ShaderStageFlags,
        uniforms: &Buffer,
        image: Option<vk::DescriptorImageInfo>,
    ) -> Result<Self> {
        use vk::DescriptorType as Type;
        let count = 1 + usize::from(image.is_some());
        let types = [Type::UNIFORM_BUFFER, Type::COMBINED_IMAGE_SAMPLER];
        let sizes = types.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: 1 });
        let bindings = [0, 1].map(|binding| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding)
                .descriptor_type(types[binding as usize])
                .descriptor_count(1)
                .stage_flags(stages)
        });
        let layout = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings[..count]);
        let pool = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
        let buffer =
            [vk::DescriptorBufferInfo::default().buffer(uniforms.handle).range(vk::WHOLE_SIZE)];
        // SAFETY: the caller's; the pool has room for the set.
        unsafe {
            let layouts = [device.create_descriptor_set_layout(&layout, None)?];
            let pool = device.create_descriptor_pool(&pool, None)?;
            let set = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool);
            let handle = device.allocate_descriptor_sets(&set.set_layouts(&layouts))?[0];
            let write = vk::WriteDescriptorSet::default().dst_set(handle);
            let writes = [
                write.descriptor_type(types[0]).buffer_info(&buffer),
                write.dst_binding(1).descriptor_type(types[1]).image_info(image.as_slice()),
            ];
            device.update_descriptor_sets(&writes[..count], &[]);
            Ok(Self { layout: layouts[0], handle, pool })
        }
    }

    /// Binds it as set 1: set 0 is the library's.
    pub unsafe fn bind(
        &self,
        device: &Device,
        commands: vk::CommandBuffer,
        layout: vk::PipelineLayout,
    ) {
        let point = vk::PipelineBindPoint::GRAPHICS;
        // SAFETY: the caller's.
        unsafe { device.cmd_bind_descriptor_sets(commands, point, layout, 1, &[self.handle], &[]) };
    }

    pub unsafe fn destroy(self, device: &Device) {
        // SAFETY: the caller's.
        unsafe {
            device.destroy_descriptor_pool(self.pool, None);
            device.destroy_descriptor_set_layout(self.layout, None);
        }
    }
}
