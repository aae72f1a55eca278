//! A scene with what the user adds to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use vk_subdiv::glam::Vec3;
use vk_subdiv::scene::{Bounds, Object, Sample, Scene};
use vk_subdiv::vulkan::TextureUse;
use vk_subdiv::{Cage, Image, Sampling, formats};

/// A clip is framed by this many poses.
const FRAMED_POSES: u8 = 8;

/// A time in one of a scene's clips. A clip that does not exist gives the rest pose.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub clip: usize,
    pub seconds: f32,
}

/// A map that moves the surface by `scale` × (texel − `midpoint`), in cage units.
#[derive(Clone, Debug)]
pub struct Displacement {
    pub image: Arc<Image>,
    pub kind: TextureUse,
    pub sampling: Sampling,
    pub scale: f32,
    pub midpoint: f32,
}

/// What is drawn.
#[derive(Clone, Debug)]
pub struct Model {
    /// The file's name.
    pub name: String,
    pub scene: Scene,
    /// Replaces the height maps of the scene's materials.
    pub displacement: Option<Displacement>,
    /// The scene is drawn once at each of these offsets.
    pub copies: Vec<Vec3>,
}

impl Model {
    pub fn new(name: String, mut scene: Scene) -> Self {
        let unlike = scene.objects.iter().filter(|object| has_unlike_heights(object));
        scene.warnings.extend(unlike.map(|Object { name, .. }| {
            format!("the materials of {name:?} differ in height map; the first map moves all faces")
        }));
        Self { name, scene, displacement: None, copies: vec![Vec3::ZERO] }
    }

    pub fn read(path: &Path, options: &formats::ReadOptions) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self::new(name, formats::read_with(path, options)?))
    }

    /// An object has one displacement, or its subsets would tear apart: the first that it names.
    pub fn displacement_of(&self, object: &Object) -> Option<Displacement> {
        self.displacement.clone().or_else(|| {
            let map = object.materials.iter().find_map(|material| material.height_map.as_ref())?;
            let (scale, midpoint) = (map.scale, map.midpoint);
            Some(Displacement {
                image: map.image.clone(),
                kind: TextureUse::Height,
                sampling: map.sampling,
                scale,
                midpoint,
            })
        })
    }

    /// The box around every copy's cages at all these moments.
    pub fn bounds(&self, moments: &[Moment]) -> Result<Bounds> {
        let union = |a: Bounds, b: Bounds| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) };
        let boxes = moments.iter().filter_map(|at| self.scene.bounds(at.clip, at.seconds));
        let one = boxes.reduce(union).with_context(|| format!("{} has no surface", self.name))?;
        let copies = self.copies.iter().map(|&by| Bounds { min: one.min + by, max: one.max + by });
        Ok(copies.reduce(union).unwrap_or(one))
    }

    /// Names an object, for a message.
    pub fn place(&self, object: usize) -> String {
        format!("{}: object {:?}", self.name, self.scene.objects[object].name)
    }

    /// `NAME-1.EXTENSION` and so on in the working folder, as far as they are free.
    pub fn unused_paths(&self, extension: &str) -> impl Iterator<Item = PathBuf> {
        let stem = Path::new(&self.name).file_stem().unwrap_or_default();
        let stem = stem.to_string_lossy().replace('#', "");
        let paths =
            (1u64..).map(move |number| PathBuf::from(format!("{stem}-{number}.{extension}")));
        paths.filter(|path| !path.exists())
    }

    /// Fills `samples` with each object's state.
    pub fn sample(&self, moment: Moment, samples: &mut Vec<Sample>) {
        samples.resize_with(self.scene.objects.len(), Sample::default);
        for (object, sample) in samples.iter_mut().enumerate() {
            self.scene.sample(moment.clip, moment.seconds, object, sample);
        }
    }

    /// An object's posed cage points, in the scene's space.
    pub fn points(&self, object: usize, moment: Moment) -> Vec<Vec3> {
        self.placed(object, &self.sample_of(object, moment))
    }

    /// The same, unless the object is hidden then.
    pub fn shown_points(&self, object: usize, moment: Moment) -> Option<Vec<Vec3>> {
        let sample = self.sample_of(object, moment);
        (!sample.hidden).then(|| self.placed(object, &sample))
    }

    fn sample_of(&self, object: usize, moment: Moment) -> Sample {
        let mut sample = Sample::default();
        self.scene.sample(moment.clip, moment.seconds, object, &mut sample);
        sample
    }

    fn placed(&self, object: usize, sample: &Sample) -> Vec<Vec3> {
        let points = self.scene.posed_points(object, sample).into_iter();
        points.map(|point| sample.transform.transform_point3(point)).collect()
    }

    /// Moments that stand for a whole clip.
    pub fn poses(&self, clip: usize) -> Vec<Moment> {
        let duration = self.duration(clip);
        let count = if duration > 0.0 { FRAMED_POSES } else { 1 };
        let at = |pose| Moment { clip, seconds: duration * f32::from(pose) / f32::from(count) };
        (0..count).map(at).collect()
    }

    /// The length of a clip in seconds; 0 if there is no such clip.
    pub fn duration(&self, clip: usize) -> f32 {
        self.scene.clips.get(clip).map_or(0.0, |clip| clip.duration)
    }
}

fn has_unlike_heights(object: &Object) -> bool {
    let maps = object.materials.iter().map(|material| {
        let map = material.height_map.as_ref()?;
        Some((Arc::as_ptr(&map.image), map.scale, map.midpoint, map.sampling))
    });
    maps.clone().zip(maps.skip(1)).any(|(one, next)| one != next)
}

/// One more than the highest subset of any face.
pub fn subset_count(cage: &Cage) -> usize {
    cage.desc().subsets.iter().max().map_or(1, |&last| last as usize + 1)
}
