//! Once per pose: the cage's points and their refinement.

use super::compute::{Dispatch, Recorder};
use super::{Frame, Reach, Surface, pending};
use crate::cage::validate;
use crate::contract::{JOINT_TEXELS, Params, PoseArguments, PoseBinding};
use crate::vulkan::barrier::Use;
use crate::vulkan::descriptors::Resource;
use crate::vulkan::device::Device;
use crate::vulkan::memory::{Buffer, TEXEL};
use crate::vulkan::mesh::RigInfo;
use crate::vulkan::{Context, Error, Result};
use ash::vk;
use bytemuck::{bytes_of, cast_slice};
use glam::{Mat4, Vec3};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocator;
use std::borrow::BorrowMut;

const POINT_BYTES: u64 = size_of::<Vec3>() as u64;
const JOINT_BYTES: usize = JOINT_TEXELS as usize * TEXEL as usize;

/// Where a pose's cage points come from.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Points<'a> {
    /// The cage's own.
    #[default]
    Rest,
    /// One for each of the cage's; they are copied during the call.
    Slice(&'a [Vec3]),
    /// Three floats for each of the cage's points, in a buffer with `STORAGE_BUFFER` usage. The
    /// host's barrier makes them visible to compute-shader reads.
    Buffer {
        /// The buffer.
        buffer: vk::Buffer,
        /// Bytes before the first point; a multiple of 4.
        offset: u64,
        /// Bytes from one point to the next; a multiple of 4, and at least 12.
        stride: u32,
    },
}

/// A shape of the cage: points, then morph targets, then the skin.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Pose<'a> {
    /// Default: the rest pose.
    pub points: Points<'a>,
    /// One for each morph target of the mesh's [`Rig`](crate::Rig), or none to skip morphing.
    pub morph_weights: &'a [f32],
    /// One affine matrix for each joint of the rig, or none to skip skinning.
    pub joints: &'a [Mat4],
}

impl<'a> Pose<'a> {
    /// Just these points.
    pub fn new(points: Points<'a>) -> Self {
        Self { points, ..Self::default() }
    }
}

/// Memory that the host writes: for each frame in flight, points and then joints and weights.
#[derive(Debug, Default)]
pub(super) struct Uploads {
    pub buffer: Buffer,
    point_bytes: u64,
    control_bytes: u64,
}

impl Uploads {
    pub fn create(
        &mut self,
        device: &Device,
        allocator: &mut Allocator,
        points: u32,
        rig: RigInfo,
    ) -> Result<()> {
        let aligned = |bytes: u64| {
            bytes
                .max(1)
                .next_multiple_of(device.limits.min_storage_buffer_offset_alignment.max(TEXEL))
        };
        self.point_bytes = aligned(POINT_BYTES * u64::from(points));
        self.control_bytes =
            aligned(JOINT_BYTES as u64 * u64::from(rig.joints) + 4 * u64::from(rig.morph_targets));
        Error::at_most(
            "bytes of cage points",
            self.point_bytes,
            device.limits.max_storage_buffer_range.into(),
        )?;
        let size =
            (self.point_bytes + self.control_bytes) * u64::from(device.desc.frames_in_flight);
        self.buffer.create(
            device,
            allocator,
            "pose uploads",
            size,
            vk::BufferUsageFlags::STORAGE_BUFFER,
            MemoryLocation::CpuToGpu,
        )
    }

    /// Copies a checked pose into a slot, and returns where its points and its controls are.
    fn write(&mut self, slot: u64, pose: &Pose) -> [vk::DescriptorBufferInfo; 2] {
        let (buffer, offset) = (self.buffer.handle, slot * (self.point_bytes + self.control_bytes));
        let (points, controls) =
            self.buffer.bytes_mut()[offset as usize..].split_at_mut(self.point_bytes as usize);
        if let Points::Slice(given) = pose.points {
            points[..size_of_val(given)].copy_from_slice(cast_slice(given));
        }
        let (joints, weights) = controls.split_at_mut(JOINT_BYTES * pose.joints.len());
        for (rows, joint) in joints.chunks_exact_mut(JOINT_BYTES).zip(pose.joints) {
            rows.copy_from_slice(&bytes_of(&joint.transpose())[..JOINT_BYTES]);
        }
        weights[..size_of_val(pose.morph_weights)].copy_from_slice(cast_slice(pose.morph_weights));
        [
            vk::DescriptorBufferInfo { buffer, offset, range: self.point_bytes },
            vk::DescriptorBufferInfo {
                buffer,
                offset: offset + self.point_bytes,
                range: self.control_bytes,
            },
        ]
    }
}

/// Where `pose.comp` finds the points, counted in floats. A stride of 0 is the rest pose.
#[derive(Default)]
struct Source {
    host_buffer: Option<vk::DescriptorBufferInfo>,
    first: u32,
    stride: u32,
}

impl Surface {
    /// Records the work of a new pose. It holds until the next, so a still surface needs one
    /// call, or none for the rest pose. [`tessellate`](Self::tessellate) must follow before a draw.
    ///
    /// # Errors
    /// The pose does not fit the mesh or is not finite, or the frame already has one.
    ///
    /// # Safety
    /// The [module's rules](crate::vulkan#safety), and [`Frame::index`]'s. The command buffer is
    /// outside a render pass. A [`Points::Buffer`] holds all the points and outlives the frame.
    pub unsafe fn pose(&mut self, context: &Context, frame: Frame, pose: &Pose) -> Result<()> {
        // SAFETY: the caller's.
        unsafe { Self::pose_all(context, frame, &mut [self], |_| Some(*pose)) }
    }

    /// Poses many surfaces behind the barriers that the deepest would need alone. `poses` is
    /// given each index into `surfaces`, and returns `None` to leave that surface as it is.
    ///
    /// # Errors
    /// As for [`pose`](Self::pose), with the surface named if there are several. None is then posed.
    ///
    /// # Safety
    /// As for [`pose`](Self::pose).
    pub unsafe fn pose_all<'a>(
        context: &Context,
        frame: Frame,
        surfaces: &mut [impl BorrowMut<Self>],
        mut poses: impl FnMut(usize) -> Option<Pose<'a>>,
    ) -> Result<()> {
        let count = surfaces.len();
        for (index, surface) in surfaces.iter_mut().enumerate() {
            // SAFETY: the caller's.
            let uploaded = unsafe { surface.borrow_mut().upload(context, frame, poses(index)) };
            uploaded.map_err(|error| error.in_batch(index, count))?;
        }
        // SAFETY: the caller's.
        unsafe { Self::record_poses(context, frame, surfaces) };
        Ok(())
    }

    /// Checks a pose and readies it for [`record_poses`](Self::record_poses).
    ///
    /// # Safety
    /// As for [`pose`](Self::pose).
    pub(super) unsafe fn upload(
        &mut self,
        context: &Context,
        frame: Frame,
        pose: Option<Pose>,
    ) -> Result<()> {
        self.pending = None;
        let Some(pose) = pose else { return Ok(()) };
        let device = &context.device;
        let later = self.posed.is_none_or(|last| frame.index > last);
        Error::unless(later, "a surface takes one pose a frame, in frames whose index rises")?;
        let source = self.check_pose(device, &pose)?;
        let slot = frame.slot(context);
        let [points, controls] = self.uploads.write(slot as u64, &pose);
        let buffers = PoseBinding::ALL.map(|binding| match binding {
            PoseBinding::Points => Resource::Buffer(source.host_buffer.unwrap_or(points)),
            PoseBinding::Controls => Resource::Buffer(controls),
        });
        // SAFETY: the caller has waited for the frame that last used this slot.
        unsafe { context.pose_set.write(device, self.sets.sets[1 + slot], &buffers) };
        let arguments = PoseArguments {
            first: source.first,
            stride: source.stride,
            rig_words: self.rig.start_words,
            joints: pose.joints.len() as u32,
            has_morphs: u32::from(!pose.morph_weights.is_empty()),
        };
        self.pending = Some(Dispatch::new(0..self.info.cage_points, arguments));
        Ok(())
    }

    /// # Safety
    /// As for [`pose`](Self::pose), after [`upload`](Self::upload) for each surface.
    pub(super) unsafe fn record_poses(
        context: &Context,
        frame: Frame,
        surfaces: &mut [impl BorrowMut<Self>],
    ) {
        let most = |count: fn(&Self) -> usize| pending(surfaces).map(|(s, _)| count(s)).max();
        let Some(stages) = most(|surface| surface.info.stages.len()) else { return };
        // SAFETY: the caller's.
        let recorder = unsafe { Recorder::begin(context, frame.command_buffer) };
        pending(surfaces).for_each(|(surface, _)| surface.reset_state(&recorder));
        recorder.barrier(Use::TRANSFER, Use::SHADERS);
        for (surface, job) in pending(surfaces) {
            recorder.bind(surface);
            recorder.bind_set(1, surface.sets.sets[1 + frame.slot(context)]);
            recorder.run(surface.kernels.pose, job, 1);
        }
        for stage in 0..stages {
            recorder.barrier(Use::COMPUTE, Use::COMPUTE);
            for (surface, _) in pending(surfaces) {
                let Some(rows) = surface.info.stages.get(stage) else { continue };
                recorder.bind(surface);
                recorder.run(surface.kernels.refine, Dispatch::new(rows.clone(), ()), 1);
            }
        }
        let with_normals = pending(surfaces).filter_map(|(s, _)| Some((s, s.kernels.normals?)));
        for (index, (surface, kernel)) in with_normals.enumerate() {
            if index == 0 {
                recorder.barrier(Use::COMPUTE, Use::COMPUTE);
            }
            let points = surface.info.cage_points..surface.info.points;
            recorder.bind(surface);
            recorder.run(kernel, Dispatch::new(points, surface.info.normals.arguments), 1);
        }
        for surface in surfaces.iter_mut().map(BorrowMut::borrow_mut) {
            if surface.pending.is_some() {
                surface.posed = Some(frame.index);
                surface.tessellated = None;
                surface.surveys.outdate();
            }
        }
    }

    fn check_pose(&self, device: &Device, pose: &Pose) -> Result<Source> {
        if !pose.joints.is_empty() {
            validate::length("joint matrices", pose.joints.len(), self.rig.joints as usize)?;
            validate::numbers("joint matrix", pose.joints, Mat4::is_finite)?;
        }
        if !pose.morph_weights.is_empty() {
            validate::length(
                "morph weights",
                pose.morph_weights.len(),
                self.rig.morph_targets as usize,
            )?;
            validate::numbers("morph weight", pose.morph_weights, |weight| weight.is_finite())?;
        }
        match pose.points {
            Points::Rest => Ok(Source::default()),
            Points::Slice(points) => {
                validate::length("points", points.len(), self.info.cage_points as usize)?;
                validate::numbers("point", points, validate::is_coordinate)?;
                Ok(Source { stride: 3, ..Source::default() })
            }
            Points::Buffer { buffer, offset, stride } => {
                Error::unless(buffer != vk::Buffer::null(), "the point buffer is null")?;
                let fits = offset % 4 == 0 && stride % 4 == 0 && stride >= 12;
                Error::unless(
                    fits,
                    "a point buffer's offset and stride must be multiples of 4, the stride at least 12",
                )?;
                let skipped = offset % device.limits.min_storage_buffer_offset_alignment.max(4);
                let range = skipped
                    + u64::from(self.info.cage_points - 1) * u64::from(stride)
                    + POINT_BYTES;
                Error::at_most(
                    "bytes of the point buffer",
                    range,
                    device.limits.max_storage_buffer_range.into(),
                )?;
                let info = vk::DescriptorBufferInfo { buffer, offset: offset - skipped, range };
                Ok(Source {
                    host_buffer: Some(info),
                    first: skipped as u32 / 4,
                    stride: stride / 4,
                })
            }
        }
    }

    /// Clears the sums of normals, and writes what never changes. That is written with every pose,
    /// since the host may not have submitted any earlier one.
    fn reset_state(&self, recorder: &Recorder) {
        let params = Params { tables: self.info.layout, states: self.layout, ..Params::default() };
        let layouts = &bytes_of(&params)[..std::mem::offset_of!(Params, tessellation)];
        recorder.write(self.params.handle, 0, layouts);
        if let Reach::Map(detail) = &self.reach {
            let offset = TEXEL * u64::from(self.layout.detail);
            recorder.write(self.state.handle, offset, cast_slice(&detail.errors));
        }
        recorder.clear_words(self.work.handle, self.layout.direction_words..self.layout.need_words);
    }
}
