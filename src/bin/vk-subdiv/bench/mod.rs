//! `vk-subdiv bench`.

mod baseline;
mod chart;
mod motion;
mod report;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::{Args, value_parser};
use indicatif::ProgressBar;
use vk_subdiv::ash::vk;
use vk_subdiv::glam::Vec3;
use vk_subdiv::headless::{Gpu, Offscreen};
use vk_subdiv::limits::MAX_INSTANCES;
use vk_subdiv::vulkan::{Frame, Rate, Shading};
use vk_subdiv::{Method, formats};

use crate::args::{PictureArgs, values};
use crate::camera::View;
use crate::console;
use crate::model::{Model, Moment};
use crate::names::{Named, rate_label};
use crate::renderer::{
    Cull, Prototype, Renderer, RendererDesc, Settings, build_prototypes, build_tables,
};
use crate::stopwatch::{Stopwatch, Workload, percentile};
use baseline::StaticMesh;
use motion::{Motion, Mover};
use report::{Conditions, Report, Run};

/// Set-up is timed this often, unless that would take longer than `SETUP_PATIENCE`.
const SETUP_REPEATS: usize = 5;
const SETUP_PATIENCE: Duration = Duration::from_secs(2);
/// From one instance to the next, in widths of the model.
const INSTANCE_PITCH: f32 = 1.1;

#[derive(Args)]
pub struct BenchArgs {
    /// Timed frames in each run
    #[arg(long, value_name = "N", default_value = "100", value_parser = value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Untimed frames before them
    #[arg(long, value_name = "N", default_value = "5", value_parser = value_parser!(u32).range(1..=1_000_000))]
    warmup: u32,
    /// Run each of these methods, as in fas,quadtree,acc
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with = "method",
        value_parser = values::named::<Method>())]
    methods: Vec<Method>,
    /// Run each of these rates, as in tess=4,edge-pixels=8,error-pixels=0.5
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with = "rate",
        value_parser = values::rate)]
    rates: Vec<Rate>,
    /// Draw the model this many times, in a grid
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u32).range(1..=i64::from(MAX_INSTANCES)))]
    instances: u32,
    /// What changes every frame: uploaded cage points, the clip posed on the GPU, or nothing
    #[arg(long, default_value = "points", value_parser = values::named::<Motion>())]
    motion: Motion,
    /// After each run, time its triangles as a static mesh too
    #[arg(long)]
    baseline: bool,
    /// Print one JSON object instead of the table
    #[arg(long)]
    json: bool,
    /// Also write a row for each run to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also write a chart to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureArgs,
}

pub fn run(args: &BenchArgs) -> Result<()> {
    args.csv.iter().chain(&args.svg).try_for_each(formats::check_writable)?;

    let mut model = args.picture.load()?;
    let start = args.picture.common.model.moment(&model)?;
    let moments = args.motion.survey(&model, start)?;
    let one = model.bounds(&moments)?;
    model.copies = grid(args.instances, one.max - one.min);
    let view = args.picture.common.view(&model, start, &moments)?;
    if args.picture.device.validate {
        console::tell("warning", "the validation layer slows every frame");
    }

    let bench = Bench { args, model: &model, start, view: &view };
    let report = args.picture.device.run(|gpu| bench.measure(gpu))?;
    if args.json { console::print_json(&report.json()) } else { console::print(&report.table()) }?;
    if let Some(path) = &args.csv {
        formats::write_whole(path, |out| report.write_csv(out))?;
    }
    if let Some(path) = &args.svg {
        formats::write_whole(path, |out| chart::write_svg(out, &report))?;
    }
    Ok(())
}

/// Offsets of `count` copies of a box, in a square on the ground.
fn grid(count: u32, size: Vec3) -> Vec<Vec3> {
    let columns = (count as f32).sqrt().ceil() as u32;
    // An upright sheet has no depth to keep its rows apart.
    let step = size.max(Vec3::splat(0.25 * size.max_element())) * INSTANCE_PITCH;
    let place = |copy| Vec3::new((copy % columns) as f32, 0.0, (copy / columns) as f32) * step;
    (0..count).map(place).collect()
}

struct Bench<'a> {
    args: &'a BenchArgs,
    model: &'a Model,
    start: Moment,
    view: &'a View,
}

impl Bench<'_> {
    /// The settings of each run: every method at every rate.
    fn sweep(&self) -> Vec<Settings> {
        let plain =
            Settings { shading: Shading::Headlight, cull: Cull::Back, ..Settings::default() };
        let base = self.args.picture.settings(plain);
        let rates = if self.args.rates.is_empty() { &[base.rate] } else { &*self.args.rates };
        let mut methods: Vec<_> = self.args.methods.iter().copied().map(Some).collect();
        if methods.is_empty() {
            methods.push(base.subdivision.method);
        }
        let mut sweep = Vec::new();
        for method in methods {
            let mut settings = base;
            settings.subdivision.method = method;
            sweep.extend(rates.iter().map(|&rate| Settings { rate, ..settings }));
        }
        sweep
    }

    fn measure(&self, gpu: &Gpu) -> Result<Report> {
        let Self { args, model, view, .. } = *self;
        let sweep = self.sweep();
        // A run that cannot be made is refused before time is spent on those ahead of it.
        sweep[1..]
            .iter()
            .try_for_each(|settings| build_prototypes(model, settings, view).map(drop))?;
        let samples = args.picture.look.samples.unwrap_or(1);
        let target = Offscreen::linear(gpu, view.size.x, view.size.y, samples)?;
        let run_count = sweep.len() as u64 * (1 + u64::from(args.baseline));
        let progress = console::progress(run_count * u64::from(args.warmup + args.frames));
        let stopwatch = Stopwatch::new(gpu, &target, args.picture.look.background)?;
        let time = |workload: &mut dyn Workload, label: String| {
            progress.set_message(label);
            stopwatch.measure(workload, args.warmup, args.frames, &progress)
        };

        let mut runs = Vec::new();
        for settings in &sweep {
            let mut prototypes = build_prototypes(model, settings, view)?;
            let mut renderer = Renderer::new(gpu, &RendererDesc::offscreen(&target))?;
            renderer.load(model, &prototypes)?;
            let mover = || Mover::new(args.motion, model, self.start);
            let mut surfaces = Surfaces { renderer, mover: mover(), settings, view };

            let method = prototypes.iter().find_map(|prototype| prototype.tables.stats().method);
            let method = settings.subdivision.method.or(method).map_or("none", Named::label);
            let rate = rate_label(settings.rate);
            // One frame finds most shortfalls, so that the whole run is seldom repeated.
            let mut is_trial = true;
            let frame = loop {
                let frame = match is_trial {
                    true => stopwatch.measure(&mut surfaces, 0, 1, &ProgressBar::hidden())?,
                    false => time(&mut surfaces, format!("{method} {rate}"))?,
                };
                let mended = surfaces.renderer.mend(model, &mut prototypes)?;
                match (is_trial, mended) {
                    (false, false) => break frame,
                    (false, true) => progress.inc_length(u64::from(args.warmup + args.frames)),
                    (true, false) => surfaces.renderer.forget_frames(),
                    (true, true) => {}
                }
                (is_trial, surfaces.mover) = (is_trial && mended, mover());
            };
            let setup_ms = time_setup(&prototypes)?;
            let stats = || prototypes.iter().map(|prototype| prototype.tables.stats());
            let patches =
                prototypes.iter().map(|it| it.tables.stats().patch_count() * it.objects.len());
            let mut run = Run {
                frame,
                method,
                rate,
                baseline: false,
                isolation: stats().map(|it| it.levels.len().saturating_sub(1)).max().unwrap_or(0),
                setup_ms,
                patches: patches.sum::<usize>() * model.copies.len(),
                gpu_bytes: surfaces.renderer.gpu_bytes(),
            };
            runs.push(run.clone());

            if args.baseline {
                let triangles = surfaces.renderer.capture()?;
                drop(surfaces);
                let mut mesh = StaticMesh::new(gpu, &target, &triangles, view, settings.cull)?;
                run.frame = time(&mut mesh, format!("{method} {} static", run.rate))?;
                runs.push(Run { baseline: true, patches: 0, gpu_bytes: mesh.gpu_bytes(), ..run });
            }
        }
        let conditions = Conditions {
            device: gpu.info().name.clone(),
            driver: gpu.info().driver.clone(),
            model: model.name.clone(),
            width: view.size.x,
            height: view.size.y,
            samples,
            instances: args.instances,
            motion: args.motion.label(),
            frames: args.frames,
        };
        Ok(Report { conditions, runs })
    }
}

/// The median time from cages to tables, in milliseconds.
fn time_setup(prototypes: &[Prototype]) -> Result<f64> {
    let began = Instant::now();
    let mut times = Vec::new();
    while times.is_empty() || (times.len() < SETUP_REPEATS && began.elapsed() < SETUP_PATIENCE) {
        let mut total = Duration::ZERO;
        for prototype in prototypes {
            let start = Instant::now();
            let _tables =
                build_tables(prototype.patches.as_deref(), &prototype.cage, &prototype.options)?;
            total += start.elapsed();
        }
        times.push(total.as_secs_f64() * 1e3);
    }
    Ok(percentile(&mut times, 50))
}

/// The model, drawn by the library.
struct Surfaces<'a> {
    renderer: Renderer<'a>,
    mover: Mover<'a>,
    settings: &'a Settings,
    view: &'a View,
}

impl Workload for Surfaces<'_> {
    unsafe fn pose(&mut self, frame: Frame) -> Result<()> {
        // SAFETY: the trait asks the same of its caller.
        self.mover.advance().map_or(Ok(()), |samples| unsafe { self.renderer.pose(frame, samples) })
    }

    unsafe fn tessellate(&mut self, frame: Frame) -> Result<()> {
        // SAFETY: the trait asks the same of its caller.
        unsafe { self.renderer.tessellate(frame, self.settings, self.view) }
    }

    unsafe fn draw(&mut self, commands: vk::CommandBuffer) -> Result<()> {
        // SAFETY: the trait asks the same of its caller.
        unsafe { self.renderer.draw(commands, self.settings, self.view) }
    }
}
