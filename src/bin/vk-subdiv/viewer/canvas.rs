//! The model's picture. It is drawn again only when it would change, so that a heavy model costs
//! nothing while it stands still.

use anyhow::Result;
use vk_subdiv::ash::vk;
use vk_subdiv::headless::{Gpu, Offscreen};
use vk_subdiv::scene::Sample;
use vk_subdiv::vulkan::Frame;

use super::edges::{self, Overlays};
use super::lines::Lines;
use super::order::Built;
use super::session::Session;
use crate::camera::View;
use crate::model::{Model, Moment};
use crate::renderer::{Lack, Renderer, RendererDesc, Settings};
use crate::stopwatch::{Measurement, Stopwatch, Workload};

/// All that a picture of one model depends on.
#[derive(Clone, Copy, PartialEq)]
struct Subject {
    settings: Settings,
    view: View,
    tessellation_view: View,
    moment: Moment,
    overlays: Overlays,
    pixels_per_point: f32,
}

pub struct Canvas<'gpu> {
    gpu: &'gpu Gpu,
    renderer: Renderer<'gpu>,
    lines: Lines<'gpu>,
    /// It owns the target, which changes with the window's size.
    stopwatch: Stopwatch<'gpu, Offscreen<'gpu>>,
    /// A target of one pixel, whose pass outlives the renderer and is compatible with every size's.
    pass_owner: Offscreen<'gpu>,
    background: [f32; 4],
    samples: Vec<Sample>,
    frame: u32,
    drawn: Option<Subject>,
    posed: Option<Moment>,
    /// How the picture is coarser than was asked.
    pub shortfall: Option<Lack>,
}

impl<'gpu> Canvas<'gpu> {
    pub fn new(gpu: &'gpu Gpu, sample_count: u32, background: [f32; 4]) -> Result<Self> {
        let pass_owner = Offscreen::new(gpu, 1, 1, sample_count)?;
        Ok(Self {
            gpu,
            renderer: Renderer::new(gpu, &RendererDesc::offscreen(&pass_owner))?,
            lines: Lines::new(gpu, &pass_owner)?,
            stopwatch: Stopwatch::new(gpu, Offscreen::new(gpu, 1, 1, sample_count)?, background)?,
            pass_owner,
            background,
            samples: Vec::new(),
            frame: 0,
            drawn: None,
            posed: None,
            shortfall: None,
        })
    }

    pub fn picture(&self) -> &Offscreen<'gpu> {
        self.stopwatch.target()
    }

    /// After a failure the old model stays.
    pub fn load(&mut self, model: &Model, built: &Built) -> Result<()> {
        self.renderer.load(model, &built.prototypes)?;
        (self.drawn, self.posed) = (None, None);
        Ok(())
    }

    /// Recovers from a failed [`draw`](Self::draw), which is not tried again until something changes.
    pub fn reload(&mut self, session: &Session) -> Result<()> {
        self.posed = None;
        self.renderer.load(&session.model, &session.built.prototypes)
    }

    /// `None` if the picture was up to date.
    pub fn draw(&mut self, session: &Session) -> Result<Option<Measurement>> {
        let settings = session.drawable_settings();
        let Session { moment, overlays, pixels_per_point, .. } = *session;
        let (view, tessellation_view) = (session.view(), session.tessellation_view());
        let subject =
            Subject { settings, view, tessellation_view, moment, overlays, pixels_per_point };
        let before = self.drawn.replace(subject);
        if before == Some(subject) {
            return Ok(None);
        }
        if self.picture().extent() != (vk::Extent2D { width: view.size.x, height: view.size.y }) {
            let sample_count = self.pass_owner.samples().as_raw();
            let target = Offscreen::new(self.gpu, view.size.x, view.size.y, sample_count)?;
            self.stopwatch = Stopwatch::new(self.gpu, target, self.background)?;
        }
        let moved = self.posed.replace(moment) != Some(moment);
        if moved {
            session.model.sample(moment, &mut self.samples);
        }
        if moved || before.map(|before| before.overlays) != Some(overlays) {
            let Built { prototypes, edges, .. } = &*session.built;
            self.lines.set(&edges::lines(prototypes, edges, overlays, |at| {
                session.model.shown_points(at, moment)
            }))?;
        }

        let Self { renderer, lines, samples, .. } = self;
        let mut job = Job { renderer, lines, samples: moved.then_some(&samples[..]), subject };
        self.frame += 1;
        let mut measured = self.stopwatch.glance(&mut job, self.frame)?;
        self.shortfall = self.renderer.lack(self.frame.into());
        if self.shortfall.is_some()
            && self.renderer.make_room(&session.model, &session.built.prototypes)?
        {
            (self.drawn, self.posed) = (None, None);
            return self.draw(session);
        }
        // The count includes the lines' triangles, and a wireframe draws the surface twice.
        let passes = 1 + u64::from(settings.wireframe);
        let others = self.lines.triangles();
        measured.triangles = measured.triangles.map(|all| all.saturating_sub(others) / passes);
        Ok(Some(measured))
    }
}

struct Job<'a, 'gpu> {
    renderer: &'a mut Renderer<'gpu>,
    lines: &'a Lines<'gpu>,
    /// `None` keeps the last pose.
    samples: Option<&'a [Sample]>,
    subject: Subject,
}

impl Workload for Job<'_, '_> {
    unsafe fn pose(&mut self, frame: Frame) -> Result<()> {
        // SAFETY: the caller's.
        self.samples.map_or(Ok(()), |samples| unsafe { self.renderer.pose(frame, samples) })
    }

    unsafe fn tessellate(&mut self, frame: Frame) -> Result<()> {
        let Subject { settings, tessellation_view, .. } = &self.subject;
        // SAFETY: the caller's.
        unsafe { self.renderer.tessellate(frame, settings, tessellation_view) }
    }

    unsafe fn draw(&mut self, commands: vk::CommandBuffer) -> Result<()> {
        let Subject { settings, view, pixels_per_point, .. } = &self.subject;
        // SAFETY: the caller's; the target has the view's size.
        unsafe {
            self.renderer.draw(commands, settings, view)?;
            self.lines.draw(commands, view, *pixels_per_point);
        }
        Ok(())
    }
}
