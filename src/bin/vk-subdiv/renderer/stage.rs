//! A model on the GPU: a mesh for each prototype, and a surface for each pose and look of it.

use std::collections::HashSet;
use std::sync::Arc;

use anyhow::{Context as _, Result};
use vk_subdiv::glam::{Mat4, Vec3, Vec4};
use vk_subdiv::gpu_allocator::vulkan::Allocator;
use vk_subdiv::headless::Gpu;
use vk_subdiv::limits::MAX_INSTANCES;
use vk_subdiv::scene::{self, Sample};
use vk_subdiv::vulkan::{
    self, Context, Instance, Material, MaterialDesc, Mesh, Points, Pose, Surface, SurfaceDesc,
    TextureUse,
};
use vk_subdiv::{Image, Sampling};

use super::Prototype;
use super::prototypes::group_by;
use super::textures::{MapKey, Textures};
use crate::model::{Displacement, Model, subset_count};

/// The wireframe's colour.
const INK: Vec4 = Vec4::new(0.01, 0.01, 0.012, 1.0);

/// Objects that differ only in where they stand, drawn as instances of one surface.
pub struct Batch {
    pub objects: Vec<usize>,
    /// One for each subset; never empty.
    pub materials: Vec<Material>,
    pub displacement: Option<Displacement>,
    /// Empty until the first pose, and while all its objects are hidden.
    pub instances: Vec<Instance>,
    /// The room that its surface has for tiles.
    pub tiles: u32,
    /// The most tiles that a frame wanted and did not get.
    pub tiles_wanted: u32,
    /// The last pose was the rest pose.
    at_rest: bool,
}

impl Batch {
    pub fn is_posed(&self) -> bool {
        !self.instances.is_empty()
    }

    /// None for an object that has moved only as a whole, which need not be refined again.
    pub fn new_pose<'a>(&self, samples: &'a [Sample]) -> Option<Pose<'a>> {
        let sample = &samples[self.objects[0]];
        let mut pose = Pose::default();
        if !sample.points.is_empty() {
            pose.points = Points::Slice(&sample.points);
        }
        (pose.morph_weights, pose.joints) = (&sample.morph_weights, &sample.joints);
        (!(self.is_posed() && self.at_rest && is_at_rest(sample))).then_some(pose)
    }

    /// Places the instances, once the surface has been given its [`new_pose`](Self::new_pose).
    pub fn follow(&mut self, samples: &[Sample], copies: &[Vec3]) {
        self.at_rest = is_at_rest(&samples[self.objects[0]]);
        self.instances.clear();
        for &offset in copies {
            let place =
                |&object: &usize| Mat4::from_translation(offset) * samples[object].transform;
            let shown = self.objects.iter().filter(|&&object| !samples[object].hidden);
            self.instances.extend(shown.map(place).map(Instance::new));
        }
    }
}

fn is_at_rest(sample: &Sample) -> bool {
    sample.points.is_empty() && sample.morph_weights.is_empty() && sample.joints.is_empty()
}

#[derive(Default)]
pub struct Stage {
    pub batches: Vec<Batch>,
    /// One for each batch.
    pub surfaces: Vec<Surface>,
    pub copies: Vec<Vec3>,
    pub ink: Option<Material>,
    /// Whether any material cuts its surface away.
    pub has_cutouts: bool,
    /// The textures that it uses.
    pub maps: HashSet<MapKey>,
    meshes: Vec<Mesh>,
}

impl Stage {
    /// Uploads a model into an empty stage, which must be destroyed even if this fails.
    pub fn fill(
        &mut self,
        gpu: &Gpu,
        context: &mut Context,
        textures: &mut Textures,
        model: &Model,
        prototypes: &[Prototype],
        tiles: &[u32],
    ) -> Result<()> {
        self.copies.clone_from(&model.copies);
        let mut ink = MaterialDesc::default();
        ink.color = Some(INK);
        // SAFETY: the material has no textures.
        self.ink = Some(unsafe { Material::new(context, &ink) }?);
        let mut loader = Loader { gpu, context, textures, model, tiles, stage: self };
        prototypes.iter().try_for_each(|prototype| {
            loader.add_prototype(prototype).with_context(|| model.place(prototype.objects[0]))
        })
    }

    /// What can be drawn.
    pub fn posed(&self) -> impl Iterator<Item = (&Batch, &Surface)> {
        self.batches.iter().zip(&self.surfaces).filter(|(batch, _)| batch.is_posed())
    }

    pub fn gpu_bytes(&self) -> u64 {
        let surfaces = self.surfaces.iter().map(Surface::gpu_bytes);
        self.meshes.iter().map(Mesh::gpu_bytes).chain(surfaces).sum()
    }

    /// # Safety
    /// The GPU has finished with the stage.
    pub unsafe fn destroy(self, context: &Context, allocator: &mut Allocator) {
        // SAFETY: the caller's; surfaces go before their meshes.
        unsafe {
            for batch in self.batches {
                batch.materials.into_iter().for_each(|material| material.destroy(context));
            }
            self.surfaces.into_iter().for_each(|surface| surface.destroy(context, allocator));
            self.meshes.into_iter().for_each(|mesh| mesh.destroy(context, allocator));
            self.ink.into_iter().for_each(|material| material.destroy(context));
        }
    }
}

/// Puts each thing on the stage as soon as it exists, so that a later failure leaks nothing.
struct Loader<'a> {
    gpu: &'a Gpu,
    context: &'a mut Context,
    textures: &'a mut Textures,
    model: &'a Model,
    /// Each batch's room for tiles, where that is known.
    tiles: &'a [u32],
    stage: &'a mut Stage,
}

impl Loader<'_> {
    fn add_prototype(&mut self, prototype: &Prototype) -> Result<()> {
        // SAFETY: the context is this device's, and the upload has finished before its copy goes.
        let mesh = unsafe {
            let mut mesh = self.gpu.try_submit(|commands, allocator| {
                let rig = prototype.rig.as_deref();
                anyhow::Ok(Mesh::new(self.context, allocator, commands, &prototype.tables, rig)?)
            })?;
            mesh.release_staging(self.context, &mut self.gpu.allocator());
            mesh
        };
        self.stage.meshes.push(mesh);
        let model = self.model;
        let batches = group_by(prototype.objects.iter().copied(), |object| {
            let look: Vec<_> = model.scene.objects[object].materials.iter().map(look_of).collect();
            (deforms(model, object).then_some(object), look)
        });
        let most = (MAX_INSTANCES as usize / model.copies.len()).max(1);
        let mut batches = batches.iter().flat_map(|objects| objects.chunks(most));
        batches.try_for_each(|objects| self.add_batch(prototype, objects.to_vec()))
    }

    /// The prototype's mesh is the stage's last.
    fn add_batch(&mut self, prototype: &Prototype, objects: Vec<usize>) -> Result<()> {
        let object = &self.model.scene.objects[objects[0]];
        let displacement = self.model.displacement_of(object);
        let mut desc = SurfaceDesc::default();
        desc.max_instances = (objects.len() * self.model.copies.len()).try_into()?;
        let number = self.stage.batches.len();
        let tiles =
            self.tiles.get(number).copied().unwrap_or(prototype.tiles.room(desc.max_instances));
        desc.max_tiles = tiles;
        if let Some(map) = &displacement {
            let key = self.add_map(&map.image, map.kind, &map.sampling)?;
            desc.displacement = vulkan::Displacement::Map(self.textures.get(key));
        }
        let mesh = &self.stage.meshes[self.stage.meshes.len() - 1];
        // SAFETY: the mesh and the texture outlive the surface.
        let surface =
            unsafe { Surface::new(self.context, &mut self.gpu.allocator(), mesh, &desc) }?;
        self.stage.surfaces.push(surface);
        let (materials, instances) = (Vec::new(), Vec::new());
        let batch = Batch {
            objects,
            materials,
            displacement,
            instances,
            tiles,
            tiles_wanted: 0,
            at_rest: false,
        };
        self.stage.batches.push(batch);

        let plain = scene::Material::default();
        for subset in 0..subset_count(&prototype.cage) {
            let material = self.material(object.materials.get(subset).unwrap_or(&plain))?;
            self.stage.batches[number].materials.push(material);
        }
        Ok(())
    }

    fn material(&mut self, source: &scene::Material) -> Result<Material> {
        let mut add = |map: &Option<_>, purpose, sampling| {
            map.as_ref().map(|image| self.add_map(image, purpose, sampling)).transpose()
        };
        let color_map = add(&source.color_map, TextureUse::Color, &source.color_sampling)?;
        let normal_map = add(&source.normal_map, TextureUse::Normal, &source.normal_sampling)?;
        let mut desc = MaterialDesc::default();
        (desc.color, desc.cutout) = (source.color, source.cutout);
        self.stage.has_cutouts |= source.cutout.is_some();
        desc.color_map = color_map.map(|key| self.textures.get(key));
        desc.normal_map = normal_map.map(|key| self.textures.get(key));
        // SAFETY: the textures stay while the stage lists them.
        Ok(unsafe { Material::new(self.context, &desc) }?)
    }

    fn add_map(
        &mut self,
        image: &Arc<Image>,
        purpose: TextureUse,
        sampling: &Sampling,
    ) -> Result<MapKey> {
        let key = self.textures.add(self.gpu, self.context, image, purpose, sampling)?;
        self.stage.maps.insert(key);
        Ok(key)
    }
}

/// Whether an object has a pose of its own: a rig, or a point cache in any clip or at rest.
fn deforms(model: &Model, object: usize) -> bool {
    let mut sample = Sample::default();
    model.scene.objects[object].rig.is_some()
        || (0..=model.scene.clips.len()).any(|clip| {
            model.scene.sample(clip, 0.0, object, &mut sample);
            !sample.points.is_empty()
        })
}

/// Equal for materials that look the same.
fn look_of(material: &scene::Material) -> impl Eq + std::hash::Hash + use<> {
    let key =
        |map: &Option<_>, purpose, sampling| Some(MapKey::new(map.as_ref()?, purpose, sampling));
    let heights = material.height_map.as_ref().map(|map| {
        let key = MapKey::new(&map.image, TextureUse::Height, &map.sampling);
        (key, [map.scale, map.midpoint].map(f32::to_bits))
    });
    (
        material.color.map(|color| color.to_array().map(f32::to_bits)),
        material.cutout.map(f32::to_bits),
        key(&material.color_map, TextureUse::Color, &material.color_sampling),
        key(&material.normal_map, TextureUse::Normal, &material.normal_sampling),
        heights,
    )
}
