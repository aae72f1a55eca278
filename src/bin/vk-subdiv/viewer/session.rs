//! What is shown and how: all that the user can change. Nothing here knows of Vulkan or the window.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use vk_subdiv::glam::{UVec2, Vec3};
use vk_subdiv::scene::Sample;
use vk_subdiv::vulkan::Rate;

use super::builder::{Built, Opened};
use super::edges::Overlays;
use super::editing::Edits;
use super::messages::Messages;
use super::orbit::Orbit;
use crate::camera::View;
use crate::console;
use crate::model::{Model, Moment};
use crate::renderer::Settings;

/// A clip is framed by this many poses.
const FRAMED_POSES: u8 = 8;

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
    /// What the user is waiting for.
    pub activity: Option<&'static str>,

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
            model: model.into(),
            built: built.into(),
            overlays: Overlays::default(),
            edits: Edits::default(),
            orbit,
            frozen: None,
            size: UVec2::ONE,
            pixels_per_point: 1.0,
            last_tick: Instant::now(),
            messages: Messages::default(),
            activity: None,
            framing: false,
            to_open: None,
            screenshot: false,
            quit: false,
        }
    }

    /// Shows another model, with the same look.
    pub fn replace(&mut self, Opened { model, built, view }: Opened) {
        model.scene.warnings.iter().for_each(|warning| console::tell("warning", warning));
        *self = Self {
            overlays: self.overlays,
            framing: true,
            to_open: self.to_open.take(),
            ..Self::new(model, built, Orbit::new(&view), Moment::default())
        };
        self.messages.note(format!("opened {}", self.model.name));
    }

    pub fn title(&self) -> String {
        let mark = if self.edits.is_saved() { "" } else { "*" };
        format!("{}{mark} - vk-subdiv", console::printable(&self.model.name))
    }

    /// What files made from the model are named after.
    pub fn stem(&self) -> String {
        Path::new(&self.model.name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace('#', "")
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
            let moments = poses(model, self.moment.clip);
            let points = (0..model.scene.objects.len()).flat_map(|object| {
                moments.iter().flat_map(move |&moment| {
                    let points = points_at(model, object, moment);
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
        points_at(&self.model, object, self.moment)
    }
}

fn points_at(model: &Model, object: usize, moment: Moment) -> Vec<Vec3> {
    let mut sample = Sample::default();
    model.scene.sample(moment.clip, moment.seconds, object, &mut sample);
    let points = model.scene.posed_points(object, &sample).into_iter();
    points.map(|point| sample.transform.transform_point3(point)).collect()
}

/// Moments that stand for a whole clip.
pub fn poses(model: &Model, clip: usize) -> Vec<Moment> {
    let duration = model.duration(clip);
    let count = if duration > 0.0 { FRAMED_POSES } else { 1 };
    let at = |pose| Moment { clip, seconds: duration * f32::from(pose) / f32::from(count) };
    (0..count).map(at).collect()
}
