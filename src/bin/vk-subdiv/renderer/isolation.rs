//! How deep to refine a cage, when the user does not say.
//!
//! Tables start as deep as the camera's target needs. The GPU checks them in each pose and view,
//! and they are built again, deeper, when it reports that they fall short.

use vk_subdiv::Isolation;
use vk_subdiv::limits::MAX_ISOLATION;
use vk_subdiv::vulkan::Rate;

use super::settings::{DEFAULT_ERROR_PIXELS, Settings};
use crate::camera::View;
use crate::model::Model;

/// A tolerance goes by the rest pose's sizes. If it is still short after this many halvings, those
/// say little of the pose, and every feature is refined as deep as it can be.
pub const MOST_HALVINGS: u32 = 12;

/// The first isolation to try for the cage that `objects` share.
pub fn first(model: &Model, objects: &[usize], settings: &Settings, view: &View) -> Isolation {
    let stretch = |&object: &usize| {
        let matrix = model.scene.objects[object].transform;
        [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(|axis| axis.truncate().length())
    };
    let stretch = objects.iter().flat_map(stretch).fold(0.0, f32::max);
    let pixel = view.pixel_length(view.distance() as f32) / stretch;
    let within = |pixels: f32| Isolation::Tolerance((pixels * pixel).clamp(1e-30, 1e30));
    match (settings.subdivision.isolation, settings.rate) {
        (Some(levels), _) => Isolation::Levels(levels),
        (None, Rate::Uniform(segments)) => Isolation::Segments(segments),
        (None, Rate::ErrorPixels(pixels)) => within(pixels),
        (None, _) => within(DEFAULT_ERROR_PIXELS),
    }
}

/// A first isolation, after so many levels were reported missing in all.
pub fn deeper(first: Isolation, levels: u32) -> Isolation {
    match first {
        Isolation::Tolerance(_) if levels > MOST_HALVINGS => Isolation::Levels(MAX_ISOLATION),
        Isolation::Tolerance(distance) => Isolation::Tolerance(distance / (1 << levels) as f32),
        chosen_by_the_user => chosen_by_the_user,
    }
}
