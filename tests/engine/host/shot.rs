//! What `probe.frag` saw in one frame.

use super::SIDE;
use crate::support::reference::{LimitPoint, Reference};
use vk_subdiv::glam::{Mat4, Vec2, Vec3, Vec4, Vec4Swizzles, vec2};

/// How far the triangles of [`fine`](super::fine) may be from the surface.
const CHORD_ERROR: f32 = 6e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pixel {
    /// Its centre, from −1 at the left and the top to 1.
    pub at: Vec2,
    pub front_facing: bool,
    /// The push constants as decimal digits, plus the host's uniform.
    pub tag: f32,
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub ptex_uv: Vec2,
    pub face: usize,
    pub ptex_face: usize,
    pub instance: usize,
    pub patch: usize,
    pub tangent: Vec4,
    pub previous_clip: Vec4,
    pub attributes: [Vec4; 2],
}

impl Pixel {
    pub fn on(&self, reference: &Reference) -> LimitPoint {
        reference.at(self.ptex_face, self.ptex_uv.x.into(), self.ptex_uv.y.into())
    }
}

#[derive(Clone, PartialEq)]
pub struct Shot {
    /// Only those that were drawn.
    pub pixels: Vec<Pixel>,
    /// Of every pixel, row after row.
    pub depths: Vec<f32>,
}

impl Shot {
    pub fn new(colors: [&[f32]; 8], depths: &[f32]) -> Self {
        let count = (SIDE * SIDE) as usize;
        let pixel = |index: usize| {
            let [position, normal, uvs, ids, tangent, previous_clip, first, second] =
                colors.map(|floats| Vec4::from_slice(&floats[4 * index..]));
            let [face, ptex_face, instance, patch] = ids.to_array().map(|id| id as usize);
            (normal.w != 0.0).then(|| Pixel {
                at: Self::centre(index),
                front_facing: normal.w > 0.0,
                tag: position.w,
                position: position.xyz(),
                normal: normal.xyz(),
                uv: uvs.xy(),
                ptex_uv: uvs.zw(),
                face,
                ptex_face,
                instance,
                patch,
                tangent,
                previous_clip,
                attributes: [first, second],
            })
        };
        Self { pixels: (0..count).filter_map(pixel).collect(), depths: depths[..count].to_vec() }
    }

    /// [`Pixel::at`] for an index into `depths`.
    pub fn centre(index: usize) -> Vec2 {
        let side = SIDE as usize;
        (vec2((index % side) as f32, (index / side) as f32) + 0.5) * 2.0 / SIDE as f32 - 1.0
    }

    /// The drawn pixels that `keep` picks, of which there must be enough to mean something.
    #[track_caller]
    pub fn only(&self, keep: impl Fn(&Pixel) -> bool) -> Self {
        let pixels: Vec<_> = self.pixels.iter().copied().filter(keep).collect();
        assert!(pixels.len() >= 20, "only {} pixels were drawn", pixels.len());
        Self { pixels, depths: self.depths.clone() }
    }

    /// Fails unless each pixel has the position and normal of the transformed surface at its Ptex
    /// coordinates.
    #[track_caller]
    pub fn assert_on(&self, reference: &Reference, transform: Mat4) {
        let normals = transform.inverse().transpose();
        for pixel in &self.only(|_| true).pixels {
            let exact = pixel.on(reference);
            let position = transform.transform_point3(exact.position.as_vec3());
            assert!(
                pixel.position.distance(position) < CHORD_ERROR,
                "not at {position}: {pixel:?}"
            );
            let Some(normal) = exact.normal else { continue };
            let normal = normals.transform_vector3(normal.as_vec3()).normalize();
            assert!(pixel.normal.dot(normal) > 0.998, "not along {normal}: {pixel:?}");
        }
    }

    /// Fails unless the triangles that face `eye` are front faces. Those seen edge-on may be either.
    #[track_caller]
    pub fn assert_winding(&self, eye: Vec4) {
        for pixel in &self.pixels {
            let facing = pixel.normal.dot((eye.xyz() - eye.w * pixel.position).normalize());
            assert!(facing.abs() < 0.3 || pixel.front_facing == (facing > 0.0), "{pixel:?}");
        }
    }
}
