//! Once per view: the knots of each patch and edge of each instance.

use super::compute::{Dispatch, Recorder};
use super::survey::Wanted;
use super::{Frame, Instance, Pose, Rate, Reach, Surface, Tessellation, pending};
use crate::Primitive;
use crate::contract::{
    ALWAYS_FITS, DRAW_WORDS, EDGE_DISPATCH_WORD, FEWEST_CORNERS, GRADE_DISPATCH_WORD,
    HARDWARE_SEGMENTS, INSTANCE_TEXELS, NORMALS_TO_WORLD, Params, SurveyTask, TILE_DISPATCH_WORD,
    TILE_DRAWS, TO_PREVIOUS_WORLD, TO_WORLD, ViewParams, WORK_HEADER_WORDS,
};
use crate::limits::MAX_SEGMENTS;
use crate::vulkan::barrier::Use;
use crate::vulkan::memory::TEXEL;
use crate::vulkan::{Context, Error, Result};
use bytemuck::{bytes_of, cast_slice};
use glam::{DMat4, Mat4, Vec4};
use std::borrow::BorrowMut;

/// No piece of a curve has more points than a patch with this many segments a side.
const CURVE_SEGMENTS: u32 = MAX_SEGMENTS.isqrt();

type InstanceRecord = [Vec4; INSTANCE_TEXELS as usize];

fn instance_record(instance: &Instance) -> InstanceRecord {
    let rows = |matrix: Mat4| [0, 1, 2].map(|row| matrix.row(row));
    // A flattened instance has no inverse, and nothing that depends on one matters for it.
    let inverse = instance.transform.as_dmat4().try_inverse().unwrap_or(DMat4::IDENTITY).as_mat4();
    let mut record = InstanceRecord::default();
    for (first, rows) in [
        (TO_WORLD, rows(instance.transform)),
        (TO_PREVIOUS_WORLD, rows(instance.previous_transform)),
        (NORMALS_TO_WORLD, [0, 1, 2].map(|row| inverse.col(row).with_w(inverse.w_axis[row]))),
    ] {
        record[first as usize..][..rows.len()].copy_from_slice(&rows);
    }
    record
}

/// Indirect commands that do nothing until a kernel raises a count, and counters at 0.
fn work_header(patches: Dispatch) -> [u32; WORK_HEADER_WORDS as usize] {
    let mut header = [0; WORK_HEADER_WORDS as usize];
    for draw in 0..TILE_DRAWS {
        header[(DRAW_WORDS * draw) as usize] = FEWEST_CORNERS + draw;
    }
    let [x, y] = patches.groups();
    for (word, groups) in [
        (GRADE_DISPATCH_WORD, [0, 1, 1]),
        (EDGE_DISPATCH_WORD, [0, 1, 1]),
        (TILE_DISPATCH_WORD, [x, y, 0]),
    ] {
        header[word as usize..][..groups.len()].copy_from_slice(&groups);
    }
    header
}

/// What draws need to know of the last tessellation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tessellated {
    pub instances: u32,
    /// No side of a whole patch has more.
    pub most_segments: u32,
    pub may_have_tiles: bool,
    /// What the survey had to provide.
    pub task: SurveyTask,
}

impl Tessellated {
    pub fn is_graded(self) -> bool {
        self.task != SurveyTask::Bounds
    }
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
    /// As for [`tessellate`](Self::tessellate), with the surface named if there are several.
    /// Nothing is then recorded.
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
        let count = surfaces.len();
        for (index, surface) in surfaces.iter_mut().map(BorrowMut::borrow_mut).enumerate() {
            let named = |error: Error| error.in_batch(index, count);
            let checked = views(index).map(|view| view.check(surface.max_instances));
            let checked = checked.transpose().map_err(named)?;
            let rest = (checked.is_some() && surface.posed.is_none()).then(Pose::default);
            // SAFETY: the caller's.
            unsafe { surface.upload(context, frame, rest) }.map_err(named)?;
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

        Self::record_needs(&recorder, surfaces, slot);
        Ok(())
    }

    /// All that follows the surveys, down to the barrier before the draws.
    fn record_needs(recorder: &Recorder, surfaces: &[impl BorrowMut<Self>], slot: usize) {
        // Curves choose their segments in the control shader.
        let started = || {
            let all = pending(surfaces).filter_map(|(s, job)| Some((s, job, s.tessellated?)));
            all.filter(|(surface, ..)| surface.primitive() == Primitive::Triangles)
        };
        let counted = Use::COMPUTE.and(Use::INDIRECT);
        for (surface, job, tessellated) in started().filter(|(.., it)| it.task != SurveyTask::Lone)
        {
            recorder.bind(surface);
            recorder.run(surface.kernels.needs, job, tessellated.instances);
        }
        // Only a rate that may need tiles is graded, or can fall short.
        let tiled = || started().filter(|(.., it)| it.may_have_tiles);
        if tiled().next().is_none() {
            return recorder.barrier(Use::COMPUTE, Use::DRAW);
        }
        if started().any(|(.., it)| it.task != SurveyTask::Lone) {
            recorder.barrier(Use::COMPUTE, counted);
        }
        Self::record_listed(recorder, surfaces);
        let graded = || tiled().filter(|(.., it)| it.is_graded());
        for (surface, job, _) in graded() {
            recorder.bind(surface);
            recorder.run_indirect(surface.kernels.edges, job, surface, EDGE_DISPATCH_WORD);
        }
        if graded().next().is_some() {
            recorder.barrier(Use::COMPUTE, counted);
        }
        for (surface, job, _) in tiled() {
            recorder.bind(surface);
            recorder.run_indirect(surface.kernels.tiles, job, surface, TILE_DISPATCH_WORD);
        }
        recorder.barrier(Use::COMPUTE.and(Use::TRANSFER), Use::DRAW.and(Use::TRANSFER));
        for (surface, ..) in tiled() {
            surface.reports.record_copy(recorder, &surface.work, slot);
        }
        recorder.barrier(Use::TRANSFER, Use::HOST_READ);
    }

    /// Records a checked view's transfers, and returns the job of its kernels.
    fn write_view(
        &mut self,
        recorder: &Recorder,
        frame: Frame,
        slot: usize,
        view: &Tessellation,
    ) -> Dispatch {
        let (instances, curves) =
            (view.instances.len() as u32, self.primitive() == Primitive::Lines);
        let job = Dispatch::new(0..self.info.patches, ());
        let needs = self.layout.need_words;
        recorder.write(self.params.handle, 0, bytes_of(&self.params(frame, view)));
        recorder.write(self.work.handle, 0, cast_slice(&work_header(job)));
        recorder.clear_words(self.work.handle, needs..needs + instances * self.layout.need_stride);
        self.write_instances(recorder, view.instances);

        let (most_segments, may_have_tiles) = match view.rate {
            _ if curves => (CURVE_SEGMENTS, false),
            // Each half of a transition rounds up, and again to its spacing's parity.
            Rate::Uniform(segments) => {
                ((segments + 4).min(HARDWARE_SEGMENTS), segments > ALWAYS_FITS)
            }
            _ => (HARDWARE_SEGMENTS, true),
        };
        let lone = instances == 1;
        // Displacement's own needs come from the summary, and a lone survey takes a slot for every patch.
        let at_once = lone
            && !self.constants.is_displaced()
            && self.info.patches <= self.layout.slot_capacity;
        let task = match view.rate {
            Rate::ErrorPixels(_) if at_once => SurveyTask::Lone,
            Rate::ErrorPixels(_) if !curves => SurveyTask::Summary,
            _ => SurveyTask::Bounds,
        };
        self.reports.assign(slot, may_have_tiles.then_some(frame.index));
        self.surveys.schedule(Wanted { task, lone });
        self.tessellated = Some(Tessellated { instances, most_segments, may_have_tiles, task });
        job
    }

    fn params(&self, frame: Frame, view: &Tessellation) -> Params {
        let (rate, amount) = view.rate.kind_and_amount();
        let (scale, midpoint) = (view.displacement_scale, view.displacement_midpoint);
        let reach = match &self.reach {
            Reach::Fixed(reach) => *reach,
            Reach::Map(detail) => detail.reach(midpoint),
        };
        let view_projection = view.camera.view_projection;
        let tessellation = ViewParams {
            view_projection,
            previous_view_projection: view.previous_view_projection.unwrap_or(view_projection),
            eye: view.camera.eye(true),
            half_viewport: view.camera.viewport.abs() / 2.0,
            near_w: view.camera.near_w(),
            amount,
            rate: rate as u32,
            spacing: view.spacing.kind() as u32,
            displacement_scale: scale,
            displacement_midpoint: midpoint,
            displacement_reach: reach * scale.abs(),
            moved: f32::from(self.posed == Some(frame.index)),
            unseen_segments: view.unseen_segments,
            instances: view.instances.len() as u32,
        };
        let displacement_place = match &self.reach {
            Reach::Map(detail) => detail.place,
            Reach::Fixed(_) => Default::default(),
        };
        Params { tables: self.info.layout, states: self.layout, tessellation, displacement_place }
    }

    /// The records travel in the command buffer, so a frame can tessellate any number of times.
    fn write_instances(&self, recorder: &Recorder, instances: &[Instance]) {
        let mut records = [InstanceRecord::default(); 64];
        let mut offset = TEXEL * u64::from(self.layout.instances);
        for chunk in instances.chunks(records.len()) {
            records
                .iter_mut()
                .zip(chunk)
                .for_each(|(record, instance)| *record = instance_record(instance));
            let bytes = cast_slice(&records[..chunk.len()]);
            recorder.write(self.state.handle, offset, bytes);
            offset += bytes.len() as u64;
        }
    }
}
