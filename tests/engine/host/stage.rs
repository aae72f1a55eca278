//! Frames in flight on the shared bench.
//!
//! The library's `unsafe` calls ask for one context, frames that are submitted in order, and a wait
//! before anything is destroyed. A stage sees to those; comments say "staged" for that.

use super::screen::{Screen, Setup, probe_shader};
use super::{Shot, tables};
use crate::in_flight::InFlight;
use crate::resources::{Buffer, DescriptorSet};
use crate::support::bench::{Bench, Extras, Model, Turn};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};
use vk_subdiv::Cage;
use vk_subdiv::ash::vk;
use vk_subdiv::headless::Gpu;
use vk_subdiv::vulkan::{
    Context, ContextDesc, Draw, Frame, Pipeline, Points, Pose, Surface, Tessellation,
};

pub struct Stage {
    in_flight: InFlight,
    screen: Screen,
    frames: u64,
    buffers: Vec<Buffer>,
    sets: Vec<DescriptorSet>,
    pub bench: Turn,
}

/// One frame being recorded.
pub struct Take<'a> {
    pub gpu: &'a Gpu,
    pub context: &'a Context,
    pub frame: Frame,
    /// From 0 in each run.
    pub number: usize,
    screen: &'a Screen,
}

impl Stage {
    pub fn new() -> Self {
        let bench = Bench::shared();
        let (gpu, count) = (bench.gpu, ContextDesc::default().frames_in_flight);
        // SAFETY: the shared device lives for ever, and this turn has its queue.
        let in_flight = unsafe { InFlight::new(gpu.device(), gpu.queue_family(), count) }.unwrap();
        let screen = Screen::new(gpu);
        Self { in_flight, screen, frames: 0, buffers: Vec::new(), sets: Vec::new(), bench }
    }

    pub fn load(&mut self, cage: &Cage) -> Model {
        self.bench.load(&tables(cage), Extras::default())
    }

    /// A host's buffer that lasts as long as the stage.
    pub fn buffer(&mut self, bytes: &[u8], usage: vk::BufferUsageFlags) -> vk::Buffer {
        let gpu = self.bench.gpu;
        // SAFETY: staged.
        let buffer = unsafe { Buffer::new(gpu.device(), &mut gpu.allocator(), bytes, usage) };
        self.buffers.push(buffer.unwrap());
        self.buffers[self.buffers.len() - 1].handle
    }

    pub fn contents(&self, buffer: vk::Buffer) -> &[u8] {
        self.buffers.iter().find(|own| own.handle == buffer).unwrap().bytes()
    }

    /// Records `count` frames and waits for the last.
    ///
    /// The first two share a command buffer. They are thus certain to be in flight together, and
    /// the layer checks the barriers between them.
    pub fn run<T>(&mut self, count: usize, mut record: impl FnMut(&Take) -> T) -> Vec<T> {
        let (gpu, context, screen) = (self.bench.gpu, &self.bench.context, &self.screen);
        let mut results = Vec::new();
        while results.len() < count {
            let together = if results.is_empty() { count.min(2) } else { 1 };
            let recorded = self.in_flight.frame(|frame| {
                for _ in 0..together {
                    let (frame, number) =
                        (Frame::new(frame.command_buffer, self.frames), results.len());
                    results.push(record(&Take { gpu, context, frame, number, screen }));
                    self.frames += 1;
                }
                Ok::<_, vk::Result>(())
            });
            recorded.unwrap();
            if together > 1 || results.len() == count {
                self.in_flight.finish().unwrap();
            }
        }
        results
    }

    /// Like [`run`](Self::run), and returns what each frame left on the screen.
    pub fn film(&mut self, count: usize, mut record: impl FnMut(&Take)) -> Vec<Shot> {
        let exposures = self.run(count, |take| {
            record(take);
            // SAFETY: staged.
            unsafe { take.screen.expose(take.gpu, take.frame.command_buffer) }
        });
        // SAFETY: staged.
        exposures.into_iter().map(|exposure| unsafe { exposure.develop(self.bench.gpu) }).collect()
    }

    /// Runs `test` with a set whose one uniform is `value`.
    pub fn with_set(&mut self, value: f32, test: impl FnOnce(&mut Self, &DescriptorSet)) {
        self.buffer(&value.to_ne_bytes(), vk::BufferUsageFlags::UNIFORM_BUFFER);
        let (device, uniforms) = (self.bench.gpu.device(), &self.buffers[self.buffers.len() - 1]);
        let stages = vk::ShaderStageFlags::ALL_GRAPHICS;
        // SAFETY: staged.
        let set = unsafe { DescriptorSet::new(device, stages, uniforms, None) }.unwrap();
        test(self, &set);
        self.sets.push(set);
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        let gpu = self.bench.gpu;
        gpu.wait_idle();
        // SAFETY: the device is idle.
        unsafe {
            self.screen.destroy(gpu);
            self.sets.drain(..).for_each(|set| set.destroy(gpu.device()));
            for buffer in self.buffers.drain(..) {
                buffer.destroy(gpu.device(), &mut gpu.allocator()).unwrap();
            }
        }
    }
}

impl Take<'_> {
    pub fn pose(&self, surface: &mut Surface, pose: &Pose) {
        // SAFETY: staged.
        unsafe { surface.pose(self.context, self.frame, pose) }.unwrap();
    }

    pub fn tessellate(&self, surface: &mut Surface, view: &Tessellation) {
        // SAFETY: staged.
        unsafe { surface.tessellate(self.context, self.frame, view) }.unwrap();
    }

    /// Poses the cage as it is in this frame, and tessellates it.
    pub fn animate(&self, surface: &mut Surface, cage: &Cage, view: &Tessellation) {
        self.pose(surface, &Pose::new(Points::Slice(&super::moved(cage, self.number))));
        self.tessellate(surface, view);
    }

    /// One pass, with a pipeline that all tests share.
    pub fn pass(&self, setup: Setup, draws: &[(&Surface, Draw)]) {
        static PIPELINES: LazyLock<Mutex<HashMap<Setup, Pipeline>>> = LazyLock::new(Mutex::default);
        let mut pipelines = PIPELINES.lock().unwrap_or_else(PoisonError::into_inner);
        let pipeline = pipelines.entry(setup).or_insert_with(|| {
            // SAFETY: the shared context lives for ever.
            unsafe { Pipeline::new(self.context, &setup.desc(&probe_shader(&[]))) }.unwrap()
        });
        self.pass_with(setup, pipeline, draws);
    }

    /// One pass, with a pipeline made from `setup`. The first draw's camera sets the viewport.
    pub fn pass_with(&self, setup: Setup, pipeline: &mut Pipeline, draws: &[(&Surface, Draw)]) {
        let commands = self.frame.command_buffer;
        // SAFETY: staged.
        unsafe {
            self.screen.begin(self.gpu, commands, setup, draws[0].1.camera.viewport.y);
            for (surface, draw) in draws {
                surface.draw(self.context, commands, pipeline, draw).unwrap();
            }
            self.gpu.device().cmd_end_rendering(commands);
        }
    }

    /// A whole surface from the usual [`camera`](super::camera).
    pub fn show(&self, surface: &Surface) {
        self.pass(Setup::ReverseZ, &[(surface, Draw::new(super::camera()))]);
    }
}
