//! The flags that say which model to load, and with which maps.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use clap::Args;
use vk_subdiv::Sampling;
use vk_subdiv::formats::{ReadOptions, Variant};
use vk_subdiv::scene::{Material, UpAxis};
use vk_subdiv::vulkan::TextureUse;
use vk_subdiv::{HardEdges, Scheme, demo, formats};

use super::values::{self, named};
use crate::console;
use crate::model::{Displacement, Model, Moment};

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// An OBJ, PLY, glTF, FBX, USD or BPT file, or numbered OBJ files as in walk_####.obj [default: the demo]
    #[arg(value_name = "MODEL", help_heading = None)]
    pub path: Option<PathBuf>,
    /// The time in the clip
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = values::seconds)]
    time: f32,
    /// The animation, by name or by number from 0 [default: the first]
    #[arg(long)]
    clip: Option<String>,
    /// The file's axis that points up; it is turned to Y [default: what the file says, else y]
    #[arg(long, value_name = "AXIS", ignore_case = true, value_parser = named::<UpAxis>())]
    up: Option<UpAxis>,
    /// Keep these edges sharp: those with split normals, none, or those that fold by more than an
    /// angle [default: normals for glTF without --scheme, else none]
    #[arg(long, value_name = "normals|none|DEGREES", value_parser = values::hard_edges)]
    hard_edges: Option<HardEdges>,
    /// Select a USD variant; repeat it for other sets
    #[arg(long, value_name = "SET=NAME", requires = "path", value_parser = values::variant)]
    variant: Vec<Variant>,
    /// Fail on a damaged mesh, crease, subset or joint, instead of skipping it with a warning
    #[arg(long)]
    strict: bool,
}

impl ModelArgs {
    /// Reads the model and prints its warnings. Whoever names a `scheme` wants all of it smoothed.
    pub(super) fn load(&self, scheme: Option<Scheme>) -> Result<Model> {
        let mut options = ReadOptions::default();
        options.strict = self.strict;
        options.hard_edges = self.hard_edges.or(scheme.map(|_| HardEdges::None));
        for variant in &self.variant {
            options.variants.retain(|earlier| earlier.set != variant.set);
            options.variants.push(variant.clone());
        }
        let mut model = match &self.path {
            Some(path) => Model::read(path, &options)?,
            None => {
                let (mut scene, which) =
                    (demo::scene(), self.hard_edges.unwrap_or(HardEdges::None));
                scene
                    .objects
                    .iter_mut()
                    .for_each(|it| it.cage = it.cage.with_hard_edges(which).into());
                Model::new("demo".into(), scene)
            }
        };
        if let Some(up) = self.up {
            model.scene.set_up_axis(up);
        }
        model.scene.warnings.iter().for_each(|warning| console::tell("warning", warning));
        Ok(model)
    }

    pub fn moment(&self, model: &Model) -> Result<Moment> {
        let at = |clip| Moment { clip, seconds: self.time };
        let Some(wanted) = &self.clip else { return Ok(at(0)) };
        let clips = &model.scene.clips;
        ensure!(!clips.is_empty(), "--clip {wanted}: {} is not animated", model.name);
        let by_name = clips.iter().position(|clip| clip.name == *wanted);
        match by_name.or(wanted.parse().ok().filter(|&number| number < clips.len())) {
            Some(clip) => Ok(at(clip)),
            None => {
                let list = clips.iter().zip(0..).map(|(clip, n)| format!("{n} {:?}", clip.name));
                let list = list.collect::<Vec<_>>().join(", ");
                bail!("--clip {wanted}: the clips of {} are {list}", model.name)
            }
        }
    }
}

#[derive(Args)]
#[command(
    next_help_heading = "Maps (PNG, JPEG, EXR, TIFF, WebP, TGA or BMP; they replace the model's own)"
)]
pub struct MapArgs {
    /// Move the surface by S * (texel - M), in the cage's units
    #[arg(long, value_name = "MAP")]
    displacement: Option<PathBuf>,
    /// What the displacement's texels are
    #[arg(long, value_name = "KIND", requires = "displacement", default_value = "height",
        value_parser = named::<TextureUse>())]
    displacement_kind: TextureUse,
    /// The displacement's scale [default: 1, or that of the model's own map]
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = values::coordinate)]
    displacement_scale: Option<f32>,
    /// The texel value that stays in place [default: 0.5, or that of the model's own map]
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = values::coordinate)]
    displacement_midpoint: Option<f32>,
    /// The base colour
    #[arg(long, value_name = "MAP")]
    color_map: Option<PathBuf>,
    /// Tangent-space normals, green towards +v
    #[arg(long, value_name = "MAP")]
    normal_map: Option<PathBuf>,
}

impl MapArgs {
    /// Reads the maps and gives them to every object.
    pub fn apply(&self, model: &mut Model) -> Result<()> {
        let data = |path: &Path| formats::read_image(path).map(Arc::new);
        let color = |path: &Path| formats::read_color_image(path).map(Arc::new);
        let color_map = self.color_map.as_deref().map(color).transpose()?;
        let normal_map = self.normal_map.as_deref().map(data).transpose()?;
        if let Some(path) = &self.displacement {
            model.displacement = Some(Displacement {
                image: data(path)?,
                kind: self.displacement_kind,
                sampling: Sampling::default(),
                scale: self.displacement_scale.unwrap_or(1.0),
                midpoint: self.displacement_midpoint.unwrap_or(0.5),
            });
        }

        let mut displaced = model.displacement.is_some();
        for object in &mut model.scene.objects {
            let subsets = crate::model::subset_count(&object.cage);
            object.materials.resize_with(subsets.max(object.materials.len()), Material::default);
            for material in &mut object.materials {
                if color_map.is_some() {
                    // The file's colour was chosen for another map, or for none.
                    (material.color, material.color_map) = (None, color_map.clone());
                    (material.color_sampling, material.cutout) = (Sampling::default(), None);
                }
                if normal_map.is_some() {
                    material.normal_map = normal_map.clone();
                    material.normal_sampling = Sampling::default();
                }
                if let Some(map) = &mut material.height_map {
                    map.scale = self.displacement_scale.unwrap_or(map.scale);
                    map.midpoint = self.displacement_midpoint.unwrap_or(map.midpoint);
                    displaced = true;
                }
            }
        }
        if !displaced && self.displacement_scale.or(self.displacement_midpoint).is_some() {
            console::tell("warning", "the model has no displacement to scale; see --displacement");
        }
        Ok(())
    }
}
