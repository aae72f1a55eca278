//! The flags that place the camera.

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use vk_subdiv::glam::{UVec2, Vec3};

use super::values;
use crate::camera::{self, DEFAULT_FOV, View};
use crate::model::{Model, Moment};
use crate::renderer::Subdivision;

#[derive(Args)]
#[command(next_help_heading = "Camera (right-handed, Y up)")]
pub struct CameraArgs {
    /// Where the camera is [default: along 0.6,0.45,1 from the target, at 1.3 diagonals or as far
    /// as shows the whole model]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    eye: Option<Vec3>,
    /// What it looks at [default: the centre of the model's box]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    target: Option<Vec3>,
    /// The vertical angle of view [default: 40]
    #[arg(long, value_name = "DEGREES", value_parser = values::fov)]
    fov: Option<f32>,
    /// Look through a camera of the file, by name or by number from 0; `info` lists them
    #[arg(long, value_name = "NAME", conflicts_with_all = ["eye", "target", "fov"])]
    file_camera: Option<String>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size)]
    pub size: UVec2,
}

impl CameraArgs {
    /// Refuses what is wrong whatever the model.
    pub(super) fn check(&self) -> Result<()> {
        self.eye.zip(self.target).map_or(Ok(()), |(eye, target)| camera::check_apart(eye, target))
    }

    pub fn is_placed(&self) -> bool {
        self.eye.or(self.target).is_some() || self.is_from_file()
    }

    pub(super) fn is_from_file(&self) -> bool {
        self.file_camera.is_some()
    }

    pub(super) fn views(
        &self,
        model: &Model,
        subdivision: Subdivision,
        moments: &[Moment],
    ) -> Result<Vec<View>> {
        let subject = model.bounds(moments)?;
        if let Some(wanted) = &self.file_camera {
            let through = || {
                let number = find_camera(model, wanted)?;
                let camera = &model.scene.cameras[number];
                let view = |at: &Moment| {
                    let placement = model.scene.camera_transform(at.clip, at.seconds, number);
                    View::through(
                        camera.lens,
                        placement.unwrap_or(camera.transform),
                        subject,
                        self.size,
                    )
                };
                moments.iter().map(view).collect::<Result<_>>()
            };
            return through().with_context(|| format!("--file-camera {wanted}"));
        }
        let fov = self.fov.unwrap_or(DEFAULT_FOV);
        let mut view = View::framing(subject, self.eye, self.target, fov, self.size)?;
        if !self.is_placed() {
            view = view.showing_all(model, subdivision, moments);
        }
        Ok(vec![view; moments.len()])
    }
}

/// A name may be a path. The whole of one is preferred to its end, and that to any other part.
fn find_camera(model: &Model, wanted: &str) -> Result<usize> {
    let cameras = &model.scene.cameras;
    ensure!(!cameras.is_empty(), "{} has no camera", model.name);
    let list = |numbers: &mut dyn Iterator<Item = usize>| {
        let names = numbers.map(|number| format!("{number} {:?}", cameras[number].name));
        names.collect::<Vec<_>>().join(", ")
    };
    let ending = format!("/{wanted}");
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == wanted, &|name| name.ends_with(&ending), &|name| {
            name.split('/').any(|part| part == wanted)
        }];
    for test in tests {
        let found: Vec<_> = (0..cameras.len()).filter(|&at| test(&cameras[at].name)).collect();
        match found[..] {
            [] => {}
            [number] => return Ok(number),
            _ => bail!("it could be any of {}; give its number", list(&mut found.into_iter())),
        }
    }
    let number = wanted.parse().ok().filter(|&number| number < cameras.len());
    number.with_context(|| {
        format!("the cameras of {} are {}", model.name, list(&mut (0..cameras.len())))
    })
}
