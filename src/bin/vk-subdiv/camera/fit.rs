//! Backing the default camera away from a model that it would crop.

use vk_subdiv::glam::DVec3;
use vk_subdiv::{Method, Scheme};

use super::{DEFAULT_FOV, View, hull};
use crate::model::{Model, Moment};
use crate::renderer::Subdivision;

/// The share of the picture that the cages then fill, along its tighter axis.
const FILL: f64 = 0.94;

impl View {
    /// This view if it shows all of the undisplaced surface at these moments. Otherwise the one from
    /// farther along the same line that shows the cages whole.
    pub fn showing_all(self, model: &Model, subdivision: Subdivision, moments: &[Moment]) -> Self {
        let (edge, margin) = (Sides::new(&self, model, 1.0), Sides::new(&self, model, FILL));
        let (mut is_cropped, mut needed) = (false, self.distance());
        for &moment in moments {
            for (number, object) in model.scene.objects.iter().enumerate() {
                let Some(points) = model.shown_points(number, moment) else { continue };
                let points: Vec<_> = points.iter().map(|point| point.as_dvec3()).collect();
                let used = object.cage.desc().face_vertices.iter().map(|&at| points[at as usize]);
                let finite = used.filter(|point| point.is_finite());
                needed = finite.map(|point| margin.distance_for(point)).fold(needed, f64::max);
                let scheme = match subdivision.method {
                    // These pass through the cage's points.
                    Some(Method::Pn | Method::Phong) => Scheme::Bilinear,
                    _ if object.patches.is_some() => Scheme::Bilinear,
                    _ => subdivision.scheme.unwrap_or(object.cage.desc().rules.scheme),
                };
                let is_outside = |point| edge.distance_for(point) > self.distance();
                is_cropped = is_cropped || hull::reaches(&object.cage, scheme, points, is_outside);
            }
        }
        let eye = (edge.target + edge.back * needed).as_vec3();
        if is_cropped && eye.is_finite() { Self { eye, ..self } } else { self }
    }
}

/// The four sides of a view whose eye may slide along its line of sight.
struct Sides {
    target: DVec3,
    /// From the target towards the eye, of unit length.
    back: DVec3,
    /// A point is inside a side while the eye is farther from the target than the point's product
    /// with this.
    slopes: [DVec3; 4],
    /// What the model's farthest copy adds to that.
    copies: [f64; 4],
}

impl Sides {
    /// For the central `share` of the picture. An angle below the default is there to zoom in, so
    /// it does not push the camera back.
    fn new(view: &View, model: &Model, share: f64) -> Self {
        let target = view.target.as_dvec3();
        let back = (view.eye.as_dvec3() - target).normalize();
        let right = view.up.as_dvec3().cross(back).normalize();
        let half_height = share * (0.5 * f64::from(view.fov.max(DEFAULT_FOV)).to_radians()).tan();
        let half_width = half_height * f64::from(view.size.x) / f64::from(view.size.y);
        let (across, up) = (right / half_width, back.cross(right) / half_height);
        let slopes = [across, -across, up, -up].map(|side| back + side);
        let farthest = |slope: DVec3| {
            model.copies.iter().map(|offset| slope.dot(offset.as_dvec3())).fold(f64::MIN, f64::max)
        };
        Self { target, back, slopes, copies: slopes.map(farthest) }
    }

    /// The least distance from the target at which every copy of `point` shows.
    fn distance_for(&self, point: DVec3) -> f64 {
        let sides = self.slopes.iter().zip(self.copies);
        sides.map(|(slope, copy)| slope.dot(point - self.target) + copy).fold(f64::MIN, f64::max)
    }
}
