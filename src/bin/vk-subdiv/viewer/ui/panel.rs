//! The panel's sections.

use std::path::Path;

use egui::{
    Button, Checkbox, CollapsingHeader, ComboBox, Grid, Key, Label, RichText, ScrollArea, Slider,
    SliderClamping, TextEdit, Ui,
};
use indicatif::HumanCount;
use vk_subdiv::limits::MAX_ISOLATION;
use vk_subdiv::vulkan::Rate;
use vk_subdiv::{INFINITELY_SHARP, Scheme};

use super::{Controls, Session};
use crate::console::printable;
use crate::names::Named;
use crate::viewer::editing::Travel;
use crate::viewer::session::Leaving;

const LABEL_WIDTH: f32 = 82.0;
const PATH_WIDTH: f32 = 192.0;
/// A file may have thousands of warnings, which would slow every frame.
const MAX_REMARKS: usize = 100;
const REMARKS_HEIGHT: f32 = 110.0;

/// Each kind of rate, with the value that it starts from.
const RATES: [(&str, Rate); 3] = [
    ("error in pixels", Rate::ErrorPixels(0.5)),
    ("edge in pixels", Rate::EdgePixels(8.0)),
    ("segments per edge", Rate::Uniform(8)),
];

pub fn show(ui: &mut Ui, controls: &mut Controls, session: &mut Session) {
    model(ui, controls, session);
    heading(ui, "Surface");
    rows(ui, "surface", |ui| {
        if session.built.prototypes.iter().any(|prototype| prototype.patches.is_none()) {
            subdivision(ui, session);
        }
        tessellation(ui, session);
    });
    heading(ui, "Look");
    look(ui, controls, session);
    heading(ui, "Edge");
    edge(ui, session);
    heading(ui, "Frame");
    frame(ui, controls, session);
}

fn heading(ui: &mut Ui, text: &str) {
    ui.separator();
    ui.strong(text);
}

fn rows(ui: &mut Ui, id: &str, add: impl FnOnce(&mut Ui)) {
    Grid::new(id).num_columns(2).min_col_width(LABEL_WIDTH).show(ui, add);
}

fn row(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui)) {
    ui.label(label);
    add(ui);
    ui.end_row();
}

fn menu<T: PartialEq>(ui: &mut Ui, label: &str, value: &mut T, choices: Vec<(String, T)>) {
    let chosen = choices.iter().find(|(_, choice)| choice == value);
    let shown = chosen.map(|(name, _)| name.clone()).unwrap_or_default();
    row(ui, label, |ui| {
        ComboBox::from_id_salt(label).selected_text(shown).height(320.0).show_ui(ui, |ui| {
            for (name, choice) in choices {
                ui.selectable_value(value, choice, name);
            }
        });
    });
}

fn named<T: Named>() -> Vec<(String, T)> {
    T::choices().into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// Puts `None` first, naming what it has come to where that is known.
fn or_auto<T>(
    outcome: Option<impl std::fmt::Display>,
    choices: Vec<(String, T)>,
) -> Vec<(String, Option<T>)> {
    let auto = outcome.map_or("auto".into(), |outcome| format!("auto ({outcome})"));
    let choices = choices.into_iter().map(|(name, value)| (name, Some(value)));
    std::iter::once((auto, None)).chain(choices).collect()
}

/// A path and its button. True when either is used.
fn path_field(ui: &mut Ui, field: TextEdit, button: &str, focus: bool) -> bool {
    ui.horizontal(|ui| {
        let field = ui.add(field.desired_width(PATH_WIDTH));
        if focus {
            field.request_focus();
        }
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        ui.add_sized([60.0, 18.0], Button::new(button)).clicked() || entered
    })
    .inner
}

fn model(ui: &mut Ui, controls: &mut Controls, session: &mut Session) {
    ui.add_space(6.0);
    ui.add(Label::new(RichText::new(&session.model.name).heading().strong()).truncate());
    let field = TextEdit::singleline(&mut controls.path).hint_text("Type a path, or drop a file");
    if path_field(ui, field, "Open", std::mem::take(&mut controls.focus_path)) {
        match std::mem::take(&mut controls.path).trim() {
            "" => controls.focus_path = true,
            path => session.leave(Leaving::Open(path.into())),
        }
    }

    let warnings = session.model.scene.warnings.iter().chain(&session.built.warnings);
    let title =
        |count| RichText::new(format!("Warnings ({count})")).color(ui.visuals().warn_fg_color);
    let header = CollapsingHeader::new(title(warnings.clone().count())).default_open(true);
    remarks(ui, header.id_salt("warnings"), warnings);
    let repairs = session.built.prototypes.iter().flat_map(|it| &it.tables.stats().notes);
    let header = CollapsingHeader::new(format!("Notes ({})", repairs.clone().count()));
    remarks(ui, header.id_salt("notes"), repairs);
}

/// A list under its header, if there is anything in it.
fn remarks<'a>(ui: &mut Ui, header: CollapsingHeader, all: impl Iterator<Item = &'a String>) {
    let mut all = all.peekable();
    if all.peek().is_none() {
        return;
    }
    header.show(ui, |ui| {
        ScrollArea::vertical().max_height(REMARKS_HEIGHT).show(ui, |ui| {
            for remark in all.by_ref().take(MAX_REMARKS) {
                ui.label(printable(remark));
            }
            if all.peek().is_some() {
                ui.weak("`vk-subdiv info` lists the rest.");
            }
        });
    });
}

fn subdivision(ui: &mut Ui, session: &mut Session) {
    let (prototypes, was) = (&session.built.prototypes, session.built.order.settings.subdivision);
    let chosen = &mut session.settings.subdivision;
    let method = prototypes[0].tables.stats().method.filter(|_| was.method.is_none());
    menu(ui, "Method", &mut chosen.method, or_auto(method, named()));
    let scheme = was.scheme.is_none().then(|| prototypes[0].cage.desc().rules.scheme.label());
    menu(ui, "Scheme", &mut chosen.scheme, or_auto(scheme, named()));
    let depths =
        prototypes.iter().map(|prototype| prototype.tables.stats().levels.len().saturating_sub(1));
    let depth = depths.max().filter(|_| was.isolation.is_none());
    let levels = (0..=MAX_ISOLATION).map(|level| (level.to_string(), level)).collect();
    menu(ui, "Isolation", &mut chosen.isolation, or_auto(depth, levels));
}

fn tessellation(ui: &mut Ui, session: &mut Session) {
    let Session { model, settings, .. } = session;
    let current = settings.rate;
    let same_kind = |rate: &Rate| std::mem::discriminant(rate) == std::mem::discriminant(&current);
    let rates =
        RATES.map(|(name, rate)| (name.to_owned(), if same_kind(&rate) { current } else { rate }));
    menu(ui, "Rate", &mut settings.rate, rates.into());
    let amount = match &mut settings.rate {
        Rate::ErrorPixels(pixels) => Some(Slider::new(pixels, 0.05..=16.0)),
        Rate::EdgePixels(pixels) => Some(Slider::new(pixels, 1.0..=128.0)),
        Rate::Uniform(segments) => Some(Slider::new(segments, 1..=64)),
        _ => None,
    };
    if let Some(amount) = amount {
        row(ui, "", |ui| _ = ui.add(amount.logarithmic(true).clamping(SliderClamping::Edits)));
    }
    menu(ui, "Spacing", &mut settings.spacing, named());
    let has_map = model.scene.objects.iter().any(|object| model.displacement_of(object).is_some());
    row(ui, "Displacement", |ui| {
        ui.add_enabled(
            has_map,
            Slider::new(&mut settings.displacement_gain, 0.0..=4.0).suffix("×"),
        )
        .on_disabled_hover_text("The model has no displacement map; see --displacement");
    });
}

fn look(ui: &mut Ui, controls: &Controls, session: &mut Session) {
    rows(ui, "look", |ui| {
        menu(ui, "Shading", &mut session.settings.shading, named());
        menu(ui, "Culling", &mut session.settings.cull, named());
    });
    ui.horizontal(|ui| {
        let wireframe = Checkbox::new(&mut session.settings.wireframe, "Wireframe");
        ui.add_enabled(controls.has_wireframe(), wireframe)
            .on_disabled_hover_text("The device cannot draw a wireframe");
        ui.checkbox(&mut session.overlays.cage, "Cage");
        ui.checkbox(&mut session.overlays.creases, "Creases")
            .on_hover_text("From yellow to red, by sharpness");
    });
    let frozen = ui.checkbox(&mut session.frozen.is_some(), "Freeze the tessellation camera");
    if frozen.on_hover_text("Keep this view's triangles, and look at them from elsewhere").changed()
    {
        session.toggle_frozen();
    }
}

fn edge(ui: &mut Ui, session: &mut Session) {
    match session.edits.selected[..] {
        [] if session.edited().patches.is_some() => ui.weak("Bézier patches have no sharpness."),
        [] => ui.weak("Click the model to select an edge."),
        [[from, to]] => ui.label(format!("Vertices {from} and {to}. Shift-click adds more.")),
        ref several => ui.label(format!("{} edges", several.len())),
    };
    let (selected, mut sharpness) =
        (session.sharpness().is_some(), session.sharpness().unwrap_or(0.0));
    rows(ui, "edge", |ui| {
        row(ui, "Sharpness", |ui| {
            let slider =
                Slider::new(&mut sharpness, 0.0..=INFINITELY_SHARP).clamping(SliderClamping::Edits);
            if ui.add_enabled(selected, slider.max_decimals(2)).changed() {
                session.set_sharpness(sharpness);
            }
        });
    });
    let scheme = session.settings.subdivision.scheme;
    if selected && scheme.unwrap_or(session.edited().cage.desc().rules.scheme) == Scheme::Bilinear {
        ui.weak("The bilinear scheme ignores sharpness.");
    }
    let button = if Path::new(&session.edits.path).exists() { "Replace" } else { "Save" };
    let field = TextEdit::singleline(&mut session.edits.path).hint_text("The cage, as tagged OBJ");
    if path_field(ui, field, button, false) {
        session.save_cage();
    }
    ui.horizontal(|ui| {
        for (label, way) in [("Undo", Travel::Undo), ("Redo", Travel::Redo)] {
            if ui.add_enabled(session.edits.can_travel(way), Button::new(label)).clicked() {
                session.travel(way);
            }
        }
    });
}

fn frame(ui: &mut Ui, controls: &Controls, session: &Session) {
    let prototypes = session.built.prototypes.iter();
    let patches: usize =
        prototypes.map(|it| it.tables.stats().patch_count() * it.objects.len()).sum();
    let triangles =
        controls.graph.triangles().map(|count| format!("{} triangles, ", HumanCount(count)));
    ui.label(format!("{}{} patches", triangles.unwrap_or_default(), HumanCount(patches as u64)));
    controls.graph.show(ui);
    ui.add(Label::new(RichText::new(&controls.device.name).weak()).truncate());
}
