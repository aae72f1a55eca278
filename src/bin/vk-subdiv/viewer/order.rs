//! What the viewer wants tables for, and whether those that it has will do.

use std::path::Path;

use anyhow::Result;
use vk_subdiv::Isolation;
use vk_subdiv::formats::ReadOptions;
use vk_subdiv::vulkan::Rate;

use super::edges::{self, Edge};
use crate::camera::{DEFAULT_FOV, Rays, View};
use crate::model::Model;
use crate::renderer::{Prototype, Settings, Subdivision, build_quietly, isolation};

/// Tables are built for a view this many times as close, so that not every zoom needs new ones.
const HEADROOM: u32 = 2;
/// They are built again, smaller, once they are this many times finer than they need to be.
const EXCESS: f32 = 32.0;

/// All that a model's tables depend on.
#[derive(Clone, Copy, PartialEq)]
pub struct Order {
    /// Counts the changes to the cages.
    edits: u64,
    pub settings: Settings,
    view: View,
    /// Reported missing from earlier tables.
    levels_added: u32,
}

pub struct Built {
    pub order: Order,
    pub prototypes: Vec<Prototype>,
    /// For each prototype.
    pub edges: Vec<Vec<Edge>>,
    pub warnings: Vec<String>,
}

impl Order {
    pub fn new(edits: u64, settings: Settings, view: View, levels_added: u32) -> Self {
        Self { edits, settings, view, levels_added }
    }

    pub fn build(self, model: &Model) -> Result<Built> {
        let view = &View { size: self.view.size * HEADROOM, ..self.view };
        let mut warnings = Vec::new();
        let prototypes =
            build_quietly(model, &self.settings, view, self.levels_added, &mut warnings)?;
        let edges = prototypes.iter().map(|prototype| edges::list(&prototype.cage)).collect();
        Ok(Built { order: self, prototypes, edges, warnings })
    }

    pub fn is_met_by(&self, built: &Built, model: &Model) -> bool {
        let uniform = |rate| matches!(rate, Rate::Uniform(_)).then_some(rate);
        let key = |it: &Self| (it.edits, it.settings.subdivision, uniform(it.settings.rate));
        let deep_enough = |prototype: &Prototype| {
            let follows_view = prototype.options.method.is_none_or(|method| method.is_exact());
            let first = isolation::first(model, &prototype.objects, &self.settings, &self.view);
            let needed = isolation::deeper(first, self.levels_added);
            match (prototype.options.isolation, needed) {
                (Isolation::Tolerance(has), Isolation::Tolerance(needs)) => {
                    !follows_view || (has..has * EXCESS).contains(&needs)
                }
                (has, needs) => has == needs,
            }
        };
        let serves =
            |it: &Prototype| it.has_room_for(self.settings.rate, &self.view) && deep_enough(it);
        key(self) == key(&built.order) && built.prototypes.iter().all(serves)
    }

    /// Reads another model. What was chosen for the last one's tables may not fit it.
    pub fn open(mut self, path: &Path) -> Result<Opened> {
        let model = Model::read(path, &ReadOptions::default())?;
        let bounds = model.bounds(&model.poses(0))?;
        // A file's orthographic camera may have left any angle at all.
        let fov = if self.view.rays == Rays::FromEye { self.view.fov } else { DEFAULT_FOV };
        self.view = View::framing(bounds, None, None, fov, self.view.size)?;
        self.settings.subdivision = Subdivision::default();
        (self.edits, self.levels_added) = (0, 0);
        Ok(Opened { built: self.build(&model)?, model, view: self.view })
    }
}

pub struct Opened {
    pub model: Model,
    pub built: Built,
    pub view: View,
}

#[cfg(test)]
mod tests {
    use vk_subdiv::demo;
    use vk_subdiv::glam::UVec2;

    use super::*;

    #[test]
    fn tables_last_through_a_small_zoom_but_not_a_large_one() {
        let model = Model::new(String::new(), demo::scene());
        let bounds = model.bounds(&model.poses(0)).unwrap();
        let order = |edits, pixels| {
            let view = View::framing(bounds, None, None, 40.0, UVec2::splat(pixels)).unwrap();
            Order::new(edits, Settings::default(), view, 0)
        };
        let built = order(0, 400).build(&model).unwrap();
        let met = [10, 200, 700, 900].map(|pixels| order(0, pixels).is_met_by(&built, &model));
        assert_eq!(met, [false, true, true, false]);
        assert!(!order(1, 400).is_met_by(&built, &model));
    }
}
