//! What changes from one timed frame to the next.

use anyhow::{Result, ensure};
use vk_subdiv::glam::Vec3;
use vk_subdiv::scene::Sample;

use crate::model::{Model, Moment};
use crate::names::Named;

/// The clip advances by this much a frame however long frames take, so runs draw the same poses.
const STEP_SECONDS: f32 = 1.0 / 60.0;
/// How many moments of a clip the camera and the isolation are fitted to.
const SURVEYED_MOMENTS: u32 = 16;
/// How far points move, in sizes of the cage: too little to change the triangles much.
const NUDGE: f32 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    /// All cage points are uploaded, as from a simulation.
    Points,
    /// The clip plays in a loop; only its weights and joints, or cached points, are uploaded.
    Animated,
    /// The cage is posed and refined once.
    Still,
}

impl Named for Motion {
    fn choices() -> impl IntoIterator<Item = (&'static str, Self)> {
        [("points", Self::Points), ("animated", Self::Animated), ("still", Self::Still)]
    }
}

impl Motion {
    /// Moments that stand for all the frames.
    pub fn survey(self, model: &Model, start: Moment) -> Result<Vec<Moment>> {
        if self != Self::Animated {
            return Ok(vec![start]);
        }
        let step = model.duration(start.clip) / SURVEYED_MOMENTS as f32;
        ensure!(step > 0.0, "--motion animated: {} has no animation to play", model.name);
        Ok((0..=SURVEYED_MOMENTS).map(|n| Moment { seconds: n as f32 * step, ..start }).collect())
    }
}

/// Hands out each frame's pose.
pub struct Mover<'a> {
    motion: Motion,
    model: &'a Model,
    start: Moment,
    frame: u32,
    samples: Vec<Sample>,
    /// With [`Motion::Points`], the pose of every other frame.
    nudged: Vec<Sample>,
}

impl<'a> Mover<'a> {
    pub fn new(motion: Motion, model: &'a Model, start: Moment) -> Self {
        let (mut samples, mut nudged) = (Vec::new(), Vec::new());
        model.sample(start, &mut samples);
        if motion == Motion::Points {
            for (object, sample) in samples.iter_mut().enumerate() {
                sample.points = model.scene.posed_points(object, sample);
                sample.morph_weights.clear();
                sample.joints.clear();
                nudged.push(nudge(sample.clone()));
            }
        }
        Self { motion, model, start, frame: 0, samples, nudged }
    }

    /// The next frame's pose, unless the last one stands.
    pub fn advance(&mut self) -> Option<&[Sample]> {
        let frame = self.frame;
        self.frame += 1;
        match self.motion {
            Motion::Points if frame % 2 == 1 => return Some(&self.nudged),
            Motion::Still if frame > 0 => return None,
            Motion::Points | Motion::Still => {}
            Motion::Animated => {
                let played = self.start.seconds + frame as f32 * STEP_SECONDS;
                let seconds = played % self.model.duration(self.start.clip);
                self.model.sample(Moment { seconds, ..self.start }, &mut self.samples);
            }
        }
        Some(&self.samples)
    }
}

fn nudge(mut sample: Sample) -> Sample {
    let min = sample.points.iter().copied().fold(Vec3::INFINITY, Vec3::min);
    let max = sample.points.iter().copied().fold(Vec3::NEG_INFINITY, Vec3::max);
    let reach = NUDGE * (max - min).max_element();
    for (number, point) in sample.points.iter_mut().enumerate() {
        *point += reach * (Vec3::new(0.0, 1.0, 2.0) + 3.0 * number as f32).map(f32::sin);
    }
    sample
}
