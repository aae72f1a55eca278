//! Tables on the GPU.

mod rig;

pub(super) use rig::RigInfo;

use super::barrier::{Use, barrier};
use super::device::Device;
use super::memory::{Buffer, TEXEL};
use super::{Context, Result};
use crate::tables::{Indices, TableInfo};
use crate::{Rig, Tables};
use ash::vk;
use bytemuck::cast_slice;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocator;
use std::sync::Arc;

/// One topology's [`Tables`], and its rig, on the GPU. Any number of [`Surface`](super::Surface)s
/// can share it.
#[derive(Debug)]
pub struct Mesh {
    pub(super) info: Arc<TableInfo>,
    pub(super) rig: RigInfo,
    pub(super) views: Views,
    tables: Buffer,
    indices: Buffer,
    staging: Buffer,
}

#[derive(Debug, Default)]
pub(super) struct Views {
    pub texels: vk::BufferView,
    /// The same memory as `texels`.
    pub words: vk::BufferView,
    pub indices: vk::BufferView,
}

impl Mesh {
    /// Records the upload into `commands`, with the barrier that later commands need.
    ///
    /// # Errors
    /// The rig does not fit the cage, a buffer is past the device's limit, or memory ran out.
    ///
    /// # Safety
    /// The [module's rules](super#safety); `commands` is outside a render pass.
    pub unsafe fn new(
        context: &Context,
        allocator: &mut Allocator,
        commands: vk::CommandBuffer,
        tables: &Tables,
        rig: Option<&Rig>,
    ) -> Result<Self> {
        rig.map(|rig| rig.validate(tables.point_count())).transpose()?;
        let packed =
            rig.map(|rig| rig::pack(rig, tables.point_count(), tables.texels.len() as u32));
        let (rig, rig_texels) = packed.unwrap_or_default();
        let mut mesh = Self {
            info: tables.info.clone(),
            rig,
            views: Default::default(),
            tables: Buffer::default(),
            indices: Buffer::default(),
            staging: Buffer::default(),
        };
        let device = &context.device;
        if let Err(error) = mesh.create(device, allocator, tables, cast_slice(&rig_texels)) {
            // SAFETY: nothing was recorded.
            unsafe { mesh.destroy(context, allocator) };
            return Err(error);
        }
        // SAFETY: the caller's; the staging buffer holds the two others' contents in this order.
        unsafe {
            for (buffer, src_offset) in [(&mesh.tables, 0), (&mesh.indices, mesh.tables.size)] {
                let region = vk::BufferCopy { src_offset, dst_offset: 0, size: buffer.size };
                device.cmd_copy_buffer(commands, mesh.staging.handle, buffer.handle, &[region]);
            }
            barrier(device, commands, Use::TRANSFER, Use::SHADERS);
        }
        Ok(mesh)
    }

    fn create(
        &mut self,
        device: &Device,
        allocator: &mut Allocator,
        tables: &Tables,
        rig: &[u8],
    ) -> Result<()> {
        let (texels, indices) = (cast_slice(&tables.texels), tables.indices.bytes());
        let usage = vk::BufferUsageFlags::UNIFORM_TEXEL_BUFFER | vk::BufferUsageFlags::TRANSFER_DST;
        let place = MemoryLocation::GpuOnly;
        self.tables.create(
            device,
            allocator,
            "tables",
            (texels.len() + rig.len()) as u64,
            usage,
            place,
        )?;
        self.indices.create(
            device,
            allocator,
            "point indices",
            indices.len() as u64,
            usage,
            place,
        )?;
        self.views = Views {
            texels: self.tables.view(device, vk::Format::R32G32B32A32_UINT, TEXEL)?,
            words: self.tables.view(device, vk::Format::R32_UINT, 4)?,
            indices: match tables.indices {
                Indices::Narrow(_) => {
                    self.indices.view(device, vk::Format::R16G16B16A16_UINT, 8)?
                }
                Indices::Wide(_) => {
                    self.indices.view(device, vk::Format::R32G32B32A32_UINT, TEXEL)?
                }
            },
        };
        self.staging.stage(device, allocator, &[texels, rig, indices])
    }

    /// The size of its buffers, the upload's too until that is released.
    pub fn gpu_bytes(&self) -> u64 {
        self.tables.size + self.indices.size + self.staging.size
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
        for buffer in [&mut self.tables, &mut self.indices, &mut self.staging] {
            // SAFETY: the caller's.
            unsafe { buffer.destroy(&context.device, allocator) };
        }
    }
}
