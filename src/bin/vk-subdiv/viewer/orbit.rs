//! A camera that turns about its target.

use std::f64::consts::FRAC_PI_2;

use vk_subdiv::glam::{DQuat, DVec2, DVec3, UVec2, Vec2, Vec3};

use crate::camera::{Rays, View};

/// Short of the poles, where up has no meaning.
const MAX_PITCH: f64 = FRAC_PI_2 - 1e-2;
/// The range of distances, in sizes of the subject. Single precision gives out below it.
const NEAREST: f64 = 1e-4;
const FARTHEST: f64 = 1e3;
/// The share of the view that a framed cage fills.
const FILL: f64 = 0.88;

/// Places in the view are measured from its centre, rightwards and downwards, in heights of it.
#[derive(Clone, Copy)]
pub struct Orbit {
    target: DVec3,
    yaw: f64,
    pitch: f64,
    /// About the line of sight. Only a file's camera has any.
    roll: f64,
    rays: Rays,
    distance: f64,
    fov: f32,
    subject_size: f32,
}

impl Orbit {
    pub fn new(view: &View) -> Self {
        let (target, distance) = (view.target.as_dvec3(), view.distance());
        let back = view.eye.as_dvec3() - target;
        let pitch = back.y.atan2(back.x.hypot(back.z)).clamp(-MAX_PITCH, MAX_PITCH);
        let View { fov, subject_size, rays, .. } = *view;
        let yaw = back.x.atan2(back.z);
        let level = Self { target, yaw, pitch, roll: 0.0, rays, distance, fov, subject_size };
        let up = level.rotation().inverse() * view.up.as_dvec3();
        Self { roll: if view.up == Vec3::Y { 0.0 } else { (-up.x).atan2(up.y) }, ..level }
    }

    pub fn view(&self, size: UVec2) -> View {
        let Self { fov, subject_size, rays, roll, .. } = *self;
        let up = if roll == 0.0 { Vec3::Y } else { (self.rotation() * DVec3::Y).as_vec3() };
        View {
            eye: self.eye().as_vec3(),
            target: self.target.as_vec3(),
            fov,
            size,
            subject_size,
            up,
            rays,
        }
    }

    /// Where the line of sight through a place in the view starts, and its direction.
    pub fn sight(&self, place: Vec2) -> [Vec3; 2] {
        let aside = if self.rays == Rays::Parallel { self.offset(place) } else { DVec3::ZERO };
        let start = self.eye() + aside;
        [start, (self.target + self.offset(place) - start).normalize()].map(|it| it.as_vec3())
    }

    /// The model follows the pointer.
    pub fn turn(&mut self, radians: Vec2) {
        self.yaw -= f64::from(radians.x);
        self.pitch = (self.pitch + f64::from(radians.y)).clamp(-MAX_PITCH, MAX_PITCH);
    }

    /// What is as far away as the target follows the pointer exactly.
    pub fn pan(&mut self, by: Vec2) {
        self.target -= self.offset(by);
    }

    /// Multiplies the distance, while `place` goes on showing the same thing.
    pub fn zoom(&mut self, factor: f32, place: Vec2) {
        let anchor = self.target + self.offset(place);
        self.set_distance(self.distance * f64::from(factor));
        self.target = anchor - self.offset(place);
    }

    /// Looks at some points from the same side as before, as closely as shows them all.
    pub fn frame(&mut self, points: impl Iterator<Item = Vec3>, size: UVec2) {
        let slope =
            FILL * self.half_height() * DVec2::new(f64::from(size.x) / f64::from(size.y), 1.0);
        let to_view = self.rotation().inverse();
        // The four sides of the view are each pushed in until they touch a point.
        let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        let (mut far, mut near) = (f64::INFINITY, f64::NEG_INFINITY);
        for point in points.filter(|point| point.is_finite()) {
            let seen = to_view * point.as_dvec3();
            low = low.min(seen.truncate() - slope * seen.z);
            high = high.max(seen.truncate() + slope * seen.z);
            (far, near) = (far.min(seen.z), near.max(seen.z));
        }
        if far <= near {
            let (eye, middle) = (((high - low) / (2.0 * slope)).max_element(), far.midpoint(near));
            self.target = self.rotation() * low.midpoint(high).extend(middle);
            self.set_distance(eye - middle);
        }
    }

    fn set_distance(&mut self, distance: f64) {
        let size = f64::from(self.subject_size);
        self.distance = distance.min(FARTHEST * size).max(NEAREST * size.max(self.target.length()));
    }

    fn rotation(&self) -> DQuat {
        DQuat::from_rotation_y(self.yaw)
            * DQuat::from_rotation_x(-self.pitch)
            * DQuat::from_rotation_z(self.roll)
    }

    fn eye(&self) -> DVec3 {
        self.target + self.rotation() * DVec3::Z * self.distance
    }

    /// At a distance of 1.
    fn half_height(&self) -> f64 {
        (0.5 * f64::from(self.fov).to_radians()).tan()
    }

    /// From the target to the point beside it that shows at `place`.
    fn offset(&self, place: Vec2) -> DVec3 {
        let across = DVec3::new(place.x.into(), (-place.y).into(), 0.0);
        self.rotation() * across * (2.0 * self.half_height() * self.distance)
    }
}

#[cfg(test)]
mod tests {
    use vk_subdiv::scene::Bounds;

    use super::*;

    const SIZE: UVec2 = UVec2::splat(100);
    const BOX: Bounds = Bounds { min: Vec3::ZERO, max: Vec3::new(4.0, 1.0, 2.0) };

    fn start() -> Orbit {
        Orbit::new(&View::framing(BOX, None, None, 40.0, SIZE).unwrap())
    }

    fn place_of(orbit: &Orbit, point: Vec3) -> Vec2 {
        orbit.view(SIZE).view_projection().project_point3(point).truncate() / 2.0
    }

    #[test]
    fn zooming_holds_the_pointed_place_and_panning_carries_it() {
        let (mut orbit, place) = (start(), Vec2::new(0.3, -0.2));
        let point = (orbit.target + orbit.offset(place)).as_vec3();
        orbit.zoom(0.25, place);
        assert!(place_of(&orbit, point).abs_diff_eq(place, 1e-4));
        orbit.pan(Vec2::splat(0.1));
        assert!(place_of(&orbit, point).abs_diff_eq(place + 0.1, 1e-4));
    }

    #[test]
    fn no_gesture_loses_the_camera_and_framing_brings_the_model_back() {
        let mut orbit = start();
        for factor in [0.0, f32::INFINITY, 0.0] {
            orbit.turn(Vec2::splat(100.0));
            orbit.zoom(factor, Vec2::ONE);
            assert!(orbit.view(SIZE).view_projection().is_finite());
        }
        orbit.frame([BOX.min, BOX.max].into_iter(), SIZE);
        assert!(
            [BOX.min, BOX.max].iter().all(|&it| place_of(&orbit, it).abs().max_element() < 0.5)
        );
    }
}
