//! Maps on the GPU.

mod detail;
mod mips;
mod samplers;

pub(super) use detail::Detail;
pub(super) use samplers::Samplers;

use super::barrier::Use;
use super::descriptors::Resource;
use super::device::Device;
use super::memory::{self, Buffer, MemoryDesc};
use super::{Context, Error, Result};
use crate::contract::MapPlace;
use crate::{Image, Sampling, Texels, Wrap};
use ash::vk;
use glam::{UVec2, Vec2};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, Allocator};
use mips::{Mip, to_srgb};
use samplers::wraps;
use std::sync::Arc;

/// What a map's texels mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureUse {
    /// Colours. Eight-bit texels are sRGB, floats linear.
    Color,
    /// Tangent-space normals from 0 to 1, green towards +v.
    Normal,
    /// Offsets along the normal, in the first channel.
    Height,
    /// Offsets along the cage's own axes.
    ObjectVector,
    /// Offsets along the tangent, the bitangent and the normal.
    TangentVector,
}

/// An [`Image`] on the GPU, with its mips.
#[derive(Debug)]
pub struct Texture {
    pub(super) purpose: TextureUse,
    /// For maps that displace.
    pub(super) detail: Option<Arc<Detail>>,
    wraps: [Wrap; 2],
    /// A [`MapPlace`], for maps that a material binds.
    place: Buffer,
    image: vk::Image,
    view: vk::ImageView,
    allocation: Allocation,
    staging: Buffer,
    regions: Vec<vk::BufferImageCopy>,
}

impl Texture {
    pub(super) fn empty() -> Self {
        Self {
            purpose: TextureUse::Color,
            detail: None,
            wraps: [Wrap::Repeat; 2],
            place: Buffer::default(),
            image: vk::Image::null(),
            view: vk::ImageView::null(),
            allocation: Allocation::default(),
            staging: Buffer::default(),
            regions: Vec::new(),
        }
    }

    /// Makes the mips, and records their upload with the barrier that later commands need.
    ///
    /// # Errors
    /// The image is past the device's limit, the device cannot filter its format, or memory ran out.
    ///
    /// # Safety
    /// The [module's rules](super#safety); `commands` is outside a render pass.
    pub unsafe fn new(
        context: &Context,
        allocator: &mut Allocator,
        commands: vk::CommandBuffer,
        image: &Image,
        purpose: TextureUse,
    ) -> Result<Self> {
        // SAFETY: the caller's.
        unsafe {
            Self::with_sampling(context, allocator, commands, image, purpose, &Sampling::default())
        }
    }

    /// As [`new`](Self::new), for a map that does not simply repeat, or that is a set of UDIM tiles.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or the image is not made of whole tiles.
    ///
    /// # Safety
    /// As for [`new`](Self::new).
    pub unsafe fn with_sampling(
        context: &Context,
        allocator: &mut Allocator,
        commands: vk::CommandBuffer,
        image: &Image,
        purpose: TextureUse,
        sampling: &Sampling,
    ) -> Result<Self> {
        let mut texture = Self::empty();
        // SAFETY: the caller's. Commands are recorded only once nothing more can fail.
        unsafe {
            if let Err(error) = texture.create(&context.device, allocator, image, purpose, sampling)
            {
                texture.destroy(context, allocator);
                return Err(error);
            }
            texture.record_upload(&context.device, commands);
        }
        Ok(texture)
    }

    pub(super) fn create(
        &mut self,
        device: &Device,
        allocator: &mut Allocator,
        image: &Image,
        purpose: TextureUse,
        sampling: &Sampling,
    ) -> Result<()> {
        let size = UVec2::new(image.width(), image.height());
        let tiles = sampling.udim.map_or(UVec2::ONE, |udim| udim.count);
        let is_whole = tiles.min_element() > 0 && size % tiles == UVec2::ZERO;
        Error::unless(is_whole, "the image's size must be a multiple of its count of UDIM tiles")?;
        let place = map_place(sampling, size);
        Error::unless(place.fallback.is_finite(), "the fallback must be finite")?;
        let side = image.width().max(image.height());
        Error::at_most("a map's side", side.into(), device.limits.max_image_dimension2_d.into())?;
        let format = match (purpose, image.texels()) {
            (TextureUse::Color, Texels::Rgba8(_)) => vk::Format::R8G8B8A8_SRGB,
            (TextureUse::Normal, Texels::Rgba8(_)) => vk::Format::R8G8B8A8_UNORM,
            _ if !device.filters_floats => {
                return Err(Error::Unsupported("filtering of 32-bit float images"));
            }
            (TextureUse::Height, _) => vk::Format::R32_SFLOAT,
            _ => vk::Format::R32G32B32A32_SFLOAT,
        };
        let mut mips = Mip::chain(image, format == vk::Format::R8G8B8A8_SRGB);
        if tiles != UVec2::ONE {
            // Past one texel for each tile, a mip would mix whole tiles.
            mips.truncate((size / tiles).min_element().ilog2() as usize + 1);
        }
        (self.purpose, self.wraps) = (purpose, wraps(sampling));
        if matches!(purpose, TextureUse::Color | TextureUse::Normal) {
            let (usage, bytes) = (vk::BufferUsageFlags::UNIFORM_BUFFER, bytemuck::bytes_of(&place));
            let size = bytes.len() as u64;
            self.place.create(
                device,
                allocator,
                "map's place",
                size,
                usage,
                MemoryLocation::CpuToGpu,
            )?;
            self.place.bytes_mut()[..bytes.len()].copy_from_slice(bytes);
        } else {
            let scalar = purpose == TextureUse::Height;
            self.detail = Some(Arc::new(Detail::new(&mips, scalar, sampling, place)));
        }
        let bytes = self.encode(mips, format);
        self.staging.stage(device, allocator, &[&bytes])?;
        self.create_image(device, allocator, format)
    }

    fn encode(&mut self, mips: Vec<Mip>, format: vk::Format) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (level, mip) in (0..).zip(mips) {
            let layers =
                vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR);
            self.regions.push(vk::BufferImageCopy {
                buffer_offset: bytes.len() as u64,
                image_subresource: layers.mip_level(level).layer_count(1),
                image_extent: vk::Extent3D {
                    width: mip.width as u32,
                    height: mip.height as u32,
                    depth: 1,
                },
                ..Default::default()
            });
            let byte = |value: f32| (255.0 * value).round() as u8;
            for texel in mip.texels {
                match format {
                    vk::Format::R8G8B8A8_SRGB => {
                        bytes.extend(
                            texel.truncate().map(to_srgb).extend(texel.w).to_array().map(byte),
                        );
                    }
                    vk::Format::R8G8B8A8_UNORM => bytes.extend(texel.to_array().map(byte)),
                    vk::Format::R32_SFLOAT => bytes.extend(texel.x.to_ne_bytes()),
                    _ => bytes.extend(bytemuck::bytes_of(&texel)),
                }
            }
        }
        bytes
    }

    fn create_image(
        &mut self,
        device: &Device,
        allocator: &mut Allocator,
        format: vk::Format,
    ) -> Result<()> {
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(self.regions[0].image_extent)
            .mip_levels(self.regions.len() as u32)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST);
        let place = MemoryDesc { name: "map", location: MemoryLocation::GpuOnly, linear: false };
        // SAFETY: the size and format were checked, and the memory meets the image's requirements.
        unsafe {
            self.image = device.create_image(&info, None)?;
            self.allocation = memory::allocate(
                allocator,
                device.get_image_memory_requirements(self.image),
                place,
            )?;
            device.bind_image_memory(
                self.image,
                self.allocation.memory(),
                self.allocation.offset(),
            )?;
            let view = vk::ImageViewCreateInfo::default()
                .image(self.image)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format)
                .subresource_range(self.all_mips());
            self.view = device.create_image_view(&view, None)?;
        }
        device.name(self.image, "map");
        device.name(self.view, "map");
        Ok(())
    }

    fn all_mips(&self) -> vk::ImageSubresourceRange {
        let range = vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        range.level_count(self.regions.len() as u32).layer_count(1)
    }

    /// # Safety
    /// `commands` is recording outside a render pass, and [`create`](Self::create) succeeded.
    pub(super) unsafe fn record_upload(&self, device: &Device, commands: vk::CommandBuffer) {
        use vk::ImageLayout as Layout;
        let transition = |before: Use, old: Layout, after: Use, new: Layout| {
            let barrier = vk::ImageMemoryBarrier::default()
                .src_access_mask(before.access)
                .dst_access_mask(after.access)
                .old_layout(old)
                .new_layout(new)
                .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .image(self.image)
                .subresource_range(self.all_mips());
            let flags = vk::DependencyFlags::empty();
            // SAFETY: the caller's.
            unsafe {
                device.cmd_pipeline_barrier(
                    commands,
                    before.stages,
                    after.stages,
                    flags,
                    &[],
                    &[],
                    &[barrier],
                )
            };
        };
        let written = Use { access: vk::AccessFlags::TRANSFER_WRITE, ..Use::TRANSFER };
        let sampled = Use { access: vk::AccessFlags::SHADER_READ, ..Use::SHADERS };
        let loading = Layout::TRANSFER_DST_OPTIMAL;
        transition(Use::NOTHING, Layout::UNDEFINED, written, loading);
        // SAFETY: the caller's; the regions describe the staging buffer.
        unsafe {
            device.cmd_copy_buffer_to_image(
                commands,
                self.staging.handle,
                self.image,
                loading,
                &self.regions,
            )
        };
        transition(written, loading, sampled, Layout::SHADER_READ_ONLY_OPTIMAL);
    }

    pub(super) fn descriptor(&self, samplers: &Samplers) -> vk::DescriptorImageInfo {
        vk::DescriptorImageInfo {
            sampler: samplers.get(self.wraps),
            image_view: self.view,
            image_layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
        }
    }

    /// The uniform block of a colour or normal map.
    pub(super) fn place(&self) -> Resource {
        let (buffer, range) = (self.place.handle, self.place.size);
        Resource::Buffer(vk::DescriptorBufferInfo { buffer, offset: 0, range })
    }

    /// The size of its image, and of the upload's copy until that is released.
    pub fn gpu_bytes(&self) -> u64 {
        self.allocation.size() + self.place.size + self.staging.size
    }

    /// Frees the upload's copy early; [`destroy`](Self::destroy) frees it otherwise.
    ///
    /// # Safety
    /// The commands of [`new`](Self::new) have finished.
    pub unsafe fn release_staging(&mut self, context: &Context, allocator: &mut Allocator) {
        // SAFETY: the caller's.
        unsafe { self.staging.destroy(&context.device, allocator) };
    }

    /// Frees everything.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn destroy(mut self, context: &Context, allocator: &mut Allocator) {
        // SAFETY: the caller's.
        unsafe { self.release(&context.device, allocator) };
    }

    /// # Safety
    /// The GPU has finished with the texture, and it is not used again.
    pub(super) unsafe fn release(&mut self, device: &Device, allocator: &mut Allocator) {
        // SAFETY: the caller's; what was never made is null.
        unsafe {
            self.staging.destroy(device, allocator);
            self.place.destroy(device, allocator);
            device.destroy_image_view(self.view, None);
            device.destroy_image(self.image, None);
        }
        memory::free(allocator, &mut self.allocation);
    }
}

/// Where an image of `size` texels lies in texture space.
fn map_place(sampling: &Sampling, size: UVec2) -> MapPlace {
    let texel_size = size.as_vec2().recip();
    let Some(udim) = sampling.udim else {
        return MapPlace { tile_size: Vec2::ONE, texel_size, ..MapPlace::default() };
    };
    let (first, count) = (udim.first.as_vec2(), udim.count.as_vec2());
    MapPlace {
        fallback: udim.fallback,
        origin: Vec2::new(first.x, 1.0 - first.y - count.y),
        tile_size: count.recip(),
        texel_size,
        is_udim: 1,
        unused: 0,
    }
}
