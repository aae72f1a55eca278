//! Points of the three papers' surfaces, worked out in double precision from the formulas of
//! `docs/formulas.md`. `scripts/paper-points` works them out again.

use crate::support::bench::Bench;
use crate::support::cases::{auto, for_all};
use crate::support::measure::{
    ROUNDING, assert_positions, assert_within, normal, position, vertex_at,
};
use crate::support::reference::Reference;
use crate::support::shapes::{self, cage, cube, polygons, with_crease};
use crate::support::views::uniform;
use vk_subdiv::glam::{Mat3, Vec3, vec3};
use vk_subdiv::{
    BoundaryRule, CageDesc, CapturedVertex, Corner, CreaseScalar, INFINITELY_SHARP, IndexedMesh,
    Method,
};

fn capture(bench: &mut Bench, method: Method, desc: CageDesc) -> IndexedMesh {
    bench.capture(&cage(desc), auto(method), &uniform(16))
}

#[track_caller]
fn assert_position(vertex: &CapturedVertex, expected: [f64; 3]) {
    assert_within("position", ROUNDING, [(position(vertex).distance(expected.into()), vertex)]);
}

#[track_caller]
fn assert_frame(vertex: &CapturedVertex, position: [f64; 3], expected_normal: [f64; 3]) {
    assert_position(vertex, position);
    assert_within("normal", ROUNDING, [(normal(vertex).distance(expected_normal.into()), vertex)]);
}

/// For points given in a patch's own coordinates, which a capture does not report.
#[track_caller]
fn assert_has_frame(mesh: &IndexedMesh, point: [f64; 3], expected_normal: [f64; 3]) {
    // A triangle's inner coordinates are thirds, which a tessellator rounds to 16 bits.
    const BOUND: f64 = 1e-4;
    let distance = |vertex: &&CapturedVertex| position(vertex).distance(point.into());
    let nearest = mesh.vertices.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
    assert_within("position", BOUND, [(distance(&nearest), nearest)]);
    assert_within("normal", BOUND, [(normal(nearest).distance(expected_normal.into()), nearest)]);
}

/// Three quads round a boundary vertex.
fn open_fan() -> CageDesc {
    let rim = [[2, 0], [3, 2], [1, 2], [0, 3], [-1, 2], [-3, 2], [-2, 0]];
    let points = [Vec3::Z].into_iter().chain(rim.map(|[x, y]| vec3(x as f32, y as f32, 0.0)));
    let mut desc = polygons(points.collect(), &[[0, 1, 2, 3], [0, 3, 4, 5], [0, 5, 6, 7]]);
    desc.rules.boundary = BoundaryRule::EdgeAndCorner;
    desc
}

#[test]
fn acc_gives_its_vectors_with_darts_creases_corners_and_boundaries() {
    let mut bench = Bench::shared();
    let smooth = capture(&mut bench, Method::Acc, cube());
    assert_position(vertex_at(&smooth, 0, [0.0, 0.0]), [-0.5, -0.5, 0.5]);
    assert_position(vertex_at(&smooth, 0, [0.5, 0.5]), [0.0, 0.0, 0.828125]);

    let creased = |path: &[u32]| with_crease(cube(), path, INFINITELY_SHARP);
    let looped = creased(&[0, 1, 2, 6, 7, 4, 0]);
    let mut cornered = looped.clone();
    cornered.corners.push(Corner { vertex: 0, sharpness: INFINITELY_SHARP });
    let loop_normal = [-0.375848327, 0.019915505, 0.926467165];
    #[rustfmt::skip]
    let vectors = [
        (cube(), [-0.290100098, -0.442474365, 0.657470703], [-0.340233980, -0.533902134, 0.774073220]),
        (creased(&[0, 1]), [-0.305801392, -0.583786011, 0.798782349], [-0.295358003, -0.164220531, 0.941166971]),
        (creased(&[1, 0, 3]), [-0.414909363, -0.649635315, 0.992004395], [0.030939745, 0.004843776, 0.999509515]),
        (looped, [-0.360495249, -0.750217438, 0.858105977], loop_normal),
        (cornered, [-0.454703013, -0.750217438, 0.952313741], loop_normal),
        (open_fan(), [0.615174727, 0.252147328, 0.557672674], [0.223378400, 0.153420379, 0.962582089]),
    ];
    for_all(0..vectors.len(), |row| {
        let (desc, position, normal) = vectors[row].clone();
        let mesh = capture(&mut bench, Method::Acc, desc);
        assert_frame(vertex_at(&mesh, 0, [0.25, 0.125]), position, normal);
    });
}

/// The cube after one Catmull-Clark step; face 0 is the quarter of the cube's at its vertex 0.
fn refined_cube() -> CageDesc {
    let coarse = cube();
    let (mut points, mut quads) = (Vec::new(), Vec::new());
    let mut number = |point: Vec3| {
        points.iter().position(|&known| known == point).unwrap_or_else(|| {
            points.push(point);
            points.len() - 1
        }) as u32
    };
    for face in shapes::faces(&coarse) {
        let at = |corner: usize| coarse.points[face[corner % 4] as usize];
        for k in 0..4 {
            let edge_point = |other| 0.75 * at(k).midpoint(at(other));
            let centre = at(0).midpoint(at(2));
            let quad = [5.0 / 9.0 * at(k), edge_point(k + 1), centre, edge_point(k + 3)];
            quads.push(quad.map(&mut number));
        }
    }
    polygons(points, &quads)
}

#[test]
fn perturbation_gives_its_vectors() {
    let mut bench = Bench::shared();
    let mesh = capture(&mut bench, Method::Perturbation, cube());
    assert_position(vertex_at(&mesh, 0, [0.0, 0.0]), [-0.5, -0.5, 0.5]);
    assert_position(vertex_at(&mesh, 0, [0.5, 0.0]), [0.0, -0.600224138, 0.600224138]);
    assert_position(vertex_at(&mesh, 0, [0.5, 0.5]), [0.0, 0.0, 0.828940518]);
    assert_frame(
        vertex_at(&mesh, 0, [0.25, 0.125]),
        [-0.292917047, -0.453466288, 0.661480966],
        [-0.298173919, -0.501006442, 0.812456066],
    );

    let mesh = capture(&mut bench, Method::Perturbation, refined_cube());
    assert_position(vertex_at(&mesh, 0, [0.5, 0.0]), [-0.293250674, -0.573667873, 0.573667873]);
    assert_position(vertex_at(&mesh, 0, [0.5, 0.5]), [-0.317016248, -0.317016248, 0.728290275]);
    assert_frame(
        vertex_at(&mesh, 0, [0.25, 0.125]),
        [-0.421092312, -0.488548036, 0.576766753],
        [-0.472161954, -0.560651214, 0.680245033],
    );
}

#[test]
fn pm_gives_its_vectors_on_quads() {
    let mut bench = Bench::shared();
    let mesh = capture(&mut bench, Method::Pm, cube());
    assert_position(vertex_at(&mesh, 0, [0.5, 0.5]), [0.0, 0.0, 0.832050983]);
    assert_frame(
        vertex_at(&mesh, 0, [0.375, 0.125]),
        [-0.150172413, -0.464375847, 0.698967114],
        [-0.149382756, -0.533887976, 0.832255022],
    );
    let mesh = capture(&mut bench, Method::Pm, open_fan());
    assert_position(vertex_at(&mesh, 0, [0.25, 0.125]), [0.653378700, 0.279462540, 0.522929538]);
}

/// The dodecahedron that contains the corners of the cube ±1.
fn golden_dodecahedron() -> CageDesc {
    let golden = (1.0 + 5f32.sqrt()) / 2.0;
    let mut desc = shapes::dodecahedron();
    let frame = |a: Vec3, b: Vec3| {
        let (x, z) = (a.normalize(), a.cross(b).normalize());
        Mat3::from_cols(x, z.cross(x), z)
    };
    let [a, b] = [0, 1].map(|corner| desc.points[desc.face_vertices[corner] as usize]);
    let turn = frame(Vec3::ONE, vec3(1.0 / golden, golden, 0.0)) * frame(a, b).transpose();
    desc.points.iter_mut().for_each(|point| *point = 3f32.sqrt() * (turn * *point));
    desc
}

#[test]
fn pm_gives_its_vectors_on_triangles_pentagons_and_poles() {
    let mut bench = Bench::shared();
    let mesh = capture(&mut bench, Method::Pm, shapes::tetrahedron());
    assert_position(vertex_at(&mesh, 0, [0.0, 0.0]), [1.0 / 6.0; 3]);
    let point = [0.309738701, 0.121827721, -0.024565011];
    assert_has_frame(&mesh, point, [0.905311826, 0.398414591, 0.147228774]);

    let mesh = capture(&mut bench, Method::Pm, golden_dodecahedron());
    assert_position(vertex_at(&mesh, 0, [0.0, 0.0]), [0.789344663; 3]);
    let point = [0.551135854, 1.066205696, 0.622040317];
    assert_has_frame(&mesh, point, [0.414545301, 0.802844813, 0.428476837]);

    let mesh = capture(&mut bench, Method::Pm, shapes::bipyramid(6));
    let point = [0.413457366, 0.116403779, 0.376893939];
    assert_has_frame(&mesh, point, [0.684075657, 0.165513059, 0.710384348]);
}

fn with_scalars(
    mut desc: CageDesc,
    edges: impl IntoIterator<Item = [u32; 2]>,
    value: f32,
) -> CageDesc {
    let both_ends =
        |[a, b]: [u32; 2]| [[a, b], [b, a]].map(|[from, to]| CreaseScalar { from, to, value });
    desc.crease_scalars.extend(edges.into_iter().flat_map(both_ends));
    desc
}

#[test]
fn pm_crease_scalars_run_from_the_polyhedron_to_the_smooth_shape() {
    let mut bench = Bench::shared();
    let mesh = capture(&mut bench, Method::Pm, with_scalars(cube(), [[0, 1]], 0.25));
    let expected = [-0.150172413, -0.732137178, 0.842949744];
    assert_position(vertex_at(&mesh, 0, [0.375, 0.125]), expected);

    let mesh = capture(&mut bench, Method::Pm, with_scalars(cube(), shapes::edges(&cube()), 0.0));
    let off_the_cube = |vertex| (position(vertex).abs().max_element() - 1.0, vertex);
    assert_within("height above the cube", ROUNDING, mesh.vertices.iter().map(off_the_cube));

    let torus = shapes::torus(4, 4);
    let reference = Reference::new(&cage(torus.clone()));
    let edges = shapes::edges(&torus);
    let mesh = capture(&mut bench, Method::Pm, with_scalars(torus, edges, 2.0 / 3.0));
    assert_positions(&mesh.vertices, &reference, ROUNDING);
}
