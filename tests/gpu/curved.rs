//! PN triangles and Phong tessellation, against the formulas of `docs/formulas.md`.

use crate::support::bench::{Bench, Extras};
use crate::support::maps;
use crate::support::measure::{ROUNDING, assert_within, kinks, normal, position, ptex_uv};
use crate::support::shapes::{self, cage, jittered, polygons, with_crease, with_scheme};
use crate::support::views::{at_rate, overview, uniform};
use crate::support::watertight::{assert_closed, assert_watertight};
use std::f32::consts::TAU;
use vk_subdiv::glam::{DMat3, DVec3, Mat4, Quat, Vec3, vec3};
use vk_subdiv::vulkan::{Points, Pose, Rate, TextureUse};
use vk_subdiv::{
    CageDesc, CapturedVertex, FaceVarying, Isolation, Joints, Method, Rig, Scheme, TableOptions,
    Tables,
};

const METHODS: [Method; 2] = [Method::Pn, Method::Phong];

fn options(method: Method) -> TableOptions {
    TableOptions::new(method, Isolation::Auto)
}

/// An uneven ball whose normals are not those that its faces would give.
fn ball() -> CageDesc {
    let mut desc = jittered(shapes::icosahedron());
    let values = desc.points.iter().map(|&point| point * vec3(2.0, 3.0, 2.5)).collect();
    desc.normals = Some(FaceVarying { values, indices: desc.face_vertices.clone() });
    desc
}

/// One triangle of [`ball`], and a vertex's weights in it.
struct Triangle {
    p: [DVec3; 3],
    n: [DVec3; 3],
    l: [f64; 3],
}

impl Triangle {
    fn under(desc: &CageDesc, vertex: &CapturedVertex) -> Self {
        let corners = [0, 1, 2].map(|k| desc.face_vertices[3 * vertex.face as usize + k] as usize);
        let (normals, uv) = (&desc.normals.as_ref().unwrap().values, ptex_uv(vertex));
        Self {
            p: corners.map(|corner| desc.points[corner].as_dvec3()),
            n: corners.map(|corner| normals[corner].as_dvec3().normalize()),
            l: [1.0 - uv.x - uv.y, uv.x, uv.y],
        }
    }

    fn onto_plane(&self, i: usize, q: DVec3) -> DVec3 {
        q - (q - self.p[i]).dot(self.n[i]) * self.n[i]
    }

    fn blend(&self, values: [DVec3; 3]) -> DVec3 {
        DMat3::from_cols(values[0], values[1], values[2]) * DVec3::from(self.l)
    }

    /// The position and the normal.
    fn pn(&self) -> [DVec3; 2] {
        let Self { p, n, l } = *self;
        let [mut point, mut normal, mut middle] = [DVec3::ZERO; 3];
        for i in 0..3 {
            point += l[i].powi(3) * p[i];
            normal += l[i] * l[i] * n[i];
            middle -= p[i] / 6.0;
            for j in [(i + 1) % 3, (i + 2) % 3] {
                let control = self.onto_plane(i, (2.0 * p[i] + p[j]) / 3.0);
                point += 3.0 * l[i] * l[i] * l[j] * control;
                middle += control / 4.0;
                let mirrored = (n[i] + n[j]).reflect((p[j] - p[i]).normalize());
                normal += l[i] * l[j] * mirrored.normalize();
            }
        }
        [point + 6.0 * l[0] * l[1] * l[2] * middle, normal.normalize()]
    }

    fn phong(&self, shape: f64) -> [DVec3; 2] {
        let flat = self.blend(self.p);
        let curved = self.blend([0, 1, 2].map(|i| self.onto_plane(i, flat)));
        [flat.lerp(curved, shape), self.blend(self.n).normalize()]
    }
}

#[test]
fn positions_and_normals_are_the_papers() {
    let (mut bench, desc) = (Bench::shared(), ball());
    let mut shallow = options(Method::Phong);
    shallow.phong_shape = 0.3;
    for (options, shape) in
        [(options(Method::Pn), None), (options(Method::Phong), Some(0.75)), (shallow, Some(0.3))]
    {
        let mesh = bench.capture(&cage(desc.clone()), options, &uniform(5));
        let errors = mesh.vertices.iter().map(|vertex| {
            let triangle = Triangle::under(&desc, vertex);
            let [p, n] = shape.map_or(triangle.pn(), |shape| triangle.phong(shape));
            (p.distance(position(vertex)).max(n.distance(normal(vertex))), vertex)
        });
        assert_within(&format!("{options:?}"), ROUNDING, errors);
    }
}

#[test]
fn normals_follow_host_points_and_skins() {
    let (mut bench, desc) = (Bench::shared(), ball());
    let turn = Quat::from_axis_angle(vec3(0.6, 0.0, 0.8), 2.0);
    let motion = Mat4::from_scale_rotation_translation(Vec3::splat(1.5), turn, Vec3::X);
    let moved: Vec<_> = desc.points.iter().map(|&point| motion.transform_point3(point)).collect();
    let mut rig = Rig::default();
    rig.joints = Some(Joints::new(1, 1, vec![0; 12], vec![1.0; 12]));
    let (joints, mut skinned) = ([motion], Pose::default());
    skinned.joints = &joints;

    let tables = Tables::new(&cage(desc.clone()), &options(Method::Pn)).unwrap();
    let mut model = bench.load(&tables, Extras { rig: Some(&rig), ..Extras::default() });
    for pose in [Pose::new(Points::Slice(&moved)), skinned] {
        bench.pose(&mut model, &pose);
        let mesh = bench.capture_model(&mut model, &uniform(4));
        let errors = mesh.vertices.iter().map(|vertex| {
            let [p, n] = Triangle::under(&desc, vertex).pn();
            let (p, n) = (motion.as_dmat4().transform_point3(p), turn.as_dquat() * n);
            (p.distance(position(vertex)).max(n.distance(normal(vertex))), vertex)
        });
        assert_within("posed point", ROUNDING, errors);
    }
    bench.unload(model);
}

#[test]
fn a_rest_pose_without_area_still_gets_normals() {
    let (mut bench, shape) = (Bench::shared(), shapes::icosahedron());
    let mut rest = shape.clone();
    rest.points.fill(Vec3::ZERO);
    let tables = Tables::new(&cage(rest), &options(Method::Pn)).unwrap();
    let mut model = bench.load(&tables, Extras::default());
    bench.pose(&mut model, &Pose::new(Points::Slice(&shape.points)));
    let mesh = bench.capture_model(&mut model, &uniform(1));
    bench.unload(model);
    let errors = mesh.vertices.iter().map(|it| (normal(it).distance(position(it)), it));
    assert_within("normal", ROUNDING, errors);
}

/// A twelve-sided can about Z, whose two lids are faces 12 and 13.
fn can() -> CageDesc {
    let around = |k: u32| Quat::from_rotation_z(TAU * k as f32 / 12.0) * Vec3::X;
    let points = (0..24).map(|k| around(k % 12).with_z(if k < 12 { -1.0 } else { 1.0 })).collect();
    let wall = |k: u32| vec![k, (k + 1) % 12, 12 + (k + 1) % 12, 12 + k];
    let lids = [(0..12).rev().collect(), (12..24).collect()];
    polygons(points, &(0..12).map(wall).chain(lids).collect::<Vec<_>>())
}

#[test]
fn hard_edges_stay_hard_and_round_by_creases_or_by_normals() {
    let mut bench = Bench::shared();
    let rim = |first: u32| (0..=12).map(|k| first + k % 12).collect::<Vec<_>>();
    let creased = with_crease(with_crease(can(), &rim(0), 10.0), &rim(12), 1.0);
    let mut split = can();
    let corners = split.face_vertices.iter().map(|&vertex| split.points[vertex as usize]);
    let values = corners.zip(0..).map(|(p, k)| if k < 48 { p.with_z(0.0) } else { p * Vec3::Z });
    split.normals = Some(FaceVarying { values: values.collect(), indices: (0..72).collect() });

    // A chord of 30° is 0.034 inside the circle; `docs/formulas.md` derives what is left of that.
    for (method, roundness) in [(Method::Pn, 0.002), (Method::Phong, 0.015)] {
        for desc in [&creased, &split] {
            let mesh = bench.capture(&cage(desc.clone()), options(method), &uniform(4));
            assert_closed(&mesh, method.name());
            let (lids, wall): (Vec<&CapturedVertex>, _) =
                mesh.vertices.iter().partition(|vertex| vertex.face >= 12);
            assert!(lids.iter().all(|vertex| vertex.face < 14));
            let bulge = |it| (normal(it).distance(position(it) * DVec3::Z), it);
            assert_within("a lid's flatness", ROUNDING, lids.into_iter().map(bulge));
            let tilts = wall.iter().map(|it| (normal(it).z, it));
            assert_within("the wall's normal", 0.01, tilts);
            let radii = wall.iter().map(|it| (position(it).truncate().length() - 1.0, it));
            assert_within("the wall's radius", roundness, radii);
        }
    }
}

#[test]
fn computed_normals_are_smooth_under_every_scheme() {
    let mut bench = Bench::shared();
    for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::Bilinear] {
        let cube = cage(with_scheme(shapes::cube(), scheme));
        let mesh = bench.capture(&cube, options(Method::Pn), &uniform(4));
        assert_within("kink", ROUNDING, kinks(&mesh));
        // However the faces were cut, a corner's normal is its diagonal.
        let corners = mesh.vertices.iter().filter(|it| position(it).abs() == DVec3::ONE);
        let errors = corners.map(|it| (normal(it).distance(position(it).normalize()), it));
        assert_within("a corner's normal", ROUNDING, errors);
    }
}

#[test]
fn any_normals_leave_no_crack_and_no_step_at_a_border() {
    let (mut bench, mut rng, mut desc) = (Bench::shared(), fastrand::Rng::with_seed(3), ball());
    let scattered =
        |&vertex: &u32| desc.points[vertex as usize] + vec3(rng.f32(), rng.f32(), rng.f32()) - 0.5;
    let mut values: Vec<_> = desc.face_vertices.iter().map(scattered).collect();
    values[7] = Vec3::ZERO;
    desc.normals = Some(FaceVarying { values, indices: (0..60).collect() });
    let (ball, noise) = (cage(desc), maps::noise());
    for method in METHODS {
        // A patch that disagreed with its border would have a step that never gets shorter.
        let mesh = bench.capture(&ball, options(method), &uniform(24));
        assert_closed(&mesh, method.name());
        let segments = mesh.primitives().flat_map(shapes::sides).map(|ends| {
            let [a, b] = ends.map(|end| &mesh.vertices[end as usize]);
            (position(a).distance(position(b)) / ptex_uv(a).distance(ptex_uv(b)), a)
        });
        assert_within("speed", 2.5, segments);
    }
    let displaced = Extras { map: Some((&noise, TextureUse::Height)), ..Extras::default() };
    let view = at_rate(overview(), Rate::EdgePixels(9.0));
    assert_closed(&bench.capture_with(&ball, options(Method::Pn), displaced, &view), "displaced");
}

#[test]
fn holes_boundaries_and_imperfect_faces_are_watertight() {
    let mut desc = with_scheme(ball(), Scheme::Loop);
    desc.normals = None;
    desc.holes = vec![3];
    desc.points.push(Vec3::splat(1.5));
    // A fin on an edge of the ball, and a face that is turned over.
    desc.face_sizes.push(3);
    desc.face_vertices.extend([0, 2, 12]);
    desc.face_vertices.swap(30, 31);
    let (mut bench, ball) = (Bench::shared(), cage(desc));
    for method in METHODS {
        let mesh = bench.capture(&ball, options(method), &uniform(3));
        assert_watertight(&mesh, &ball, method.name());
        assert!(mesh.vertices.iter().all(|vertex| vertex.face != 3));
    }
}

#[test]
fn a_triangle_with_a_repeated_vertex_is_left_out() {
    let mut desc = shapes::icosahedron();
    desc.face_sizes.push(3);
    desc.face_vertices.extend([0, 0, 2]);
    assert_closed(&Bench::shared().capture(&cage(desc), options(Method::Pn), &uniform(3)), "ball");
}

#[test]
fn the_phong_shape_must_be_in_range() {
    for shape in [-0.1, 1.1, f32::NAN] {
        let mut options = options(Method::Phong);
        options.phong_shape = shape;
        let error = Tables::new(&cage(ball()), &options).unwrap_err();
        assert_eq!(error.to_string(), "the Phong shape must be 0 to 1");
    }
}
