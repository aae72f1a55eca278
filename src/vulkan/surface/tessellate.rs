//! Once per view: how many segments each patch and edge of each instance needs.

use super::compute::{Job, Recorder};
use super::layout::{Demand, StateLayout, WorkHeader};
use super::{Frame, Pose, Reach, Surface, pending};
use crate::Primitive;
use crate::cage::validate;
use crate::limits::MAX_SEGMENTS;
use crate::tables::Layout;
use crate::vulkan::barrier::Use;
use crate::vulkan::memory::TEXEL;
use crate::vulkan::{Camera, Context, Error, Result};
use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use glam::{DMat4, Mat4, Vec2, Vec4};
use std::borrow::BorrowMut;

const TESSELLATION_OFFSET: u64 = (size_of::<Layout>() + size_of::<StateLayout>()) as u64;
pub(super) const PARAMS_BYTES: u64 = TESSELLATION_OFFSET + size_of::<TessellationParams>() as u64;

/// What every Vulkan tessellator can do.
pub(super) const HARDWARE_SEGMENTS: u32 = 64;
/// Needs up to this never call for tiles; `ALWAYS_FITS` in `spacing.glsl`.
const ALWAYS_FITS: u32 = 31;
/// No piece of a curve has more points than a patch with this many segments a side.
const CURVE_SEGMENTS: u32 = MAX_SEGMENTS.isqrt();
/// The widest patch. A draw of this many vertices is one patch of any kind, as the rest is dropped.
const WIDEST_PATCH: u32 = 5;
/// What rounding may leave in the last row of a matrix that was inverted.
const AFFINE_SLACK: f32 = 1e-4;

/// How fine the triangles are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// This many segments per cage edge, rounded up where a split needs it.
    Uniform(u32),
    /// About this many pixels per segment.
    EdgePixels(f32),
    /// Triangles within this many pixels of the surface. It rests on an estimate: up to one point
    /// in a thousand is further, by less than as much again.
    ErrorPixels(f32),
    /// This many segments per cage edge at one world unit from the eye; half as many at two.
    Distance(f32),
}

impl Default for Rate {
    fn default() -> Self {
        Self::ErrorPixels(0.5)
    }
}

impl Rate {
    /// The code is a `RATE_*` of `params.glsl`.
    fn code_and_amount(self) -> (u32, f32) {
        match self {
            Self::Uniform(segments) => (0, segments as f32),
            Self::EdgePixels(pixels) => (1, pixels),
            Self::ErrorPixels(pixels) => (2, pixels),
            Self::Distance(segments) => (3, segments),
        }
    }
}

/// How points are spread along an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spacing {
    /// Evenly. The fewest triangles, but points jump when a count changes.
    #[default]
    Equal,
    /// An even count; new segments grow from nothing.
    FractionalEven,
    /// An odd count; new segments grow from nothing.
    FractionalOdd,
}

/// One place where a surface is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// An affine map from the cage's space to the world. It may scale unevenly, and mirror.
    pub transform: Mat4,
    /// The same a frame ago, for motion vectors.
    pub previous_transform: Mat4,
}

impl Instance {
    /// The cage's space is the world's.
    pub const IDENTITY: Self = Self::new(Mat4::IDENTITY);

    /// An instance that stood at the same place a frame ago.
    pub const fn new(transform: Mat4) -> Self {
        Self { transform, previous_transform: transform }
    }
}

/// What decides a surface's triangles.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tessellation<'a> {
    /// The view that the rate is measured in. Draws may use others.
    pub camera: Camera,
    /// Default: half a pixel of error.
    pub rate: Rate,
    /// Default: equal.
    pub spacing: Spacing,
    /// Default: one, untransformed.
    pub instances: &'a [Instance],
    /// A map's offset is `scale` × (texel − `midpoint`), in the cage's units. Default 1.
    pub displacement_scale: f32,
    /// Default 0.5.
    pub displacement_midpoint: f32,
    /// For motion vectors: the drawing camera's matrix a frame ago. Default: `camera`'s.
    pub previous_view_projection: Option<Mat4>,
}

impl Tessellation<'_> {
    /// One instance, within half a pixel of the surface as `camera` sees it.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            rate: Rate::default(),
            spacing: Spacing::default(),
            instances: &[Instance::IDENTITY],
            displacement_scale: 1.0,
            displacement_midpoint: 0.5,
            previous_view_projection: None,
        }
    }

    fn check(&self, max_instances: u32) -> Result<()> {
        self.camera.check()?;
        let previous = self.previous_view_projection.is_none_or(|matrix| matrix.is_finite());
        Error::unless(previous, "the previous camera's matrix is not finite")?;
        Error::at_most("instances", self.instances.len() as u64, max_instances.into())?;
        let both = |instance: &Instance, holds: fn(&Mat4) -> bool| {
            holds(&instance.transform) && holds(&instance.previous_transform)
        };
        validate::numbers("the transform of instance", self.instances, |instance| {
            both(instance, Mat4::is_finite)
        })?;
        let affine = |matrix: &Mat4| matrix.row(3).truncate().abs().max_element() <= AFFINE_SLACK;
        if let Some(number) = self.instances.iter().position(|instance| !both(instance, affine)) {
            return Err(Error::Invalid(format!(
                "the transform of instance {number} is not affine; is it transposed?"
            )));
        }
        if let Rate::Uniform(segments) = self.rate {
            Error::at_most("segments per edge", segments.into(), MAX_SEGMENTS.into())?;
        }
        let (_, amount) = self.rate.code_and_amount();
        Error::unless(amount.is_finite() && amount > 0.0, "the rate must be a number above 0")?;
        Error::unless(
            self.displacement_scale.is_finite() && self.displacement_midpoint.is_finite(),
            "the displacement's scale and midpoint must be finite",
        )
    }
}

/// Mirrors `Tessellation` in `params.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TessellationParams {
    view_projection: Mat4,
    previous_view_projection: Mat4,
    eye: Vec4,
    half_viewport: Vec2,
    near_w: f32,
    amount: f32,
    rate: u32,
    spacing: u32,
    displacement_scale: f32,
    displacement_midpoint: f32,
    displacement_reach: f32,
    moved: f32,
    unused: Vec2,
}
const _: () = assert!(size_of::<TessellationParams>() == 192);

/// Mirrors `instance.glsl`: the first three rows of each matrix.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct InstanceRecord {
    to_world: [Vec4; 3],
    to_previous_world: [Vec4; 3],
    normals_to_world: [Vec4; 3],
}

impl From<&Instance> for InstanceRecord {
    fn from(instance: &Instance) -> Self {
        let rows = |matrix: Mat4| [0, 1, 2].map(|row| matrix.row(row));
        // A flattened instance has no inverse, and nothing that depends on one matters for it.
        let inverse =
            instance.transform.as_dmat4().try_inverse().unwrap_or(DMat4::IDENTITY).as_mat4();
        Self {
            to_world: rows(instance.transform),
            to_previous_world: rows(instance.previous_transform),
            normals_to_world: [0, 1, 2].map(|row| inverse.col(row).with_w(inverse.w_axis[row])),
        }
    }
}

/// What draws need to know of the last tessellation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tessellated {
    pub instances: u32,
    /// No side of a whole patch has more.
    pub most_segments: u32,
    pub may_have_tiles: bool,
}

impl Surface {
    /// Records the choice of triangles for a view. Every draw until the next call gets the same
    /// triangles, whatever its camera. Call it again after each [`pose`](Self::pose).
    ///
    /// # Errors
    /// A number is out of range or not finite, or there are too many instances.
    ///
    /// # Safety
    /// As for [`pose`](Self::pose), which this calls with the rest pose if there was none.
    pub unsafe fn tessellate(
        &mut self,
        context: &Context,
        frame: Frame,
        view: &Tessellation,
    ) -> Result<()> {
        // SAFETY: the caller's.
        unsafe { Self::tessellate_all(context, frame, &mut [self], |_| Some(*view)) }
    }

    /// Tessellates many surfaces behind the barriers that one would need alone. `views` is given
    /// each index into `surfaces`, and returns `None` to leave that surface as it is.
    ///
    /// # Errors
    /// As for [`tessellate`](Self::tessellate). Nothing is then recorded.
    ///
    /// # Safety
    /// As for [`tessellate`](Self::tessellate). `views` is asked twice for each index, and gives
    /// the same answer.
    pub unsafe fn tessellate_all<'a>(
        context: &Context,
        frame: Frame,
        surfaces: &mut [impl BorrowMut<Self>],
        views: impl Fn(usize) -> Option<Tessellation<'a>>,
    ) -> Result<()> {
        for (index, surface) in surfaces.iter_mut().map(BorrowMut::borrow_mut).enumerate() {
            let checked = views(index).map(|view| view.check(surface.max_instances)).transpose()?;
            let rest = (checked.is_some() && surface.posed.is_none()).then(Pose::default);
            // SAFETY: the caller's.
            unsafe { surface.upload(context, frame, rest)? };
        }
        let slot = frame.slot(context);
        // SAFETY: the caller's.
        let recorder = unsafe {
            Self::record_poses(context, frame, surfaces);
            Recorder::begin(context, frame.command_buffer)
        };
        for (index, surface) in surfaces.iter_mut().map(BorrowMut::borrow_mut).enumerate() {
            surface.pending =
                views(index).map(|view| surface.write_view(&recorder, frame, slot, &view));
        }
        recorder.barrier(Use::TRANSFER, Use::SHADERS);
        Self::record_surveys(&recorder, surfaces);

        let started = || pending(surfaces).filter_map(|(s, job)| Some((s, job, s.tessellated?)));
        // Curves choose their segments in the control shader.
        let triangles = started().filter(|(s, ..)| s.primitive() == Primitive::Triangles);
        for (surface, job, tessellated) in triangles {
            recorder.bind(surface);
            recorder.run(surface.kernels.needs, job, tessellated.instances);
        }
        let tiled = || started().filter(|(_, _, tessellated)| tessellated.may_have_tiles);
        for (index, (surface, job, _)) in tiled().enumerate() {
            if index == 0 {
                recorder.barrier(Use::COMPUTE, Use::COMPUTE.and(Use::INDIRECT));
            }
            let offset = std::mem::offset_of!(WorkHeader, list_tiles) as u64;
            recorder.bind(surface);
            recorder.run_indirect(surface.kernels.tiles, job, surface.work.handle, offset);
        }
        // Only a rate that may need tiles can fall short.
        if tiled().next().is_none() {
            recorder.barrier(Use::COMPUTE, Use::DRAW);
            return Ok(());
        }
        recorder.barrier(Use::COMPUTE.and(Use::TRANSFER), Use::DRAW.and(Use::TRANSFER));
        for (surface, ..) in tiled() {
            surface.reports.record_copy(&recorder, &surface.work, slot);
        }
        recorder.barrier(Use::TRANSFER, Use::HOST_READ);
        Ok(())
    }

    /// Records a checked view's transfers, and returns the job of its kernels.
    fn write_view(
        &mut self,
        recorder: &Recorder,
        frame: Frame,
        slot: usize,
        view: &Tessellation,
    ) -> Job {
        let params = self.params(frame, view);
        let instances = view.instances.len() as u32;
        let job = Job::new(0..self.outline.patches, &[instances]);
        let [x, y] = job.groups();
        let header = WorkHeader {
            draw_tiles: [WIDEST_PATCH, 0, 0, 0],
            list_tiles: [x, y, 0],
            demand: Demand::zeroed(),
        };
        let needs = self.layout.need_words;
        recorder.write(self.params.handle, TESSELLATION_OFFSET, bytes_of(&params));
        recorder.write(self.work.handle, 0, bytes_of(&header));
        recorder.clear_words(self.work.handle, needs..needs + instances * self.layout.need_stride);
        self.write_instances(recorder, view.instances);

        let (most_segments, may_have_tiles) = match view.rate {
            _ if self.primitive() == Primitive::Lines => (CURVE_SEGMENTS, false),
            // Each half of a transition rounds up, and again to its spacing's parity.
            Rate::Uniform(segments) => {
                ((segments + 4).min(HARDWARE_SEGMENTS), segments > ALWAYS_FITS)
            }
            _ => (HARDWARE_SEGMENTS, true),
        };
        self.reports.assign(slot, may_have_tiles.then_some(frame.index));
        self.surveys.plan(instances == 1, matches!(view.rate, Rate::ErrorPixels(_)));
        self.tessellated = Some(Tessellated { instances, most_segments, may_have_tiles });
        job
    }

    fn params(&self, frame: Frame, view: &Tessellation) -> TessellationParams {
        let (rate, amount) = view.rate.code_and_amount();
        let (scale, midpoint) = (view.displacement_scale, view.displacement_midpoint);
        let reach = match &self.reach {
            Reach::Fixed(reach) => *reach,
            Reach::Map(detail) => detail.reach(midpoint),
        };
        TessellationParams {
            view_projection: view.camera.view_projection,
            previous_view_projection: view
                .previous_view_projection
                .unwrap_or(view.camera.view_projection),
            eye: view.camera.eye(true),
            half_viewport: view.camera.viewport.abs() / 2.0,
            near_w: view.camera.near_w(),
            amount,
            rate,
            spacing: view.spacing as u32,
            displacement_scale: scale,
            displacement_midpoint: midpoint,
            displacement_reach: reach * scale.abs(),
            moved: f32::from(self.posed == Some(frame.index)),
            unused: Vec2::ZERO,
        }
    }

    /// The records travel in the command buffer, so a frame can tessellate any number of times.
    fn write_instances(&self, recorder: &Recorder, instances: &[Instance]) {
        let mut records = [InstanceRecord::zeroed(); 64];
        let mut offset = TEXEL * u64::from(self.layout.instances);
        for chunk in instances.chunks(records.len()) {
            records.iter_mut().zip(chunk).for_each(|(record, instance)| *record = instance.into());
            let bytes = cast_slice(&records[..chunk.len()]);
            recorder.write(self.state.handle, offset, bytes);
            offset += bytes.len() as u64;
        }
    }
}
