//! The window, and its events as egui's input.

use std::collections::VecDeque;
use std::ffi::CStr;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use egui::epaint::ImageDelta;
use vk_subdiv::ash;
use vk_subdiv::glam::UVec2;
use vk_subdiv::headless::{Gpu, GpuDesc};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::error::OsError;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::{WindowAttributes, WindowId};

use crate::args::DeviceArgs;

/// The longest sleep; any event ends it sooner.
const LONGEST_WAIT: Duration = Duration::from_secs(3600);

/// The controls of one frame, ready to be drawn.
pub struct Layer {
    pub primitives: Vec<egui::ClippedPrimitive>,
    pub textures: egui::TexturesDelta,
    pub pixels_per_point: f32,
    pub repaint_after: Duration,
}

pub struct Window {
    // Dropped in this order.
    input: egui_winit::State,
    raw: winit::window::Window,
    inbox: Inbox,
    events: EventLoop<()>,
    title: String,
}

impl Window {
    /// `size` is in logical pixels.
    pub fn open(size: UVec2) -> Result<Self> {
        let mut events = EventLoop::new().map_err(|error| {
            anyhow!("cannot open a window; `vk-subdiv render` needs no display ({error})")
        })?;
        let attributes = WindowAttributes::default()
            .with_title("vk-subdiv")
            .with_inner_size(LogicalSize::new(size.x, size.y));
        let mut inbox = Inbox { wanted: Some(attributes), ..Inbox::default() };
        let raw = loop {
            events.pump_app_events(Some(Duration::ZERO), &mut inbox);
            if let Some(made) = inbox.made.take() {
                break made.context("cannot open a window")?;
            }
        };
        let context = egui::Context::default();
        super::ui::configure(&context);
        let scale = Some(raw.scale_factor() as f32);
        let input =
            egui_winit::State::new(context, egui::ViewportId::ROOT, &raw, scale, None, None);
        Ok(Self { input, raw, inbox, events, title: String::new() })
    }

    /// A device that presents to the window, and must be closed before it.
    pub fn open_device(&self, args: &DeviceArgs) -> Result<Gpu> {
        let display = self.raw.display_handle()?.as_raw();
        let window = self.raw.window_handle()?.as_raw();
        let names = ash_window::enumerate_required_extensions(display)?.iter();
        // SAFETY: the names are static C strings.
        let names: Vec<_> = names.map(|&name| unsafe { CStr::from_ptr(name) }).collect();
        // SAFETY: the instance has those extensions, and the window outlives the surface.
        let create = |entry: &ash::Entry, instance: &ash::Instance| unsafe {
            ash_window::create_surface(entry, instance, display, window, None)
        };
        let mut desc = GpuDesc::default();
        desc.instance_extensions = &names;
        desc.surface = Some(&create);
        args.open(desc)
    }

    /// Collects events, waiting up to `timeout` for the first. False once the window is gone.
    pub fn wait(&mut self, timeout: Duration) -> bool {
        self.events.pump_app_events(Some(timeout.min(LONGEST_WAIT)), &mut self.inbox);
        !self.inbox.closed
    }

    /// Whether the user has tried to close the window since the last call.
    pub fn take_close_request(&mut self) -> bool {
        std::mem::take(&mut self.inbox.close_requested)
    }

    /// For a question that must be seen.
    pub fn bring_forward(&self) {
        self.raw.set_minimized(false);
        self.raw.focus_window();
    }

    /// In pixels.
    pub fn size(&self) -> UVec2 {
        let size = self.raw.inner_size();
        UVec2::new(size.width, size.height)
    }

    pub fn is_minimised(&self) -> bool {
        self.size().min_element() == 0 || self.raw.is_minimized() == Some(true)
    }

    pub fn set_title(&mut self, title: String) {
        if title != self.title {
            self.raw.set_title(&title);
            self.title = title;
        }
    }

    /// Runs `show` until it has seen every event.
    ///
    /// Each press and release gets a run of its own. When frames are slow, a whole drag can fall
    /// between two of them, and egui would see only where it ended.
    pub fn run_ui(&mut self, mut show: impl FnMut(&mut egui::Ui)) -> Layer {
        let is_press = |event: &WindowEvent| {
            matches!(event, WindowEvent::MouseInput { .. } | WindowEvent::KeyboardInput { .. })
        };
        let context = self.input.egui_ctx().clone();
        let mut output = egui::FullOutput::default();
        loop {
            let queue = &mut self.inbox.queue;
            let count = queue.iter().position(is_press).map_or(queue.len(), |at| at.max(1));
            for event in queue.drain(..count) {
                // Every event is followed by a frame, and all input goes through egui.
                let _ = self.input.on_window_event(&self.raw, &event);
            }
            output.append(context.run_ui(self.input.take_egui_input(&self.raw), &mut show));
            if self.inbox.queue.is_empty() {
                break;
            }
        }
        self.input.handle_platform_output(&self.raw, output.platform_output);
        // The painter's partial updates let a driver discard the rest of the texture.
        let font = egui::TextureId::default();
        if let Some(part) = output.textures_delta.set.get(&font).and_then(|parts| parts.first()) {
            let whole = ImageDelta::full(context.fonts(|fonts| fonts.image()), part.options);
            output.textures_delta.push(font, whole);
        }
        let delays = output.viewport_output.values().map(|viewport| viewport.repaint_delay);
        Layer {
            primitives: context.tessellate(output.shapes, output.pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point: output.pixels_per_point,
            repaint_after: delays.min().unwrap_or(Duration::MAX),
        }
    }
}

/// What winit's callbacks leave for the main loop.
#[derive(Default)]
struct Inbox {
    wanted: Option<WindowAttributes>,
    made: Option<Result<winit::window::Window, OsError>>,
    queue: VecDeque<WindowEvent>,
    close_requested: bool,
    closed: bool,
}

impl ApplicationHandler for Inbox {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.made = self.wanted.take().map(|attributes| events.create_window(attributes));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.close_requested |= matches!(event, WindowEvent::CloseRequested);
        self.closed |= matches!(event, WindowEvent::Destroyed);
        self.queue.push_back(event);
    }
}
