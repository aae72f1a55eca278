//! What to do when surfaces come out coarser than was asked: mend that, or say so.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use vk_subdiv::limits::{MAX_ISOLATION, MAX_SEGMENTS};
use vk_subdiv::vulkan::Shortfall;

use super::prototypes::MAX_DRAWN_TRIANGLES;
use super::{Prototype, Renderer};
use crate::console;
use crate::model::Model;

/// More full tiles than this would pass the limit on triangles.
const MAX_RETRIED_TILES: u64 = MAX_DRAWN_TRIANGLES / (2 * 64 * 64);
const TOO_SHALLOW: &str = "the isolation is too shallow for this view";

/// What the finished frames lacked.
#[derive(Default)]
pub(super) struct Shortfalls {
    /// The last frame that was tessellated.
    pub latest: u64,
    /// By the first object of each batch.
    levels_missing: HashMap<usize, u32>,
    /// What nothing mends.
    limits: Vec<String>,
    warned: HashSet<String>,
}

impl Shortfalls {
    fn warn_once(&mut self, what: String) {
        if !self.warned.contains(&what) {
            console::tell("warning", format_args!("coarser than was asked: {what}"));
            self.warned.insert(what);
        }
    }
}

/// The library's limits that a view ran into.
fn limits(shortfall: Shortfall) -> impl Iterator<Item = String> {
    let capped = || format!("some patches are held to {MAX_SEGMENTS} segments a side");
    let deepest = || format!("some features may need more than {MAX_ISOLATION} levels");
    shortfall.capped.then(capped).into_iter().chain(shortfall.out_of_levels.then(deepest))
}

/// How one frame fell short.
pub struct Lack {
    pub what: String,
    /// The most that any tables lacked.
    pub levels_missing: u32,
}

impl Renderer<'_> {
    /// Waits for the GPU, and tells how the frame with this index fell short, if it did.
    pub fn lack(&self, index: u64) -> Option<Lack> {
        self.gpu.wait_idle();
        // SAFETY: the GPU is idle.
        let all = self.stage.surfaces.iter().filter_map(|it| unsafe { it.shortfall(index) });
        let levels_missing = all.clone().map(|shortfall| shortfall.levels_missing).max()?;
        let what = match all.clone().any(|shortfall| shortfall.out_of_tiles) {
            true => "there is no room for more triangles".into(),
            false => all.flat_map(limits).next().unwrap_or(TOO_SHALLOW.into()),
        };
        Some(Lack { what, levels_missing })
    }

    /// # Safety
    /// The frame has finished.
    pub(super) unsafe fn note_shortfalls(&mut self, index: u64) {
        let Shortfalls { levels_missing, limits: known, .. } = &mut self.shortfalls;
        for (batch, surface) in self.stage.batches.iter_mut().zip(&self.stage.surfaces) {
            // SAFETY: the caller's.
            let Some(shortfall) = (unsafe { surface.shortfall(index) }) else { continue };
            let missing = levels_missing.entry(batch.objects[0]).or_default();
            *missing = shortfall.levels_missing.max(*missing);
            for limit in limits(shortfall) {
                known.extend((!known.contains(&limit)).then_some(limit));
            }
            if shortfall.out_of_tiles {
                batch.tiles_wanted = batch.tiles_wanted.max(shortfall.tiles_wanted);
            }
        }
    }

    fn note_all_shortfalls(&mut self) {
        self.gpu.wait_idle();
        let latest = self.shortfalls.latest;
        for index in latest.saturating_sub(self.frames_in_flight - 1)..=latest {
            // SAFETY: the GPU is idle.
            unsafe { self.note_shortfalls(index) };
        }
    }

    /// Like [`make_room`](Self::make_room), but first builds again any tables that were too shallow.
    pub fn mend(&mut self, model: &Model, prototypes: &mut [Prototype]) -> Result<bool> {
        self.note_all_shortfalls();
        let missing = std::mem::take(&mut self.shortfalls.levels_missing);
        let (mut deepened, mut stuck) = (false, false);
        for prototype in prototypes.iter_mut() {
            let levels = prototype.objects.iter().filter_map(|object| missing.get(object)).max();
            if let Some(&levels) = levels.filter(|&&levels| levels > 0) {
                *if prototype.deepen(levels) { &mut deepened } else { &mut stuck } = true;
            }
        }
        if deepened {
            // Shallow end caps also distort what the rest of the view needs.
            self.shortfalls.limits.clear();
            return self.load(model, prototypes).map(|()| true);
        }
        if stuck {
            self.shortfalls.warn_once(TOO_SHALLOW.into());
        }
        self.make_room(model, prototypes)
    }

    /// Waits for the frames so far. If they ran out of tiles, it loads the model again with room
    /// for them and returns true: they are then to be posed and drawn again. What more room cannot
    /// mend gets a warning, once.
    pub fn make_room(&mut self, model: &Model, prototypes: &[Prototype]) -> Result<bool> {
        self.note_all_shortfalls();
        self.shortfalls.levels_missing.clear();
        for limit in std::mem::take(&mut self.shortfalls.limits) {
            self.shortfalls.warn_once(limit);
        }
        let batches = &self.stage.batches;
        let wanted: u64 = batches.iter().map(|batch| u64::from(batch.tiles_wanted)).sum();
        if wanted > MAX_RETRIED_TILES {
            self.shortfalls.warn_once(format!(
                "the tiles are past the limit of {MAX_RETRIED_TILES}, so edges are held to 31 \
                 segments; choose a coarser rate"
            ));
        }
        let retry = (1..=MAX_RETRIED_TILES).contains(&wanted);
        if retry {
            // Twice as many, so that an animation does not come back here every frame.
            let room: Vec<_> = batches.iter().map(|it| it.tiles.max(2 * it.tiles_wanted)).collect();
            self.load_with_tiles(model, prototypes, &room)?;
        }
        Ok(retry)
    }
}
