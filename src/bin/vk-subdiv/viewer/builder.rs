//! Reads files and builds tables on another thread, one job at a time. Changes made meanwhile are
//! gathered into the next job, so dragging a slider never queues up work.

use std::path::Path;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use vk_subdiv::Isolation;
use vk_subdiv::vulkan::Rate;

use super::edges::{self, Edge};
use super::session::{Session, poses};
use crate::camera::View;
use crate::model::{Model, Moment};
use crate::renderer::{Settings, Shape, Shot, Subdivision, build_shapes, choose_isolation};

/// Tables are built for a view this many times as close, so that not every zoom needs new ones.
const HEADROOM: u32 = 2;
/// They are built again, smaller, once they are this many times finer than they need to be.
const EXCESS: f32 = 32.0;
/// Quicker jobs are not announced.
const NOTICEABLE: Duration = Duration::from_millis(300);
/// As much as a main thread has, on which the other commands read the same files.
const STACK_BYTES: usize = 8 << 20;

/// All that a model's tables depend on.
#[derive(Clone, Copy, PartialEq)]
pub struct Order {
    /// Counts the changes to the cages.
    edits: u64,
    pub settings: Settings,
    view: View,
    moment: Moment,
}

pub struct Built {
    pub order: Order,
    pub shapes: Vec<Shape>,
    /// For each shape.
    pub edges: Vec<Vec<Edge>>,
}

impl Order {
    pub fn new(edits: u64, settings: Settings, view: View, moment: Moment) -> Self {
        // A playing model is looked at once a second.
        Self { edits, settings, view, moment: Moment { seconds: moment.seconds.round(), ..moment } }
    }

    pub fn build(self, model: &Model) -> Result<Built> {
        let view = &View { size: self.view.size * HEADROOM, ..self.view };
        let shapes = build_shapes(model, &self.settings, Shot { view, moments: &[self.moment] })?;
        let edges = shapes.iter().map(|shape| edges::list(&shape.cage)).collect();
        Ok(Built { order: self, shapes, edges })
    }

    fn is_met_by(&self, built: &Built, model: &Model) -> bool {
        let uniform = |rate| matches!(rate, Rate::Uniform(_)).then_some(rate);
        let key = |it: &Self| (it.edits, it.settings.subdivision, uniform(it.settings.rate));
        let shot = Shot { view: &self.view, moments: &[self.moment] };
        let deep_enough = |shape: &Shape| {
            let follows_view = shape.options.method.is_none_or(|method| method.is_exact());
            let needed = choose_isolation(model, &shape.objects, &self.settings, shot);
            match (shape.options.isolation, needed) {
                (Isolation::Tolerance(has), Isolation::Tolerance(needs)) => {
                    !follows_view || (has..has * EXCESS).contains(&needs)
                }
                (has, needs) => has == needs,
            }
        };
        let serves =
            |it: &Shape| it.has_room_for(self.settings.rate, &self.view) && deep_enough(it);
        key(self) == key(&built.order) && built.shapes.iter().all(serves)
    }

    /// Reads another model. What was chosen for the last one's tables may not fit it.
    fn open(mut self, path: &Path) -> Result<Opened> {
        let model = Model::read(path)?;
        let bounds = model.bounds(&poses(&model, 0))?;
        self.view = View::framing(bounds, None, None, self.view.fov, self.view.size)?;
        self.settings.subdivision = Subdivision::default();
        (self.edits, self.moment) = (0, Moment::default());
        Ok(Opened { built: self.build(&model)?, model, view: self.view })
    }
}

pub struct Opened {
    pub model: Model,
    pub built: Built,
    pub view: View,
}

pub enum Finished {
    StillGood,
    Rebuilt(Built),
    Opened(Box<Opened>),
}

struct Job {
    thread: JoinHandle<Result<Finished>>,
    started: Instant,
    activity: &'static str,
}

#[derive(Default)]
pub struct Builder {
    job: Option<Job>,
    /// The last order taken on, whatever came of it.
    taken: Option<Order>,
}

impl Builder {
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// What it is doing, if that is taking a while.
    pub fn slow_activity(&self) -> Option<&'static str> {
        self.job.as_ref().filter(|job| job.started.elapsed() > NOTICEABLE).map(|job| job.activity)
    }

    /// Starts on what the session needs next, unless a job is running.
    pub fn start(&mut self, session: &mut Session) -> Result<()> {
        let order = Order::new(
            session.edits.count,
            session.settings,
            session.tessellation_view(),
            session.moment,
        );
        if self.is_busy() {
            Ok(())
        } else if let Some(path) = session.to_open.take() {
            self.taken = None;
            self.spawn("Opening…", move || Ok(Finished::Opened(order.open(&path)?.into())))
        } else if self.taken.replace(order) != Some(order) {
            let (model, built) = (session.model.clone(), session.built.clone());
            self.spawn("Building tables…", move || match order.is_met_by(&built, &model) {
                true => Ok(Finished::StillGood),
                false => order.build(&model).map(Finished::Rebuilt),
            })
        } else {
            Ok(())
        }
    }

    fn spawn(
        &mut self,
        activity: &'static str,
        work: impl FnOnce() -> Result<Finished> + Send + 'static,
    ) -> Result<()> {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
        self.job = Some(Job { thread, started: Instant::now(), activity });
        Ok(())
    }

    /// The job's result, once it has one.
    pub fn finish(&mut self) -> Option<Result<Finished>> {
        let job = self.job.take_if(|job| job.thread.is_finished())?;
        Some(
            job.thread
                .join()
                .unwrap_or_else(|_| Err(anyhow!("an internal error stopped the build"))),
        )
    }
}

#[cfg(test)]
mod tests {
    use vk_subdiv::demo;
    use vk_subdiv::glam::UVec2;

    use super::*;

    #[test]
    fn tables_last_through_a_small_zoom_but_not_a_large_one() {
        let model = Model::new(String::new(), demo::scene());
        let bounds = model.bounds(&poses(&model, 0)).unwrap();
        let order = |edits, pixels| {
            let view = View::framing(bounds, None, None, 40.0, UVec2::splat(pixels)).unwrap();
            Order::new(edits, Settings::default(), view, Moment::default())
        };
        let built = order(0, 400).build(&model).unwrap();
        let met = [10, 200, 700, 900].map(|pixels| order(0, pixels).is_met_by(&built, &model));
        assert_eq!(met, [false, true, true, false]);
        assert!(!order(1, 400).is_met_by(&built, &model));
    }
}
