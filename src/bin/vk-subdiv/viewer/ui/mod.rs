//! The controls: a panel on the right, a timeline below, and the gestures in the picture.

mod graph;
mod keys;
mod overlay;
mod panel;
mod question;
mod viewport;

use egui::{CentralPanel, Color32, ComboBox, Panel, ScrollArea, Slider, Theme, Ui, vec2};
use vk_subdiv::headless::DeviceInfo;

use super::session::{Leaving, Session};
use graph::Graph;
use viewport::Viewport;

const PANEL_WIDTH: f32 = 290.0;

pub fn configure(context: &egui::Context) {
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.item_spacing = vec2(8.0, 4.0);
        style.spacing.slider_width = 120.0;
        style.spacing.combo_width = 172.0;
        style.interaction.selectable_labels = false;
        style.visuals.slider_trailing_fill = true;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(175);
    });
    // Durations are measured between frames, and a frame may be slow.
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
}

/// The state of the controls themselves.
pub struct Controls {
    pub graph: Graph,
    device: DeviceInfo,
    viewport: Viewport,
    /// The file to open, as it is typed.
    path: String,
    focus_path: bool,
    show_keys: bool,
}

impl Controls {
    pub fn new(device: DeviceInfo) -> Self {
        let (graph, viewport, path) = Default::default();
        Self { graph, device, viewport, path, focus_path: false, show_keys: true }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let asking = session.question.is_some();
        question::show(ui, session);
        if !asking {
            keys::handle(ui, self, session);
        }
        if let Some(path) =
            ui.input(|it| it.raw.dropped_files.last().map(|file| file.path().to_owned()))
        {
            session.leave(Leaving::Open(path));
        }
        Panel::right("panel").resizable(false).exact_size(PANEL_WIDTH).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| panel::show(ui, self, session));
        });
        if !session.model.scene.clips.is_empty() {
            Panel::bottom("timeline").resizable(false).exact_size(34.0).show(ui, |ui| {
                ui.horizontal_centered(|ui| timeline(ui, session));
            });
        }
        CentralPanel::no_frame().show(ui, |ui| {
            let rect = ui.available_rect_before_wrap();
            self.viewport.show(ui, rect, session);
            keys::list(ui, rect, self.show_keys);
            overlay::show(ui, rect, session);
        });
        if !ui.input(|input| input.pointer.any_down()) {
            session.edits.end_step();
        }
        if asking != session.question.is_some() {
            ui.ctx().request_repaint();
        }
    }

    fn has_wireframe(&self) -> bool {
        self.device.features.fill_mode_non_solid != 0
    }
}

fn timeline(ui: &mut Ui, session: &mut Session) {
    let label = if session.playing { "Pause" } else { "Play" };
    if ui.add_sized([52.0, 20.0], egui::Button::new(label)).clicked() {
        session.toggle_playing();
    }
    let clips = &session.model.scene.clips;
    let name = |clip: usize| match clips[clip].name.as_str() {
        "" => format!("clip {clip}"),
        name => name.to_owned(),
    };
    let chooser = ComboBox::from_id_salt("clip").width(110.0).truncate();
    if chooser.show_index(ui, &mut session.moment.clip, clips.len(), name).changed() {
        session.moment.seconds = 0.0;
    }
    let duration = session.duration();
    ui.spacing_mut().slider_width = (ui.available_width() - 110.0).max(20.0);
    let slider = Slider::new(&mut session.moment.seconds, 0.0..=duration)
        .clamping(egui::SliderClamping::Edits)
        .smart_aim(false)
        .show_value(false);
    if ui.add(slider).is_pointer_button_down_on() {
        session.playing = false;
    }
    ui.label(format!("{:.2} / {duration:.2} s", session.moment.seconds));
}
