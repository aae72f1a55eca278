//! Runs frames, and measures them by the wall clock, GPU timestamps and pipeline statistics.

use std::borrow::Borrow;
use std::time::Instant;

use anyhow::Result;
use indicatif::ProgressBar;
use serde::Serialize;
use vk_subdiv::ash::vk::{self, QueryPipelineStatisticFlags as Statistic};
use vk_subdiv::headless::{Gpu, GpuError, Offscreen};
use vk_subdiv::vulkan::Frame;

/// One before the three stages, and one after each.
const TIMESTAMPS: usize = 4;
/// In the order of their bits, which is that of the results.
const STATISTICS: [Statistic; 6] = [
    Statistic::VERTEX_SHADER_INVOCATIONS,
    Statistic::CLIPPING_INVOCATIONS,
    Statistic::FRAGMENT_SHADER_INVOCATIONS,
    Statistic::TESSELLATION_CONTROL_SHADER_PATCHES,
    Statistic::TESSELLATION_EVALUATION_SHADER_INVOCATIONS,
    Statistic::COMPUTE_SHADER_INVOCATIONS,
];

/// The stages of a frame.
///
/// The caller vouches that the previous frame has finished, and calls them in order on one
/// recording command buffer: `draw` inside the target's render pass, the others before it.
pub trait Workload {
    unsafe fn pose(&mut self, _frame: Frame) -> Result<()> {
        Ok(())
    }

    unsafe fn tessellate(&mut self, _frame: Frame) -> Result<()> {
        Ok(())
    }

    unsafe fn draw(&mut self, commands: vk::CommandBuffer) -> Result<()>;
}

/// The fields are JSON keys. Times are medians unless named otherwise; what the device cannot
/// measure is `None`.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Measurement {
    pub frame_ms: f64,
    pub frame_p95_ms: f64,
    pub frame_p99_ms: f64,
    pub gpu_ms: Option<f64>,
    pub gpu_p95_ms: Option<f64>,
    pub gpu_p99_ms: Option<f64>,
    pub pose_ms: Option<f64>,
    pub tessellate_ms: Option<f64>,
    pub draw_ms: Option<f64>,
    pub triangles: Option<u64>,
    pub compute_invocations: Option<u64>,
    pub vertex_invocations: Option<u64>,
    pub control_patches: Option<u64>,
    pub evaluation_invocations: Option<u64>,
    pub fragment_invocations: Option<u64>,
}

/// `Target` is an [`Offscreen`], or a reference to one.
pub struct Stopwatch<'a, Target = &'a Offscreen<'a>> {
    gpu: &'a Gpu,
    target: Target,
    background: [f32; 4],
    timestamps: Option<QueryPool<'a>>,
    statistics: Option<QueryPool<'a>>,
}

impl<'a, Target: Borrow<Offscreen<'a>>> Stopwatch<'a, Target> {
    pub fn new(gpu: &'a Gpu, target: Target, background: [f32; 4]) -> Result<Self> {
        let pool = |kind, count| {
            vk::QueryPoolCreateInfo::default().query_type(kind).query_count(count as u32)
        };
        let timestamps = pool(vk::QueryType::TIMESTAMP, TIMESTAMPS);
        let statistics = pool(vk::QueryType::PIPELINE_STATISTICS, 1)
            .pipeline_statistics(STATISTICS.into_iter().fold(Statistic::empty(), |a, b| a | b));
        let create = |has: bool, info| has.then(|| QueryPool::new(gpu, &info)).transpose();
        Ok(Self {
            gpu,
            target,
            background,
            timestamps: create(gpu.info().timestamp_bits > 0, timestamps)?,
            statistics: create(gpu.info().features.pipeline_statistics_query != 0, statistics)?,
        })
    }

    pub fn target(&self) -> &Offscreen<'a> {
        self.target.borrow()
    }

    /// Runs one frame, and measures only its stages and its triangles.
    pub fn glance(&self, workload: &mut dyn Workload, number: u32) -> Result<Measurement> {
        self.frame(workload, number, self.statistics.as_ref())?;
        let stamps = self.timestamps.as_ref().map(QueryPool::read::<TIMESTAMPS>).transpose()?;
        let counts = self.statistics.as_ref().map(QueryPool::read::<{ STATISTICS.len() }>);
        let stage = |at: usize| stamps.map(|stamps| self.milliseconds(stamps[at], stamps[at + 1]));
        Ok(Measurement {
            pose_ms: stage(0),
            tessellate_ms: stage(1),
            draw_ms: stage(2),
            triangles: counts.transpose()?.map(|[_, clipping, ..]| clipping),
            ..Measurement::default()
        })
    }

    /// Runs `warmup` frames and then `frames` timed ones; both are at least 1.
    pub fn measure(
        &self,
        workload: &mut dyn Workload,
        warmup: u32,
        frames: u32,
        progress: &ProgressBar,
    ) -> Result<Measurement> {
        let (mut wall, mut stamps) = (Vec::new(), Vec::new());
        for number in 0..warmup + frames {
            let start = Instant::now();
            self.frame(workload, number, None)?;
            if number >= warmup {
                wall.push(start.elapsed().as_secs_f64() * 1e3);
                stamps.extend(self.timestamps.as_ref().map(QueryPool::read).transpose()?);
            }
            progress.inc(1);
        }
        let gpu_ms = |from: usize, to: usize, percent| {
            let span = |stamps: &[u64; TIMESTAMPS]| self.milliseconds(stamps[from], stamps[to]);
            let mut times: Vec<_> = stamps.iter().map(span).collect();
            (!times.is_empty()).then(|| percentile(&mut times, percent))
        };
        let [vertex, clipping, fragment, control, evaluation, compute] =
            self.count(workload, warmup + frames)?;
        Ok(Measurement {
            frame_ms: percentile(&mut wall, 50),
            frame_p95_ms: percentile(&mut wall, 95),
            frame_p99_ms: percentile(&mut wall, 99),
            gpu_ms: gpu_ms(0, 3, 50),
            gpu_p95_ms: gpu_ms(0, 3, 95),
            gpu_p99_ms: gpu_ms(0, 3, 99),
            pose_ms: gpu_ms(0, 1, 50),
            tessellate_ms: gpu_ms(1, 2, 50),
            draw_ms: gpu_ms(2, 3, 50),
            triangles: clipping,
            compute_invocations: compute,
            vertex_invocations: vertex,
            control_patches: control,
            evaluation_invocations: evaluation,
            fragment_invocations: fragment,
        })
    }

    /// Counting may slow a frame, so it gets one of its own.
    fn count(
        &self,
        workload: &mut dyn Workload,
        number: u32,
    ) -> Result<[Option<u64>; STATISTICS.len()]> {
        let Some(pool) = &self.statistics else { return Ok(Default::default()) };
        self.frame(workload, number, Some(pool))?;
        Ok(pool.read()?.map(Some))
    }

    fn frame(
        &self,
        workload: &mut dyn Workload,
        number: u32,
        statistics: Option<&QueryPool>,
    ) -> Result<()> {
        let device = self.gpu.device();
        // SAFETY: the previous frame was waited for, queries are reset before they are used, and
        // only `draw` is inside the pass.
        self.gpu.try_submit(|commands, _| unsafe {
            for pool in self.timestamps.iter().chain(statistics) {
                device.cmd_reset_query_pool(commands, pool.raw, 0, pool.count);
            }
            if let Some(pool) = statistics {
                device.cmd_begin_query(commands, pool.raw, 0, vk::QueryControlFlags::empty());
            }
            let stamp = |query| {
                if let Some(pool) = &self.timestamps {
                    let all_done = vk::PipelineStageFlags::BOTTOM_OF_PIPE;
                    device.cmd_write_timestamp(commands, all_done, pool.raw, query);
                }
            };
            let frame = Frame::new(commands, number.into());
            stamp(0);
            workload.pose(frame)?;
            stamp(1);
            workload.tessellate(frame)?;
            stamp(2);
            self.target().begin(commands, self.background);
            workload.draw(commands)?;
            self.target().end(commands);
            stamp(3);
            if let Some(pool) = statistics {
                device.cmd_end_query(commands, pool.raw, 0);
            }
            Ok(())
        })
    }

    fn milliseconds(&self, from: u64, to: u64) -> f64 {
        let info = self.gpu.info();
        let ticks = to.wrapping_sub(from) & (u64::MAX >> (u64::BITS - info.timestamp_bits));
        ticks as f64 * f64::from(info.limits.timestamp_period) / 1e6
    }
}

/// The least of `values` that `percent` of them do not exceed. There must be at least one.
pub fn percentile(values: &mut [f64], percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() * percent).div_ceil(100) - 1]
}

struct QueryPool<'a> {
    gpu: &'a Gpu,
    raw: vk::QueryPool,
    count: u32,
}

impl<'a> QueryPool<'a> {
    fn new(gpu: &'a Gpu, info: &vk::QueryPoolCreateInfo) -> Result<Self, GpuError> {
        // SAFETY: the caller checked that the device has this kind of query.
        let raw = unsafe { gpu.device().create_query_pool(info, None) }?;
        Ok(Self { gpu, raw, count: info.query_count })
    }

    /// The `N` values of the last frame that used the pool: one a query, or all from one query.
    fn read<const N: usize>(&self) -> Result<[u64; N], GpuError> {
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        let (device, mut values) = (self.gpu.device(), [[0; N]]);
        // SAFETY: each element of the slice has room for one query's results.
        unsafe {
            match self.count {
                1 => device.get_query_pool_results(self.raw, 0, &mut values, flags),
                _ => device.get_query_pool_results(self.raw, 0, &mut values[0], flags),
            }
        }?;
        Ok(values[0])
    }
}

impl Drop for QueryPool<'_> {
    fn drop(&mut self) {
        // SAFETY: every frame was waited for.
        unsafe { self.gpu.device().destroy_query_pool(self.raw, None) };
    }
}

#[cfg(test)]
mod tests {
    use super::percentile;

    #[test]
    fn percentiles_go_by_nearest_rank() {
        let mut values: Vec<_> = (1..=200).rev().map(f64::from).collect();
        assert_eq!([50, 95, 99].map(|at| percentile(&mut values, at)), [100.0, 190.0, 198.0]);
        assert_eq!(percentile(&mut [7.0], 99), 7.0);
        assert_eq!(percentile(&mut [9.0, 1.0, 2.0], 50), 2.0);
    }
}
