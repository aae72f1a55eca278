//! Tells the host when a tessellation was coarser than its rate asked.

use super::Surface;
use super::compute::Recorder;
use crate::contract::{DEMAND_WORD, Demand};
use crate::vulkan::Result;
use crate::vulkan::device::Device;
use crate::vulkan::memory::Buffer;
use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocator;

const DEMAND_BYTES: usize = size_of::<Demand>();

/// Why a tessellation was coarser than its rate asked. The surface was watertight all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The tiles did not fit, so the whole surface was held to 31 segments an edge.
    pub out_of_tiles: bool,
    /// The least [`max_tiles`](super::SurfaceDesc::max_tiles) that this view fits. Counting stops
    /// at 2³⁰.
    pub tiles_wanted: u32,
    /// A patch in view needed more than [`MAX_SEGMENTS`](crate::limits::MAX_SEGMENTS) a side, and
    /// was held to that.
    pub capped: bool,
    /// Not 0 if the tables are too shallow for this pose and view, so that an end cap in view may
    /// be further from the limit surface than [`Rate::ErrorPixels`](super::Rate::ErrorPixels)
    /// allows. It takes at least this many more levels of [`Isolation`](crate::Isolation), or a
    /// tolerance halved this many times.
    pub levels_missing: u32,
    /// The same of an end cap at [`MAX_ISOLATION`](crate::limits::MAX_ISOLATION), which no tables mend.
    pub out_of_levels: bool,
}

/// A copy of the GPU's [`Demand`] for each frame in flight.
#[derive(Debug, Default)]
pub(super) struct Reports {
    pub buffer: Buffer,
    /// The frame that each copy is from.
    frames: Vec<Option<u64>>,
}

impl Reports {
    pub fn create(&mut self, device: &Device, allocator: &mut Allocator) -> Result<()> {
        self.frames = vec![None; device.desc.frames_in_flight as usize];
        let size = (DEMAND_BYTES * self.frames.len()) as u64;
        // So few bytes are not worth a block of cached memory, so they share the uploads' block.
        let (usage, location) = (vk::BufferUsageFlags::TRANSFER_DST, MemoryLocation::CpuToGpu);
        self.buffer.create(device, allocator, "tessellation reports", size, usage, location)
    }

    /// Notes which frame's report a slot will hold, if any.
    pub fn assign(&mut self, slot: usize, frame: Option<u64>) {
        self.frames[slot] = frame;
    }

    pub fn forget(&mut self) {
        self.frames.fill(None);
    }

    pub fn record_copy(&self, recorder: &Recorder, work: &Buffer, slot: usize) {
        let region = vk::BufferCopy {
            src_offset: 4 * u64::from(DEMAND_WORD),
            dst_offset: (DEMAND_BYTES * slot) as u64,
            size: DEMAND_BYTES as u64,
        };
        recorder.copy(work.handle, self.buffer.handle, region);
    }
}

impl Surface {
    /// How the last tessellation of the frame with this [index](super::Frame::index) fell short of
    /// its rate. It never waits.
    ///
    /// `None` if it did not, if that frame had no tessellation, or once frame `index` +
    /// `frames_in_flight` has been tessellated. Curves report nothing.
    ///
    /// # Safety
    /// The host has waited for that frame.
    pub unsafe fn shortfall(&self, index: u64) -> Option<Shortfall> {
        let slot = self.reports.frames.iter().position(|&frame| frame == Some(index))?;
        let bytes = &self.reports.buffer.bytes()[DEMAND_BYTES * slot..][..DEMAND_BYTES];
        let Demand { tiles_wanted, capped, levels_missing, out_of_levels } =
            bytemuck::pod_read_unaligned(bytes);
        let (out_of_tiles, capped) = (tiles_wanted > self.layout.tile_capacity, capped != 0);
        let out_of_levels = out_of_levels != 0;
        let shortfall =
            Shortfall { out_of_tiles, tiles_wanted, capped, levels_missing, out_of_levels };
        (out_of_tiles || capped || levels_missing > 0 || out_of_levels).then_some(shortfall)
    }
}
