//! What is shown and how: all that the user can change. Nothing here knows of Vulkan or the window.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use vk_subdiv::glam::{UVec2, Vec3};
use vk_subdiv::scene::Object;
use vk_subdiv::vulkan::Rate;

use super::edges::{Overlays, Picked};
use super::editing::{Edits, Travel};
use super::messages::Messages;
use super::orbit::Orbit;
use super::order::{Built, Opened};
use crate::camera::View;
use crate::console;
use crate::model::{Model, Moment};
use crate::renderer::Prototype;
use crate::renderer::Settings;
use crate::renderer::isolation::MOST_HALVINGS;
use vk_subdiv::Isolation;

/// What drops the model, and with it any unsaved creases.
pub enum Leaving {
    Quit,
    Open(PathBuf),
}

pub struct Session {
    pub model: Arc<Model>,
    /// The tables that are drawn. They may lag behind the model and the settings.
    pub built: Arc<Built>,
    pub settings: Settings,
    pub overlays: Overlays,
    pub edits: Edits,

    pub orbit: Orbit,
    /// The view that the triangles were left at.
    pub frozen: Option<View>,
    /// The picture's size in pixels.
    pub size: UVec2,
    pub pixels_per_point: f32,

    pub moment: Moment,
    pub playing: bool,
    last_tick: Instant,

    pub messages: Messages,
    /// How the picture is coarser than was asked.
    pub shortfall: Option<String>,
    /// All that the GPU has reported missing from the tables.
    pub levels_added: u32,
    /// What the user is waiting for.
    pub activity: Option<&'static str>,
    /// Another model is being read, and would drop any edit made meanwhile.
    pub opening: bool,
    /// What waits for the user to say what becomes of the unsaved creases.
    pub question: Option<Leaving>,

    // Wishes, which hold until they are met.
    pub framing: bool,
    pub to_open: Option<PathBuf>,
    pub screenshot: bool,
    pub quit: bool,
}

impl Session {
    /// A clip plays, unless it is asked for at a later time.
    pub fn new(model: Model, built: Built, orbit: Orbit, moment: Moment) -> Self {
        Self {
            playing: model.duration(moment.clip) > 0.0 && moment.seconds == 0.0,
            moment: Moment { seconds: moment.seconds.min(model.duration(moment.clip)), ..moment },
            settings: built.order.settings,
            edits: Edits::new(built.prototypes[0].objects[0]),
            model: model.into(),
            built: built.into(),
            overlays: Overlays::default(),
            orbit,
            frozen: None,
            size: UVec2::ONE,
            pixels_per_point: 1.0,
            last_tick: Instant::now(),
            messages: Messages::default(),
            shortfall: None,
            levels_added: 0,
            activity: None,
            opening: false,
            question: None,
            framing: false,
            to_open: None,
            screenshot: false,
            quit: false,
        }
    }

    /// Shows another model, with the same look.
    pub fn replace(&mut self, Opened { model, built, view }: Opened) {
        let warnings = model.scene.warnings.iter().chain(&built.warnings);
        warnings.for_each(|warning| console::tell("warning", warning));
        *self = Self {
            overlays: self.overlays,
            framing: true,
            to_open: self.to_open.take(),
            ..Self::new(model, built, Orbit::new(&view), Moment::default())
        };
        self.messages.note(format!("opened {}", self.model.name));
    }

    /// Asks for deeper tables, unless the user chose their depth or they are as deep as can be.
    pub fn deepen(&mut self, levels: u32) {
        let follows_view = |it: &Prototype| matches!(it.options.isolation, Isolation::Tolerance(_));
        if self.built.prototypes.iter().any(follows_view) && self.levels_added <= MOST_HALVINGS {
            self.levels_added += levels;
        }
    }

    pub fn title(&self) -> String {
        let mark = if self.edits.unsaved_edges() == 0 { "" } else { "*" };
        format!("{}{mark} - vk-subdiv", console::printable(&self.model.name))
    }

    /// The settings, but for what needs other tables than those that are built.
    pub fn drawable_settings(&self) -> Settings {
        let Settings { subdivision, rate, .. } = self.built.order.settings;
        // The build refuses a uniform rate that would swamp the GPU.
        let rate =
            if matches!(self.settings.rate, Rate::Uniform(_)) { rate } else { self.settings.rate };
        Settings { subdivision, rate, ..self.settings }
    }

    pub fn view(&self) -> View {
        self.orbit.view(self.size)
    }

    pub fn tessellation_view(&self) -> View {
        self.frozen.unwrap_or(self.view())
    }

    pub fn toggle_frozen(&mut self) {
        self.frozen = self.frozen.is_none().then_some(self.view());
    }

    /// Frames the selected edges, or else the model through its whole clip.
    pub fn frame(&mut self) {
        let selected = self.selected_lines();
        if selected.is_empty() {
            let model = &self.model;
            let moments = model.poses(self.moment.clip);
            let points = (0..model.scene.objects.len()).flat_map(|object| {
                moments.iter().flat_map(move |&moment| {
                    let points = model.points(object, moment);
                    let used = model.scene.objects[object].cage.desc().face_vertices.iter();
                    used.map(move |&vertex| points[vertex as usize])
                })
            });
            self.orbit.frame(points, self.size);
        } else {
            // With an edge's length of its surroundings on every side.
            let around = |[a, b]: [Vec3; 2]| {
                let axes = Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
                axes.map(move |axis| a.midpoint(b) + 1.5 * a.distance(b) * axis)
            };
            self.orbit.frame(selected.into_iter().flat_map(around), self.size);
        }
    }

    pub fn duration(&self) -> f32 {
        self.model.duration(self.moment.clip)
    }

    /// Moves a playing clip on by the time since the last call.
    pub fn advance(&mut self) {
        let elapsed = std::mem::replace(&mut self.last_tick, Instant::now()).elapsed();
        if self.playing {
            self.seek_by(elapsed.as_secs_f32());
        }
    }

    pub fn toggle_playing(&mut self) {
        self.playing = !self.playing && self.duration() > 0.0;
        self.last_tick = Instant::now();
    }

    /// Pauses, and moves through the clip.
    pub fn step(&mut self, seconds: f32) {
        self.playing = false;
        self.seek_by(seconds);
    }

    fn seek_by(&mut self, seconds: f32) {
        if self.duration() > 0.0 {
            self.moment.seconds = (self.moment.seconds + seconds).rem_euclid(self.duration());
        }
    }

    /// An object's cage points as they are posed now, in the scene's space.
    pub fn points(&self, object: usize) -> Vec<Vec3> {
        self.model.points(object, self.moment)
    }

    /// The object whose cage is edited and saved.
    pub fn edited(&self) -> &Object {
        &self.model.scene.objects[self.edits.object]
    }

    /// Selects an edge or nothing. With `extend`, adds it to the selection or takes it out.
    pub fn select(&mut self, picked: Option<Picked>, extend: bool) {
        self.edits.select(&self.model, picked, extend);
        // A moving edge is hard to drag.
        self.playing &= picked.is_none();
    }

    /// Where the selected edges are now.
    pub fn selected_lines(&self) -> Vec<[Vec3; 2]> {
        if self.edits.selected.is_empty() {
            return Vec::new();
        }
        let points = self.points(self.edits.object);
        self.edits.selected.iter().map(|ends| ends.map(|end| points[end as usize])).collect()
    }

    /// The sharpness of the edge selected last.
    pub fn sharpness(&self) -> Option<f32> {
        self.edits.sharpness(&self.model)
    }

    pub fn add_sharpness(&mut self, more: f32) {
        if let Some(sharpness) = self.sharpness() {
            self.set_sharpness(sharpness + more);
        }
    }

    pub fn set_sharpness(&mut self, sharpness: f32) {
        self.edit(|edits, model| edits.set_sharpness(model, sharpness));
    }

    pub fn travel(&mut self, way: Travel) {
        self.edit(|edits, model| edits.travel(model, way));
    }

    fn edit(&mut self, change: impl FnOnce(&mut Edits, &mut Arc<Model>) -> anyhow::Result<()>) {
        if self.opening || self.to_open.is_some() {
            self.messages.note("edges cannot be changed while a file is being opened".into());
        } else if let Err(error) = change(&mut self.edits, &mut self.model) {
            self.messages.error(&error);
        }
    }

    /// Writes the edited object's cage, and says how that went. False if it failed.
    pub fn save_cage(&mut self) -> bool {
        let saved = self.edits.save(&self.model, self.settings.subdivision.scheme);
        match &saved {
            Ok(()) => self.messages.note(format!("saved {}", self.edits.path)),
            Err(error) => self.messages.error(error),
        }
        saved.is_ok()
    }

    /// Writes every cage that has unsaved changes. False if one failed.
    pub fn save_all(&mut self) -> bool {
        while self.edits.turn_to_unsaved(&self.model) {
            if !self.save_cage() {
                return false;
            }
        }
        true
    }

    /// Leaves the model, or asks first if that would lose work.
    pub fn leave(&mut self, leaving: Leaving) {
        match self.edits.unsaved_edges() {
            0 => self.leave_anyway(leaving),
            _ => self.question = Some(leaving),
        }
    }

    pub fn leave_anyway(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::Quit => self.quit = true,
            Leaving::Open(path) => self.to_open = Some(path),
        }
    }
}
