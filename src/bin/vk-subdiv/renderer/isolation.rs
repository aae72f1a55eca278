//! How deep to refine a cage, when the user does not say.

use vk_subdiv::Isolation;
use vk_subdiv::glam::{Mat4, Vec4};
use vk_subdiv::scene::Sample;
use vk_subdiv::vulkan::Rate;

use super::settings::{DEFAULT_ERROR_PIXELS, Settings};
use crate::camera::View;
use crate::model::{Model, Moment};

/// The frames that a model's tables must serve.
#[derive(Clone, Copy)]
pub struct Shot<'a> {
    pub view: &'a View,
    pub moments: &'a [Moment],
}

/// The isolation for the cage that `objects` share.
pub fn choose(model: &Model, objects: &[usize], settings: &Settings, shot: Shot) -> Isolation {
    if let Some(levels) = settings.subdivision.isolation {
        return Isolation::Levels(levels);
    }
    let within = |pixels: f32| Isolation::Tolerance(pixels * pixel_length(model, objects, shot));
    match settings.rate {
        Rate::Uniform(segments) => Isolation::Segments(segments),
        Rate::ErrorPixels(pixels) => within(pixels),
        _ => within(DEFAULT_ERROR_PIXELS),
    }
}

/// The length, in the cage's space, of a pixel at the nearest visible point of any of `objects`.
/// Where none is in view, it is taken at the camera's target.
fn pixel_length(model: &Model, objects: &[usize], shot: Shot) -> f32 {
    let view_projection = shot.view.view_projection();
    let (mut seen, mut unseen) = (f32::INFINITY, f32::INFINITY);
    let mut sample = Sample::default();
    for moment in shot.moments {
        for &object in objects {
            model.scene.sample(moment.clip, moment.seconds, object, &mut sample);
            let skin_stretch = sample.joints.iter().map(stretch).reduce(f32::max).unwrap_or(1.0);
            let scale = stretch(&sample.transform) * skin_stretch;
            unseen = unseen.min(shot.view.distance() as f32 / scale);
            let points = model.scene.posed_points(object, &sample);
            for &offset in &model.copies {
                let to_clip = view_projection * Mat4::from_translation(offset) * sample.transform;
                let clip: Vec<_> = points.iter().map(|point| to_clip * point.extend(1.0)).collect();
                for face in model.scene.objects[object].cage.faces() {
                    let corners = face.iter().map(|&vertex| clip[vertex as usize]);
                    // Few faces get past this test, so few are clipped.
                    if corners.clone().any(|corner| corner.w / scale < seen) {
                        seen = seen.min(nearest_visible_depth(corners.collect()) / scale);
                    }
                }
            }
        }
    }
    let depth = if seen.is_finite() { seen } else { unseen };
    shot.view.pixel_length(depth).clamp(f32::MIN_POSITIVE, 1e30)
}

/// The most by which a matrix lengthens an axis.
fn stretch(matrix: &Mat4) -> f32 {
    let axes = [matrix.x_axis, matrix.y_axis, matrix.z_axis];
    axes.map(|axis| axis.truncate().length()).into_iter().fold(0.0, f32::max)
}

/// Cuts a polygon in clip space to the view (Sutherland and Hodgman). Infinite if nothing is left.
fn nearest_visible_depth(mut polygon: Vec<Vec4>) -> f32 {
    for side in [Vec4::X, Vec4::NEG_X, Vec4::Y, Vec4::NEG_Y, Vec4::NEG_Z] {
        let inside = |point: Vec4| point.dot(side + Vec4::W);
        let mut kept = Vec::new();
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (a, b) = (inside(from), inside(to));
            kept.extend((a >= 0.0).then_some(from));
            kept.extend(((a >= 0.0) != (b >= 0.0)).then(|| from.lerp(to, a / (a - b))));
        }
        polygon = kept;
    }
    polygon.iter().map(|point| point.w).fold(f32::INFINITY, f32::min)
}

#[cfg(test)]
mod tests {
    use vk_subdiv::glam::{UVec2, Vec3};
    use vk_subdiv::scene::{Bounds, Object, Scene};
    use vk_subdiv::{Cage, CageDesc};

    use super::*;

    /// A pixel's length on a wide floor at y = 0, from 1 above it, at 90 degrees and 100 pixels.
    fn on_floor(transform: Mat4, direction: Vec3) -> f32 {
        let corners = [[-9.0, 0.0, 9.0], [9.0, 0.0, 9.0], [9.0, 0.0, -9.0], [-9.0, 0.0, -9.0]];
        let desc = CageDesc::new(corners.map(Vec3::from).into(), vec![4], vec![0, 1, 2, 3]);
        let mut scene = Scene::default();
        scene.objects.push(Object::new("floor", Cage::new(desc).unwrap()));
        scene.objects[0].transform = transform;
        let (eye, size) = (Vec3::Y, UVec2::splat(100));
        let view = View::framing(
            Bounds { min: Vec3::ZERO, max: Vec3::X },
            Some(eye),
            Some(eye + direction),
            90.0,
            size,
        )
        .unwrap();
        let shot = Shot { view: &view, moments: &[Moment::default()] };
        pixel_length(&Model::new(String::new(), scene), &[0], shot)
    }

    #[test]
    fn a_pixel_is_measured_where_the_cage_enters_the_view() {
        let near = |length: f32, expected: f32| (length / expected - 1.0).abs() < 1e-4;
        assert!(near(on_floor(Mat4::IDENTITY, Vec3::NEG_Z * 5.0), 0.02));
        assert!(near(on_floor(Mat4::from_scale(Vec3::splat(4.0)), Vec3::NEG_Z), 0.005));
        assert!(near(on_floor(Mat4::IDENTITY, Vec3::Y * 3.0), 0.06));
    }
}
