//! Reads files and builds tables on another thread, one job at a time. Changes made meanwhile are
//! gathered into the next job, so dragging a slider never queues up work.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::order::{Built, Opened, Order};
use super::session::Session;

/// Quicker jobs are not announced.
const NOTICEABLE: Duration = Duration::from_millis(300);
/// As much as a main thread has, on which the other commands read the same files.
const STACK_BYTES: usize = 8 << 20;

pub enum Finished {
    StillGood,
    Rebuilt(Built),
    Opened(Box<Opened>),
}

#[derive(Clone, Copy, PartialEq)]
enum Task {
    Open,
    Build,
}

struct Job {
    thread: JoinHandle<Result<Finished>>,
    started: Instant,
    task: Task,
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

    pub fn is_opening(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.task == Task::Open)
    }

    /// What it is doing, if that is taking a while.
    pub fn slow_activity(&self) -> Option<&'static str> {
        self.job.as_ref().filter(|job| job.started.elapsed() > NOTICEABLE).map(|job| {
            match job.task {
                Task::Open => "Opening…",
                Task::Build => "Building tables…",
            }
        })
    }

    /// Starts on what the session needs next, unless a job is running.
    pub fn start(&mut self, session: &mut Session) -> Result<()> {
        let order = Order::new(
            session.edits.count,
            session.settings,
            session.tessellation_view(),
            session.levels_added,
        );
        if self.is_busy() {
            Ok(())
        } else if let Some(path) = session.to_open.take() {
            self.taken = None;
            session.opening = true;
            self.spawn(Task::Open, move || Ok(Finished::Opened(order.open(&path)?.into())))
        } else if self.taken.replace(order) != Some(order) {
            let (model, built) = (session.model.clone(), session.built.clone());
            self.spawn(Task::Build, move || match order.is_met_by(&built, &model) {
                true => Ok(Finished::StillGood),
                false => order.build(&model).map(Finished::Rebuilt),
            })
        } else {
            Ok(())
        }
    }

    fn spawn(
        &mut self,
        task: Task,
        work: impl FnOnce() -> Result<Finished> + Send + 'static,
    ) -> Result<()> {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
        self.job = Some(Job { thread, started: Instant::now(), task });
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
