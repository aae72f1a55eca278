//! Displacement: its values, its normals, and no cracks.

use crate::support::bench::{BACKGROUND, Bench, Extras, Look, pixels};
use crate::support::cases::{SPACINGS, auto, for_all, levels, methods_and_schemes, pairs};
use crate::support::maps::{noise, painted};
use crate::support::measure::{assert_within, limit, normal, position, ptex_uv, tilts, vertex_at};
use crate::support::random::Recipe;
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, jittered, with_scheme};
use crate::support::views::{at_rate, camera, overview, uniform};
use crate::support::watertight::assert_watertight;
use vk_subdiv::ash::vk::CullModeFlags;
use vk_subdiv::glam::{DVec2, DVec3, Vec2, Vec3, vec2, vec3};
use vk_subdiv::vulkan::{Draw, Rate, Shading, TextureUse};
use vk_subdiv::{
    BoundaryRule, Cage, CapturedVertex, FaceVarying, IndexedMesh, Method, Scheme, Tables, UvRule,
};

const KINDS: [TextureUse; 3] =
    [TextureUse::Height, TextureUse::ObjectVector, TextureUse::TangentVector];
const SCALE: f32 = 0.6;
const MIDPOINT: f32 = 0.25;

/// Linear, so that every mip level has the same values away from the map's border.
fn ramp(uv: Vec2) -> Vec3 {
    vec3(0.7 * uv.x + 0.3 * uv.y, 1.0 - uv.x, 0.2 + 0.8 * uv.y)
}

/// Five quads round a pole, with UVs that are turned against the faces' axes.
fn dome(mirrored: bool) -> Cage {
    let mut desc = jittered(shapes::pole(5));
    desc.rules.boundary = BoundaryRule::EdgeAndCorner;
    let axes = vec2(if mirrored { -0.2 } else { 0.2 }, 0.15);
    let values = desc.points.iter().map(|point| 0.5 + axes * point.truncate()).collect();
    desc.uvs = Some(FaceVarying { values, indices: desc.face_vertices.clone() });
    cage(desc)
}

fn ramped(bench: &mut Bench, cage: &Cage, kind: TextureUse, segments: u32) -> IndexedMesh {
    let (image, mut view) = (painted(ramp), uniform(segments));
    (view.displacement_scale, view.displacement_midpoint) = (SCALE, MIDPOINT);
    let extras = Extras { map: Some((&image, kind)), ..Extras::default() };
    bench.capture_with(cage, levels(Method::Quadtree, 6), extras, &view)
}

/// Linear UVs give each side of an edge its own tangent, so there only one side's can be used.
fn is_inside_face(vertex: &CapturedVertex) -> bool {
    vertex.ptex_uv.iter().all(|&x| 0.0 < x && x < 1.0)
}

/// The surface's derivatives along the texture's axes.
fn texture_axes(surface: &Reference, uvs: &Reference, vertex: &CapturedVertex) -> [DVec3; 2] {
    let slopes = |of: &Reference| {
        let at = |uv: DVec2| of.at(vertex.ptex_face as usize, uv.x, uv.y).position;
        DVec2::AXES
            .map(|axis| at(ptex_uv(vertex) + 1e-5 * axis) - at(ptex_uv(vertex) - 1e-5 * axis))
    };
    let ([du, dv], [a, b]) = (slopes(surface), slopes(uvs));
    [du * b.y - dv * a.y, dv * a.x - du * b.x].map(|axis| axis / a.cross(b).z)
}

#[test]
fn maps_move_points_by_their_values() {
    let mut bench = Bench::shared();
    for_all(pairs(KINDS, [false, true]), |(kind, mirrored)| {
        let cage = dome(mirrored);
        let surface = Reference::new(&cage);
        let mut flat = with_scheme(cage.desc().clone(), Scheme::Bilinear);
        flat.points = flat.uvs.take().unwrap().values.iter().map(|uv| uv.extend(0.0)).collect();
        let uvs = Reference::new(&shapes::cage(flat));
        let error = |vertex| {
            let value = (SCALE
                * (ramp(limit(&uvs, vertex).position.as_vec3().truncate()) - MIDPOINT))
                .as_dvec3();
            let base = limit(&surface, vertex);
            let normal = base.normal.unwrap();
            let offset = match kind {
                TextureUse::Height => value.x * normal,
                TextureUse::ObjectVector => value,
                _ => {
                    let [along_s, along_t] = texture_axes(&surface, &uvs, vertex);
                    let across = normal.cross(along_s.normalize());
                    let bitangent = across * across.dot(along_t).signum();
                    value.x * along_s.normalize() + value.y * bitangent + value.z * normal
                }
            };
            (position(vertex).distance(base.position + offset), vertex)
        };
        let mesh = ramped(&mut bench, &cage, kind, 8);
        let (inside, on_edges): (Vec<_>, _) = mesh.vertices.iter().partition(|v| is_inside_face(v));
        assert_within("displaced position", 1e-4, inside.into_iter().map(error));
        if kind != TextureUse::TangentVector {
            // On an edge the direction may come from a curve that both sides share.
            assert_within(
                "displaced edge",
                0.01 * f64::from(SCALE),
                on_edges.into_iter().map(error),
            );
        }
    });
}

#[test]
fn normals_are_those_of_the_displaced_surface() {
    let mut bench = Bench::shared();
    for_all(pairs(KINDS, [false, true]), |(kind, mirrored)| {
        let mesh = ramped(&mut bench, &dome(mirrored), kind, 32);
        let inside = tilts(&mesh).filter(|(_, ends)| ends.iter().all(|end| is_inside_face(end)));
        assert_within("tilt", 0.02, inside);
    });
}

#[test]
fn a_constant_height_offsets_every_method_along_its_normal() {
    let mut bench = Bench::shared();
    let (image, mut view) = (painted(|_| Vec3::ONE), uniform(6));
    view.displacement_scale = 0.2;
    for_all(
        methods_and_schemes().into_iter().filter(|case| case.1 != Scheme::Bilinear),
        |(method, scheme)| {
            let cage = seamed(Recipe { scheme, ..Recipe::default() }, 0, UvRule::All);
            let plain = bench.capture(&cage, auto(method), &view);
            let extras = Extras { map: Some((&image, TextureUse::Height)), ..Extras::default() };
            let moved = bench.capture_with(&cage, auto(method), extras, &view);
            let error = |vertex: &CapturedVertex| {
                let base = vertex_at(&plain, vertex.ptex_face, vertex.ptex_uv);
                (position(vertex).distance(position(base) + 0.1 * normal(base)), *vertex)
            };
            assert_within("offset", 0.005, moved.vertices.iter().step_by(5).map(error));
        },
    );
}

/// Every UV rule but `All` has pipelines of its own, so most cases keep to that one.
fn seamed(recipe: Recipe, seed: u64, rule: UvRule) -> Cage {
    let mut desc = Recipe { uvs: true, ..recipe }.cage(seed);
    desc.rules.uv = rule;
    cage(desc)
}

#[test]
fn seams_creases_and_transitions_do_not_crack() {
    let mut bench = Bench::shared();
    let image = noise();
    let mut cases = pairs(methods_and_schemes(), [(TextureUse::Height, UvRule::All)]);
    let others = [
        (TextureUse::TangentVector, UvRule::CornersPlus1),
        (TextureUse::ObjectVector, UvRule::All),
    ];
    cases.extend(pairs(
        [(Method::Quadtree, Scheme::CatmullClark), (Method::Fas, Scheme::Loop)],
        others,
    ));
    for_all(pairs(cases, 0..9), |(((method, scheme), (kind, rule)), seed)| {
        let cage = seamed(Recipe::everything(scheme), seed, rule);
        let rate = [Rate::Uniform(5), Rate::EdgePixels(17.0), Rate::ErrorPixels(3.0)];
        let mut view = at_rate(overview(), rate[seed as usize / 3]);
        view.spacing = SPACINGS[seed as usize % 3];
        view.displacement_scale = 0.1;
        let extras = Extras { map: Some((&image, kind)), ..Extras::default() };
        let mesh = bench.capture_with(&cage, levels(method, seed as u32 % 4), extras, &view);
        assert_watertight(&mesh, &cage, "displaced");
    });
}

#[test]
fn displaced_tiles_do_not_crack() {
    let mut bench = Bench::shared();
    let image = noise();
    for_all(
        [(shapes::cube(), Scheme::CatmullClark), (shapes::tetrahedron(), Scheme::Loop)],
        |(desc, scheme)| {
            let cage = cage(with_scheme(jittered(desc), scheme));
            let extras = Extras { map: Some((&image, TextureUse::Height)), ..Extras::default() };
            let mesh = bench.capture_with(&cage, auto(Method::Quadtree), extras, &uniform(67));
            assert_watertight(&mesh, &cage, "tiles");
        },
    );
}

#[test]
fn no_pixel_of_the_interior_shows_through_in_an_orbit() {
    let mut bench = Bench::shared();
    let image = noise();
    let cage = seamed(Recipe { sharp: true, ..Recipe::default() }, 3, UvRule::All);
    let extras = Extras { map: Some((&image, TextureUse::Height)), ..Extras::default() };
    let mut model = bench.load(&Tables::new(&cage, &auto(Method::Quadtree)).unwrap(), extras);
    for step in 0..24 {
        let (sin, cos) = (0.7 * step as f32).sin_cos();
        let eye = 3.2 * vec3(cos, sin, (0.3 * step as f32).sin()).normalize();
        let mut view = at_rate(camera(eye, Vec3::ZERO), Rate::EdgePixels(6.0));
        view.spacing = SPACINGS[step % 3];
        view.displacement_scale = 0.25;
        bench.tessellate(&mut model, &view);
        let [interior, exterior] = [CullModeFlags::FRONT, CullModeFlags::BACK].map(|cull_mode| {
            let look = Look { shading: Shading::Normals, cull_mode };
            let picture = bench.draw(&model, look, &Draw::new(view.camera));
            pixels(&picture).iter().map(|&pixel| pixel != BACKGROUND).collect::<Vec<_>>()
        });
        assert!(interior.iter().filter(|&&lit| lit).count() > 5000, "step {step}");
        let through = interior.iter().zip(exterior).filter(|(lit, hidden)| **lit && !hidden);
        assert_eq!(through.count(), 0, "step {step}");
    }
    bench.unload(model);
}
