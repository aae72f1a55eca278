//! Selecting edges, sharpening them with undo, and saving the cages.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use vk_subdiv::{Cage, Crease, INFINITELY_SHARP, Scheme, formats};

use super::edges::{self, Ends, Picked};
use crate::model::Model;
use crate::renderer::cage_for;

/// Sharpnesses to give to edges of one object's cage.
struct Change {
    object: usize,
    creases: Vec<Crease>,
}

/// A way through the history.
#[derive(Clone, Copy)]
pub enum Travel {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct Edits {
    /// The object last picked. Its cage is the one that is edited and saved.
    pub object: usize,
    /// Edges of that object, the last picked last.
    pub selected: Vec<Ends>,
    /// Counts the changes.
    pub count: u64,
    /// The file to save to, as it is typed. Empty until there is something to save.
    pub path: String,
    /// The same for the other cages, each by its [`owner`].
    other_paths: HashMap<usize, String>,
    /// The sharpness as it was read or last saved, of each edge that now has another, by the
    /// cage's [`owner`] and the edge.
    unsaved: BTreeMap<(usize, Ends), f32>,
    undo: Vec<Change>,
    redo: Vec<Change>,
    /// The last change is a drag that still goes on. All of it is undone at once.
    in_step: bool,
}

impl Edits {
    /// No changes, with `object` the one to save.
    pub fn new(object: usize) -> Self {
        Self { object, ..Self::default() }
    }

    /// How many edges differ from their file.
    pub fn unsaved_edges(&self) -> usize {
        self.unsaved.len()
    }

    /// Selects an edge or nothing. With `extend`, adds it to the selection or takes it out.
    pub fn select(&mut self, model: &Model, picked: Option<Picked>, extend: bool) {
        self.end_step();
        if !extend {
            self.selected.clear();
        }
        let Some(Picked { object, ends }) = picked else { return };
        self.turn_to(model, object);
        if self.selected.extract_if(.., |old| *old == ends).count() == 0 {
            self.selected.push(ends);
        }
    }

    pub fn is_selected(&self, picked: Picked) -> bool {
        self.object == picked.object && self.selected.contains(&picked.ends)
    }

    /// Makes an object the edited one. Each cage keeps its own path, so none replaces another's file.
    fn turn_to(&mut self, model: &Model, object: usize) {
        if object != self.object {
            self.other_paths.insert(owner(model, self.object), std::mem::take(&mut self.path));
            self.path = self.other_paths.remove(&owner(model, object)).unwrap_or_default();
            self.object = object;
            self.selected.clear();
        }
        if self.path.is_empty() {
            let is_promised = |path: &Path| self.other_paths.values().any(|it| path == it);
            let path = model.unused_paths("obj").find(|path| !is_promised(path));
            self.path = path.unwrap_or_default().display().to_string();
        }
    }

    /// The sharpness of the edge selected last.
    pub fn sharpness(&self, model: &Model) -> Option<f32> {
        let cage = &model.scene.objects[self.object].cage;
        self.selected.last().map(|&ends| sharpness_of(cage, ends))
    }

    /// Changes the selected edges, in every instance of their cage.
    pub fn set_sharpness(&mut self, model: &mut Arc<Model>, sharpness: f32) -> Result<()> {
        let sharpness = (sharpness.clamp(0.0, INFINITELY_SHARP) * 100.0).round() / 100.0;
        let cage = &model.scene.objects[self.object].cage;
        if self.selected.iter().all(|&ends| sharpness_of(cage, ends) == sharpness) {
            return Ok(());
        }
        let creases = self.selected.iter().map(|&vertices| Crease { vertices, sharpness });
        let back =
            self.apply(model, &Change { object: self.object, creases: creases.collect() })?;
        if !std::mem::replace(&mut self.in_step, true) {
            self.undo.push(back);
        }
        self.redo.clear();
        Ok(())
    }

    /// The next change is undone apart from the last.
    pub fn end_step(&mut self) {
        self.in_step = false;
    }

    pub fn can_travel(&self, way: Travel) -> bool {
        match way {
            Travel::Undo => !self.undo.is_empty(),
            Travel::Redo => !self.redo.is_empty(),
        }
    }

    /// Undoes or redoes a step, if there is one, and selects its edges.
    pub fn travel(&mut self, model: &mut Arc<Model>, way: Travel) -> Result<()> {
        self.end_step();
        let step = match way {
            Travel::Undo => self.undo.pop(),
            Travel::Redo => self.redo.pop(),
        };
        let Some(step) = step else { return Ok(()) };
        let back = self.apply(model, &step)?;
        match way {
            Travel::Undo => self.redo.push(back),
            Travel::Redo => self.undo.push(back),
        }
        self.turn_to(model, step.object);
        self.selected = step.creases.iter().map(|crease| crease.vertices).collect();
        Ok(())
    }

    /// Makes a change, and returns the one that takes it back.
    fn apply(&mut self, model: &mut Arc<Model>, change: &Change) -> Result<Change> {
        let old = model.scene.objects[change.object].cage.clone();
        let mut cage = (*old).clone();
        change.creases.iter().try_for_each(|&crease| cage.set_crease(crease))?;

        let (owner, mut back) = (owner(model, change.object), Vec::new());
        for &Crease { vertices, sharpness } in &change.creases {
            let before = sharpness_of(&old, vertices);
            back.push(Crease { vertices, sharpness: before });
            if *self.unsaved.entry((owner, vertices)).or_insert(before) == sharpness {
                self.unsaved.remove(&(owner, vertices));
            }
        }
        let (cage, objects) = (Arc::new(cage), &mut Arc::make_mut(model).scene.objects);
        for object in objects.iter_mut().filter(|object| Arc::ptr_eq(&object.cage, &old)) {
            object.cage = cage.clone();
        }
        self.count += 1;
        Ok(Change { object: change.object, creases: back })
    }

    /// Writes the edited object's cage to [`path`](Self::path), at rest and under `scheme`.
    pub fn save(&mut self, model: &Model, scheme: Option<Scheme>) -> Result<()> {
        self.turn_to(model, self.object);
        let (path, object) = (Path::new(&self.path), &model.scene.objects[self.object]);
        let is_obj = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("obj"));
        ensure!(is_obj, "{}: a cage's name must end in .obj", path.display());
        ensure!(object.patches.is_none(), "{} has patches, not a cage", model.name);
        formats::write_cage_obj(path, &*cage_for(object, scheme)?)?;
        let saved = owner(model, self.object);
        self.unsaved.retain(|&(owner, _), _| owner != saved);
        Ok(())
    }

    /// Makes a cage with unsaved changes the edited one. False if there is none.
    pub fn turn_to_unsaved(&mut self, model: &Model) -> bool {
        let next = self.unsaved.keys().next().map(|&(owner, _)| owner);
        next.inspect(|&object| self.turn_to(model, object)).is_some()
    }
}

/// The first object that shares an object's cage. Unlike the cage, it outlasts an edit.
fn owner(model: &Model, object: usize) -> usize {
    let all = &model.scene.objects;
    all.iter().position(|other| Arc::ptr_eq(&other.cage, &all[object].cage)).unwrap_or(object)
}

fn sharpness_of(cage: &Cage, ends: Ends) -> f32 {
    let crease = cage.desc().creases.iter().rfind(|crease| edges::ends(crease.vertices) == ends);
    crease.map_or(0.0, |crease| crease.sharpness.clamp(0.0, INFINITELY_SHARP))
}

#[cfg(test)]
mod tests {
    use vk_subdiv::CageDesc;
    use vk_subdiv::glam::Vec3;
    use vk_subdiv::scene::{Object, Scene};

    use super::*;

    /// Objects 0 and 1 share a triangle, and object 2 has its own.
    fn triangles() -> Arc<Model> {
        let cage = Cage::new(CageDesc::new(Vec3::AXES.into(), vec![3], vec![0, 1, 2])).unwrap();
        let (shared, mut scene) = (Object::new("", cage.clone()), Scene::default());
        scene.objects = vec![shared.clone(), shared, Object::new("", cage)];
        Model::new("triangles".into(), scene).into()
    }

    fn sharpnesses(model: &Model) -> Vec<f32> {
        model.scene.objects.iter().map(|object| sharpness_of(&object.cage, [0, 1])).collect()
    }

    fn drag(edits: &mut Edits, model: &mut Arc<Model>, object: usize, through: &[f32]) {
        edits.select(model, Some(Picked { object, ends: [0, 1] }), false);
        through.iter().for_each(|&value| edits.set_sharpness(model, value).unwrap());
    }

    #[test]
    fn a_drag_is_one_step_and_undoing_all_leaves_nothing_to_save() {
        let (mut model, mut edits) = (triangles(), Edits::default());
        drag(&mut edits, &mut model, 1, &[1.0, 2.0, 3.0]);
        drag(&mut edits, &mut model, 2, &[5.0]);
        assert_eq!((sharpnesses(&model), edits.unsaved_edges()), (vec![3.0, 3.0, 5.0], 2));
        for (way, expected, unsaved) in [
            (Travel::Undo, [3.0, 3.0, 0.0], 1),
            (Travel::Undo, [0.0; 3], 0),
            (Travel::Undo, [0.0; 3], 0),
            (Travel::Redo, [3.0, 3.0, 0.0], 1),
        ] {
            edits.travel(&mut model, way).unwrap();
            assert_eq!((sharpnesses(&model), edits.unsaved_edges()), (expected.into(), unsaved));
        }
        drag(&mut edits, &mut model, 0, &[4.0]);
        assert!(!edits.can_travel(Travel::Redo));
    }

    #[test]
    fn each_cage_is_saved_to_its_own_file_and_undoing_past_a_save_is_a_change() {
        let folder = tempfile::tempdir().unwrap();
        let (mut model, mut edits) = (triangles(), Edits::default());
        let file = |object: usize| folder.path().join(format!("{object}.obj"));
        for object in [1, 2] {
            drag(&mut edits, &mut model, object, &[object as f32]);
            edits.path = file(object).display().to_string();
        }
        while edits.turn_to_unsaved(&model) {
            edits.save(&model, None).unwrap();
        }
        let saved = [1, 2].map(|at| sharpness_of(&formats::read_cage(file(at)).unwrap(), [0, 1]));
        assert_eq!(saved, [1.0, 2.0]);
        edits.travel(&mut model, Travel::Undo).unwrap();
        assert_eq!(edits.unsaved_edges(), 1);
    }
}
