//! `vk-subdiv view`.
//!
//! The [`Session`] holds all that the user can change, and [`ui`] changes it. The [`Builder`] keeps
//! its tables up to date on another thread, the [`Canvas`] draws its model when the picture has
//! changed, and the [`Screen`] shows that picture under the controls.

mod builder;
mod canvas;
mod edges;
mod editing;
mod lines;
mod messages;
mod orbit;
mod order;
mod screen;
mod session;
mod swapchain;
mod ui;
mod window;

use std::time::{Duration, Instant};

use anyhow::Result;
use clap::{Args, value_parser};
use vk_subdiv::formats;
use vk_subdiv::headless::Gpu;

use crate::args::{CommonArgs, LookArgs, PictureArgs};
use crate::console;
use crate::renderer::Settings;
use builder::{Builder, Finished};
use canvas::Canvas;
use orbit::Orbit;
use order::Order;
use screen::Screen;
use session::{Leaving, Session};
use window::Window;

/// How often a running build, or a minimised window, is looked at.
const POLL: Duration = Duration::from_millis(15);

#[derive(Args)]
pub struct ViewArgs {
    /// Exit after N frames
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    frames: Option<u64>,
    #[command(flatten)]
    picture: PictureArgs,
}

pub fn run(args: &ViewArgs) -> Result<()> {
    let CommonArgs { model: source, camera, .. } = &args.picture.common;
    let model = args.picture.load()?;
    let moment = source.moment(&model)?;
    let view = args.picture.common.view(&model, moment, &model.poses(moment.clip))?;
    let settings = args.picture.settings(Settings::default());
    let built = Order::new(0, settings, view, 0).build(&model)?;
    built.warnings.iter().for_each(|warning| console::tell("warning", warning));
    let mut session = Session::new(model, built, Orbit::new(&view), moment);
    session.framing = !camera.is_placed();

    let mut window = Window::open(camera.size)?;
    let gpu = window.open_device(&args.picture.device)?;
    let shown = Viewer::new(&gpu, session, &args.picture.look).and_then(|mut viewer| {
        // A lost device must not take the user's creases with it.
        viewer.run(&mut window, args.frames).inspect_err(|_| _ = viewer.session.save_all())
    });
    let closed = args.picture.device.close(gpu);
    shown.and(closed)
}

struct Viewer<'gpu> {
    session: Session,
    builder: Builder,
    controls: ui::Controls,
    canvas: Canvas<'gpu>,
    screen: Screen<'gpu>,
}

impl<'gpu> Viewer<'gpu> {
    fn new(gpu: &'gpu Gpu, session: Session, look: &LookArgs) -> Result<Self> {
        // Multisampling makes a software rasteriser three times as slow.
        let samples = look.samples.unwrap_or(if gpu.info().software { 1 } else { 4 });
        let mut canvas = Canvas::new(gpu, samples, look.background)?;
        canvas.load(&session.model, &session.built)?;
        let controls = ui::Controls::new(gpu.info().clone());
        Ok(Self {
            session,
            builder: Builder::default(),
            controls,
            canvas,
            screen: Screen::new(gpu)?,
        })
    }

    fn run(&mut self, window: &mut Window, frames: Option<u64>) -> Result<()> {
        let (mut shown, mut wait) = (0, Duration::ZERO);
        while window.wait(wait) && !self.session.quit && Some(shown) != frames {
            if window.take_close_request() {
                self.session.leave(Leaving::Quit);
                if self.session.quit {
                    break;
                }
                window.bring_forward();
            }
            if window.is_minimised() {
                wait = 10 * POLL;
                continue;
            }
            let start = Instant::now();
            self.session.advance();
            self.take_build();
            let mut layer = window.run_ui(|ui| self.controls.show(ui, &mut self.session));
            self.screen.update_textures(&mut layer.textures)?;
            self.builder.start(&mut self.session)?;
            window.set_title(self.session.title());

            let drawn = self.canvas.draw(&self.session).or_else(|error| {
                self.session.messages.error(&error);
                self.session.playing = false;
                // The renderer counted on commands that were never submitted.
                self.canvas.reload(&self.session).map(|()| None)
            })?;
            let lack = self.canvas.shortfall.as_ref();
            self.session.shortfall = lack.map(|lack| lack.what.clone());
            // While a build runs, the report is of tables that are about to go.
            let missing = lack.map_or(0, |lack| lack.levels_missing);
            if missing > 0 && !self.builder.is_busy() {
                self.session.deepen(missing);
            }
            self.take_screenshot();
            let presented = self.screen.present(window.size(), self.canvas.picture(), &layer)?;
            shown += u64::from(presented);
            let changed = drawn.is_some() | self.session.messages.take_news();
            if let Some(mut measured) = drawn {
                measured.frame_ms = start.elapsed().as_secs_f64() * 1e3;
                self.controls.graph.push(measured);
            }
            wait = if changed || !presented || self.session.playing || frames.is_some() {
                Duration::ZERO
            } else if self.builder.is_busy() {
                layer.repaint_after.min(POLL)
            } else {
                layer.repaint_after
            };
        }
        Ok(())
    }

    /// Shows what the builder has finished. After any failure, what was shown stays.
    fn take_build(&mut self) {
        let Self { session, builder, canvas, controls, .. } = self;
        let taken = builder.finish().map(|finished| match finished? {
            Finished::StillGood => anyhow::Ok(()),
            Finished::Rebuilt(built) => {
                canvas.load(&session.model, &built)?;
                let new = built.warnings.iter().filter(|it| !session.built.warnings.contains(it));
                new.for_each(|warning| console::tell("warning", warning));
                session.built = built.into();
                Ok(())
            }
            Finished::Opened(opened) => {
                canvas.load(&opened.model, &opened.built)?;
                session.replace(*opened);
                controls.graph = Default::default();
                Ok(())
            }
        });
        if let Some(Err(error)) = taken {
            session.messages.error(&error);
            session.settings = session.drawable_settings();
        }
        session.opening = builder.is_opening();
        session.activity = builder.slow_activity();
    }

    /// Waits for the tables, so that the picture shows what the controls say.
    fn take_screenshot(&mut self) {
        if self.session.screenshot && (self.session.playing || !self.builder.is_busy()) {
            self.session.screenshot = false;
            let path = self.session.model.unused_paths("png").next().unwrap_or_default();
            let written = || anyhow::Ok(formats::write_png(&path, &self.canvas.picture().read()?)?);
            match written() {
                Ok(()) => self.session.messages.note(format!("saved {}", path.display())),
                Err(error) => self.session.messages.error(&error),
            }
        }
    }
}
