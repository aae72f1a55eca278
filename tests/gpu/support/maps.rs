//! Displacement maps.

use vk_subdiv::glam::{Vec2, Vec3, vec2, vec3};
use vk_subdiv::{Image, Texels};

const SIDE: u32 = 64;

/// A map of `value` at each texel's texture coordinates.
pub fn painted(mut value: impl FnMut(Vec2) -> Vec3) -> Image {
    let centre =
        |k: u32| (vec2((k % SIDE) as f32, (SIDE - 1 - k / SIDE) as f32) + 0.5) / SIDE as f32;
    let texels = (0..SIDE * SIDE).map(|k| value(centre(k)).extend(1.0).into()).collect();
    Image::new(SIDE, SIDE, Texels::Rgba32(texels)).unwrap()
}

/// Values from 0.5 to 1, so that no two sides of a seam agree.
pub fn noise() -> Image {
    let mut rng = fastrand::Rng::with_seed(5);
    painted(|_| 0.5 + 0.5 * vec3(rng.f32(), rng.f32(), rng.f32()))
}
