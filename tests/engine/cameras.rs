//! The host's matrices, in every convention.

use crate::host::{SIDE, Setup, Stage, moved, ring};
use crate::support::reference::Reference;
use crate::support::{shapes, views};
use vk_subdiv::BoundaryRule;
use vk_subdiv::glam::camera::rh::proj::{directx, vulkan};
use vk_subdiv::glam::camera::rh::view;
use vk_subdiv::glam::{Mat4, Vec3, vec2, vec3};
use vk_subdiv::vulkan::{Camera, Culling, Draw, Rate};

struct Convention {
    projection: Mat4,
    setup: Setup,
    /// Of the viewport's height.
    sign: f32,
}

fn conventions() -> impl Iterator<Item = Convention> {
    [
        (vulkan::perspective(0.9, 1.0, 0.5, 20.0), Setup::ForwardZ, 1.0),
        (vulkan::perspective(0.9, 1.0, 20.0, 0.5), Setup::ReverseZ, 1.0),
        (vulkan::perspective_infinite(0.9, 1.0, 0.5), Setup::ForwardZ, 1.0),
        (vulkan::perspective_infinite_reverse(0.9, 1.0, 0.5), Setup::ReverseZ, 1.0),
        (directx::perspective(0.9, 1.0, 0.5, 20.0), Setup::ForwardZ, -1.0),
        (directx::perspective_infinite_reverse(0.9, 1.0, 0.5), Setup::ReverseZ, -1.0),
        (vulkan::orthographic(-2.0, 2.0, -2.0, 2.0, 0.0, 9.0), Setup::ForwardZ, 1.0),
        (vulkan::orthographic(-2.0, 2.0, -2.0, 2.0, 9.0, 0.0), Setup::ReverseZ, 1.0),
        (directx::orthographic(-2.0, 2.0, -2.0, 2.0, 0.0, 9.0), Setup::ForwardZ, -1.0),
        (directx::perspective_infinite_reverse(0.9, 1.0, 0.5), Setup::Clockwise, 1.0),
        (vulkan::orthographic(2.0, -2.0, -2.0, 2.0, 9.0, 0.0), Setup::Clockwise, 1.0),
    ]
    .into_iter()
    .map(|(projection, setup, sign)| Convention { projection, setup, sign })
}

impl Convention {
    fn camera(&self, eye: Vec3) -> Camera {
        let matrix = self.projection * view::look_at_mat4(eye, Vec3::ZERO, Vec3::Z);
        Camera::new(matrix, SIDE as f32, self.sign * SIDE as f32)
    }

    fn is_parallel(&self) -> bool {
        self.projection.z_axis.w == 0.0
    }
}

#[test]
fn every_convention_shows_the_near_side_within_the_error_bound() {
    let (cage, eye) = (ring(), vec3(1.0, -2.6, 2.2));
    let mut stage = Stage::new();
    let mut model = stage.load(&cage);
    let reference = Reference::new(&cage).with_points(&moved(&cage, 0));
    for convention in conventions() {
        let camera = convention.camera(eye);
        let view = views::at_rate(camera, Rate::ErrorPixels(0.05));
        let shots = stage.film(2, |take| {
            if take.number == 0 {
                take.animate(&mut model.surface, &cage, &view);
            }
            let mut draw = Draw::new(camera);
            draw.culling = [Culling::None, Culling::FrustumAndBackFaces][take.number];
            take.pass(convention.setup, &[(&model.surface, draw)]);
        });
        assert!(shots[0] == shots[1], "culling changed the picture of {camera:?}");
        let shot = shots[0].only(|pixel| pixel.front_facing);
        assert!(shots[0].pixels.len() - shot.pixels.len() < 5, "the far side shows: {camera:?}");
        shot.assert_winding(eye.extend(f32::from(!convention.is_parallel())));
        for pixel in &shot.pixels {
            let at = camera.view_projection.project_point3(pixel.position).truncate();
            assert!((at * vec2(1.0, convention.sign)).distance(pixel.at) < 1e-3, "{pixel:?}");
            let exact = pixel.on(&reference).position.as_vec3();
            let off = camera.view_projection.project_point3(exact).truncate() - at;
            let pixels = (off * camera.viewport / 2.0).length();
            assert!(pixels < 0.06, "{pixels} pixels off in {camera:?}: {pixel:?}");
        }
    }
    stage.bench.unload(model);
}

#[test]
fn every_convention_culls_the_patches_that_face_away() {
    let mut flat = shapes::grid(4, 4);
    flat.rules.boundary = BoundaryRule::EdgeAndCorner;
    flat.points.iter_mut().for_each(|point| *point = 0.5 * (*point - vec3(2.0, 2.0, 0.0)));
    let mut stage = Stage::new();
    let mut model = stage.load(&shapes::cage(flat));
    let (above, below) = (vec3(0.5, -1.0, 3.0), vec3(0.5, -1.0, -3.0));
    let takes = [
        (above, Culling::FrustumAndBackFaces, true),
        (below, Culling::FrustumAndBackFaces, false),
        (below, Culling::Frustum, true),
    ];
    for convention in conventions() {
        let shots = stage.film(takes.len(), |take| {
            let (eye, culling, _) = takes[take.number];
            let mut draw = Draw::new(convention.camera(eye));
            draw.culling = culling;
            take.tessellate(&mut model.surface, &views::at_rate(draw.camera, Rate::Uniform(2)));
            take.pass(convention.setup, &[(&model.surface, draw)]);
        });
        for (shot, (eye, culling, shows)) in shots.iter().zip(takes) {
            let count = shot.pixels.len();
            let right = if shows { count > 1500 } else { count == 0 };
            assert!(right, "{count} pixels from {eye} with {culling:?}: {}", convention.projection);
        }
    }
    stage.bench.unload(model);
}
