//! The CPU's part: tables for each distinct cage of a model. It may run on any thread.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use vk_subdiv::scene::Object;
use vk_subdiv::vulkan::Rate;
use vk_subdiv::{Cage, Isolation, Method, Patches, Rig, Scheme, TableError, TableOptions, Tables};

use super::tiles::Tiles;
use super::{Settings, Subdivision, isolation};
use crate::camera::View;
use crate::console;
use crate::model::Model;

/// Windows resets a device whose submission runs for two seconds. This many triangles stay within
/// that down to 67 million a second, a slow integrated GPU's rate.
pub(super) const MAX_DRAWN_TRIANGLES: u64 = 1 << 27;

/// What the objects that share a cage and a rig have in common; they are its instances.
pub struct Prototype {
    /// The objects, by their place in the scene. Never empty.
    pub objects: Vec<usize>,
    /// Their cage, under the chosen scheme.
    pub cage: Arc<Cage>,
    /// What is drawn in place of the cage.
    pub patches: Option<Arc<Patches>>,
    pub rig: Option<Arc<Rig>>,
    pub options: TableOptions,
    pub tables: Tables,
    pub(super) tiles: Tiles,
    first_isolation: Isolation,
    /// Reported missing so far.
    levels_added: u32,
}

impl Prototype {
    /// Builds its tables again, deeper. False if the user chose the depth, or no deeper ones fit.
    pub(super) fn deepen(&mut self, levels: u32) -> bool {
        self.levels_added += levels;
        let mut options = self.options;
        options.isolation = isolation::deeper(self.first_isolation, self.levels_added);
        let built = (options != self.options).then(|| Tables::new(&self.cage, &options).ok());
        built.flatten().map(|tables| (self.options, self.tables) = (options, tables)).is_some()
    }

    /// Whether it has as many tiles as it would be given for this rate and view.
    pub fn has_room_for(&self, rate: Rate, view: &View) -> bool {
        Tiles::estimate(&self.cage, rate, view).room(1) <= self.tiles.room(1)
    }
}

/// Builds the tables for `settings` and `view`, and prints any warnings.
pub fn build_prototypes(model: &Model, settings: &Settings, view: &View) -> Result<Vec<Prototype>> {
    let mut warnings = Vec::new();
    let built = build_quietly(model, settings, view, 0, &mut warnings);
    warnings.iter().for_each(|warning| console::tell("warning", warning));
    built
}

/// The same, with levels that were reported missing, and the warnings are added to a list.
pub fn build_quietly(
    model: &Model,
    settings: &Settings,
    view: &View,
    levels_added: u32,
    warnings: &mut Vec<String>,
) -> Result<Vec<Prototype>> {
    check_least_size(model, settings.rate, MAX_DRAWN_TRIANGLES)?;
    let all = &model.scene.objects;
    let groups = group_by(0..all.len(), |number| {
        let Object { cage, rig, polygonal, triangulated, .. } = &all[number];
        (Arc::as_ptr(cage), rig.as_ref().map(Arc::as_ptr), *polygonal, *triangulated)
    });
    let mut prototypes = Vec::new();
    for objects in groups {
        let object = &all[objects[0]];
        let mut options = TableOptions::default();
        options.method = method_for(object, settings.subdivision);
        options.phong_shape = settings.subdivision.phong_shape.unwrap_or(options.phong_shape);
        let only_shaded = options.method.is_none() && has_own_shading(object, settings.subdivision);
        if only_shaded {
            // Without its bulge, this method is flat triangles under normals that follow the pose.
            (options.method, options.phong_shape) = (Some(Method::Phong), 0.0);
        }
        let first_isolation = isolation::first(model, &objects, settings, view);
        options.isolation = isolation::deeper(first_isolation, levels_added);
        let place = || model.place(objects[0]);
        let cage = cage_for(object, settings.subdivision.scheme).with_context(place)?;
        let patches = object.patches.clone();
        let tables = match build_tables(patches.as_deref(), &cage, &options) {
            Err(error @ TableError::NoSurface) if all.len() > 1 => {
                warnings.push(format!("{}: {error}", place()));
                continue;
            }
            built => built.with_context(place)?,
        };
        let cut = faces_to_cut(&cage, options.method);
        if cut > 0 && patches.is_none() && !only_shaded {
            warnings.push(format!("{}: faces cut into triangles: {cut}", place()));
        }
        let tiles = Tiles::estimate(&cage, settings.rate, view);
        prototypes.push(Prototype {
            objects,
            cage,
            patches,
            rig: object.rig.clone(),
            options,
            tables,
            tiles,
            first_isolation,
            levels_added,
        });
    }
    ensure!(!prototypes.is_empty(), "{} has no surface", model.name);
    Ok(prototypes)
}

fn faces_to_cut(cage: &Cage, method: Option<Method>) -> usize {
    let needs_triangles = cage.desc().rules.scheme == Scheme::Loop
        || matches!(method, Some(Method::Pn | Method::Phong));
    cage.faces().filter(|face| needs_triangles && face.len() != 3).count()
}

/// Explicit patches have one surface, so the options do not apply to them.
pub fn build_tables(
    patches: Option<&Patches>,
    cage: &Cage,
    options: &TableOptions,
) -> Result<Tables, TableError> {
    patches.map_or_else(|| Tables::new(cage, options), Tables::from_patches)
}

/// Refuses at once a model and a rate that must make more than `limit` triangles.
pub fn check_least_size(model: &Model, rate: Rate, limit: u64) -> Result<()> {
    let segments = if let Rate::Uniform(segments) = rate { segments } else { 1 };
    let least_triangles = |object: &Object| {
        if let Some(patches) = &object.patches {
            return 2 * patches.desc().bicubics.len() as u64;
        }
        let desc = object.cage.desc();
        let holes = desc.holes.iter().map(|&face| u64::from(desc.face_sizes[face as usize]));
        let quads = desc.face_sizes.iter().filter(|&&sides| sides == 4).count();
        ((desc.face_sizes.len() + quads) as u64).saturating_sub(holes.sum())
    };
    let at_one: u64 = model.scene.objects.iter().map(least_triangles).sum();
    let factor = u64::from(segments).pow(2) * model.copies.len() as u64;
    check_triangles(at_one.saturating_mul(factor), limit)
}

pub(super) fn check_triangles(at_least: u64, limit: u64) -> Result<()> {
    let advice = "choose a coarser rate, or draw less";
    ensure!(
        at_least <= limit,
        "{at_least} or more triangles are past the limit of {limit}; {advice}"
    );
    Ok(())
}

/// Groups numbers by their keys, in order of first appearance.
pub(super) fn group_by<Key: Eq + std::hash::Hash>(
    numbers: impl Iterator<Item = usize>,
    mut key: impl FnMut(usize) -> Key,
) -> Vec<Vec<usize>> {
    let mut places = HashMap::new();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for number in numbers {
        let place = *places.entry(key(number)).or_insert(groups.len());
        groups.resize_with(places.len(), Vec::new);
        groups[place].push(number);
    }
    groups
}

/// Polygons that the file wants left alone stay so, even under a method that needs another scheme.
fn method_for(object: &Object, subdivision: Subdivision) -> Option<Method> {
    let left_alone = object.polygonal && subdivision.scheme.is_none();
    subdivision.method.filter(|method| !left_alone || method.supports(Scheme::Bilinear))
}

/// Whether these are polygons that stay as they are, and that the file gives normals.
fn has_own_shading(object: &Object, subdivision: Subdivision) -> bool {
    object.polygonal && subdivision.scheme.is_none() && object.cage.desc().normals.is_some()
}

/// An object's cage under `scheme`, or under its own.
pub fn cage_for(object: &Object, scheme: Option<Scheme>) -> Result<Arc<Cage>> {
    let Some(scheme) = scheme else { return Ok(object.cage.clone()) };
    let mut desc = match scheme {
        Scheme::CatmullClark if object.triangulated => {
            object.cage.join_triangle_pairs().into_desc()
        }
        _ if scheme == object.cage.desc().rules.scheme => return Ok(object.cage.clone()),
        _ => object.cage.desc().clone(),
    };
    desc.rules.scheme = scheme;
    Ok(Arc::new(Cage::new(desc)?))
}
