//! How far triangles are from the limit surface, in a picture.

use super::cases::pairs;
use super::measure::{assert_within, position, ptex_uv, triangles};
use super::reference::Reference;
use super::views::NEAR;
use super::watertight::assert_watertight;
use vk_subdiv::glam::{DVec2, DVec3, Vec4Swizzles};
use vk_subdiv::vulkan::Camera;
use vk_subdiv::{Cage, IndexedMesh};

/// The pixels between flat triangles and the surface, at their centres and their sides' middles.
pub fn pixel_errors(mesh: &IndexedMesh, cage: &Cage, camera: Camera) -> Vec<(f64, (u32, DVec2))> {
    let reference = Reference::new(cage);
    let on_screen = |point: DVec3| {
        let clip = camera.view_projection.as_dmat4() * point.extend(1.0);
        let in_view = clip.w >= NEAR.into() && clip.xy().abs().max_element() <= clip.w;
        in_view.then(|| clip.xy() / clip.w * camera.viewport.as_dvec2() / 2.0)
    };
    let samples = [[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [1.0 / 3.0; 3]];
    let stride = 1 + mesh.primitives().len() / 20_000;
    let errors = pairs(triangles(mesh).step_by(stride), samples).into_iter();
    let errors = errors.filter_map(|(corners, weights)| {
        let flat = on_screen((0..3).map(|k| weights[k] * position(corners[k])).sum())?;
        let uv: DVec2 = (0..3).map(|k| weights[k] * ptex_uv(corners[k])).sum();
        let face = corners[0].ptex_face;
        let exact = on_screen(reference.at(face as usize, uv.x, uv.y).position)?;
        Some((flat.distance(exact), (face, uv)))
    });
    errors.collect()
}

#[track_caller]
pub fn assert_meets_error(mesh: &IndexedMesh, cage: &Cage, camera: Camera, bound: f32) {
    assert_watertight(mesh, cage, "error pixels");
    assert_within("pixel error", bound.into(), pixel_errors(mesh, cage, camera));
}

/// What `Rate::ErrorPixels(0.5)` promises: all but one sample in a thousand, and those nearly.
#[track_caller]
pub fn assert_within_half_a_pixel(mesh: &IndexedMesh, cage: &Cage, camera: Camera) {
    assert_watertight(mesh, cage, "error pixels");
    let errors = pixel_errors(mesh, cage, camera);
    let over = errors.iter().filter(|error| error.0 > 0.5).count();
    assert!(1000 * over <= errors.len(), "{over} of {} samples are over", errors.len());
    assert_within("pixel error", 0.55, errors);
}
