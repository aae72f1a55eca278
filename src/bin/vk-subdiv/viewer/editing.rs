//! Selecting edges, sharpening them, and saving the cage.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use vk_subdiv::glam::Vec3;
use vk_subdiv::scene::Object;
use vk_subdiv::{Crease, INFINITELY_SHARP, formats};

use super::edges::{self, Ends, Picked};
use super::session::Session;
use crate::renderer::cage_for;

#[derive(Default)]
pub struct Edits {
    /// The object last picked. Its cage is the one that is saved.
    object: Option<usize>,
    /// Edges of that object, the last picked last.
    pub selected: Vec<Ends>,
    /// Counts the changes.
    pub count: u64,
    /// For each cage with changes that were not saved, an object that has it.
    unsaved: Vec<usize>,
    /// The file to save to, as it is typed. Empty until there is something to save.
    pub path: String,
}

impl Edits {
    pub fn is_saved(&self) -> bool {
        self.unsaved.is_empty()
    }
}

impl Session {
    /// The object whose cage is edited and saved.
    pub fn edited(&self) -> &Object {
        &self.model.scene.objects[self.edited_number()]
    }

    fn edited_number(&self) -> usize {
        self.edits.object.unwrap_or(self.built.shapes[0].objects[0])
    }

    /// Selects an edge or nothing. With `extend`, adds it to the selection or takes it out.
    pub fn select(&mut self, picked: Option<Picked>, extend: bool) {
        let edits = &mut self.edits;
        if picked.is_some_and(|picked| Some(picked.object) != edits.object) {
            // Another cage must not replace this one's file.
            edits.path.clear();
            edits.selected.clear();
        }
        if !extend {
            edits.selected.clear();
        }
        let Some(Picked { object, ends }) = picked else { return };
        edits.object = Some(object);
        if edits.selected.extract_if(.., |old| *old == ends).count() == 0 {
            edits.selected.push(ends);
        }
        self.suggest_path();
        // A moving edge is hard to drag.
        self.playing = false;
    }

    pub fn is_selected(&self, picked: Picked) -> bool {
        self.edits.object == Some(picked.object) && self.edits.selected.contains(&picked.ends)
    }

    /// Where the selected edges are now.
    pub fn selected_lines(&self) -> Vec<[Vec3; 2]> {
        if self.edits.selected.is_empty() {
            return Vec::new();
        }
        let points = self.points(self.edited_number());
        self.edits.selected.iter().map(|ends| ends.map(|end| points[end as usize])).collect()
    }

    /// The sharpness of the edge selected last.
    pub fn sharpness(&self) -> Option<f32> {
        let ends = *self.edits.selected.last()?;
        let creases = &self.edited().cage.desc().creases;
        let crease = creases.iter().rfind(|crease| edges::ends(crease.vertices) == ends);
        Some(crease.map_or(0.0, |crease| crease.sharpness.clamp(0.0, INFINITELY_SHARP)))
    }

    pub fn add_sharpness(&mut self, more: f32) {
        if let Some(sharpness) = self.sharpness() {
            self.set_sharpness(sharpness + more);
        }
    }

    /// Changes the selected edges, in every instance of their cage.
    pub fn set_sharpness(&mut self, sharpness: f32) {
        let sharpness = (sharpness.clamp(0.0, INFINITELY_SHARP) * 100.0).round() / 100.0;
        let old = self.edited().cage.clone();
        let mut cage = (*old).clone();
        let mut creases =
            self.edits.selected.iter().map(|&vertices| Crease { vertices, sharpness });
        if let Err(error) = creases.try_for_each(|crease| cage.set_crease(crease)) {
            return self.messages.error(&error.into());
        }
        if cage.desc().creases == old.desc().creases {
            return;
        }
        let (cage, objects) = (Arc::new(cage), &mut Arc::make_mut(&mut self.model).scene.objects);
        for object in objects.iter_mut().filter(|object| Arc::ptr_eq(&object.cage, &old)) {
            object.cage = cage.clone();
        }
        self.edits.count += 1;
        self.mark_saved();
        self.edits.unsaved.push(self.edited_number());
    }

    /// Writes the edited object's cage, at rest and under the chosen scheme.
    pub fn save_cage(&mut self) {
        self.suggest_path();
        match self.write_cage(Path::new(&self.edits.path)) {
            Ok(()) => {
                self.mark_saved();
                self.messages.note(format!("saved {}", self.edits.path));
            }
            Err(error) => self.messages.error(&error),
        }
    }

    fn write_cage(&self, path: &Path) -> Result<()> {
        let is_obj = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("obj"));
        ensure!(is_obj, "{}: a cage's name must end in .obj", path.display());
        ensure!(self.edited().patches.is_none(), "{} has patches, not a cage", self.model.name);
        let cage = cage_for(self.edited(), self.settings.subdivision.scheme)?;
        Ok(formats::write_cage_obj(path, &cage)?)
    }

    fn mark_saved(&mut self) {
        let (cage, objects) = (self.edited().cage.clone(), &self.model.scene.objects);
        self.edits.unsaved.retain(|&object| !Arc::ptr_eq(&objects[object].cage, &cage));
    }

    fn suggest_path(&mut self) {
        if self.edits.path.is_empty() {
            self.edits.path = super::unused_path(&self.stem(), "obj").display().to_string();
        }
    }
}
