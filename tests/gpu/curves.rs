//! Curves on the isoline domain, against each basis's own definition.

use crate::support::bench::{BACKGROUND, Bench, Extras, pixels};
use crate::support::measure::{ROUNDING, assert_within, normal, position};
use crate::support::views::{at_rate, camera, overview, uniform};
use crate::support::watertight::position_bits;
use vk_subdiv::glam::{DVec3, Vec3, Vec4, vec3};
use vk_subdiv::vulkan::{Draw, Points, Pose, Rate, Shading, Spacing, Tessellation};
use vk_subdiv::{CapturedVertex, CurveBasis, Curves, CurvesDesc, IndexedMesh, Primitive, Tables};

fn scattered(count: u32, seed: u64) -> Vec<Vec3> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| 2.0 * vec3(rng.f32(), rng.f32(), rng.f32()) - 1.0).collect()
}

fn tables(desc: &CurvesDesc) -> Tables {
    Tables::from_curves(&Curves::new(desc.clone()).unwrap()).unwrap()
}

/// Draws `desc`'s points as a pose of tables that were built for others.
fn capture(bench: &mut Bench, desc: &CurvesDesc, view: &Tessellation) -> IndexedMesh {
    let mut rest = desc.clone();
    rest.points.fill(Vec3::ZERO);
    let mut model = bench.load(&tables(&rest), Extras::default());
    bench.pose(&mut model, &Pose::new(Points::Slice(&desc.points)));
    let mesh = bench.capture_model(&mut model, view);
    bench.unload(model);
    assert_eq!(mesh.primitive, Primitive::Lines);
    mesh
}

fn lines(mesh: &IndexedMesh) -> impl Iterator<Item = [&CapturedVertex; 2]> {
    mesh.primitives().map(|ends| [0, 1].map(|k| &mesh.vertices[ends[k] as usize]))
}

/// The positions that a number of lines other than two end at.
fn loose_ends(mesh: &IndexedMesh) -> usize {
    let mut ends: Vec<_> = lines(mesh).flatten().map(position_bits).collect();
    ends.sort_unstable();
    ends.chunk_by(|a, b| a == b).filter(|run| run.len() != 2).count()
}

/// One curve in double precision.
struct Curve {
    points: Vec<DVec3>,
    closed: bool,
}

impl Curve {
    fn of(desc: &CurvesDesc) -> Self {
        Self {
            points: desc.points.iter().map(|point| point.as_dvec3()).collect(),
            closed: desc.closed,
        }
    }

    fn repeated(&self, index: isize) -> DVec3 {
        let count = self.points.len() as isize;
        self.points
            [if self.closed { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize]
    }

    fn mirrored(&self, index: isize) -> DVec3 {
        let end = if self.closed { index } else { index.clamp(0, self.points.len() as isize - 1) };
        2.0 * self.repeated(end) - self.repeated(2 * end - index)
    }

    fn refined_four_point(&self, w: f64) -> Self {
        let p = |index| self.mirrored(index);
        let pair = |i| [p(i), (0.5 + w) * (p(i) + p(i + 1)) - w * (p(i - 1) + p(i + 2))];
        let all = (0..self.points.len() as isize).flat_map(pair);
        let points = all.take(2 * self.points.len() - usize::from(!self.closed)).collect();
        Self { points, closed: self.closed }
    }

    fn at(&self, basis: CurveBasis, i: isize, t: f64) -> DVec3 {
        let (p, s) = (|index| self.repeated(index), 1.0 - t);
        let hermite = |p0: DVec3, m0: DVec3, p1: DVec3, m1: DVec3| {
            s * s * ((1.0 + 2.0 * t) * p0 + t * m0) + t * t * ((1.0 + 2.0 * s) * p1 - s * m1)
        };
        match basis {
            CurveBasis::Bezier => {
                let [a, b, c, d] = [0, 1, 2, 3].map(|k| p(3 * i + k));
                s * s * s * a + 3.0 * s * t * (s * b + t * c) + t * t * t * d
            }
            CurveBasis::BSpline => {
                let inner = |t: f64| 3.0 * t * t * t - 6.0 * t * t + 4.0;
                let [a, b, c, d] = [-1, 0, 1, 2].map(|k| self.mirrored(i + k));
                (s * s * s * a + inner(t) * b + inner(s) * c + t * t * t * d) / 6.0
            }
            CurveBasis::Hermite => {
                let [a, b, c, d] = [0, 1, 2, 3].map(|k| p(2 * i + k));
                hermite(a, b - a, c, d - c)
            }
            CurveBasis::KochanekBartels { tension, bias, continuity } => {
                let [a, b, c] = [tension, bias, continuity].map(f64::from);
                let tangent = |i: isize, c: f64| {
                    let before = (1.0 + b) * (1.0 + c) * (p(i) - p(i - 1));
                    (1.0 - a) / 2.0 * (before + (1.0 - b) * (1.0 - c) * (p(i + 1) - p(i)))
                };
                hermite(p(i), tangent(i, c), p(i + 1), tangent(i + 1, -c))
            }
            CurveBasis::Chaikin => {
                // Cuts corners, and keeps the three points whose span holds `t`.
                let (mut window, mut t) = ([p(i - 1), p(i), p(i + 1)], t);
                for _ in 0..30 {
                    let [a, b, c] = window;
                    let cut = [a.lerp(b, 0.25), a.lerp(b, 0.75), b.lerp(c, 0.25), b.lerp(c, 0.75)];
                    let half = usize::from(t >= 0.5);
                    (window, t) = ([0, 1, 2].map(|k| cut[half + k]), 2.0 * t - half as f64);
                }
                window[1]
            }
            CurveBasis::FourPoint { tension, .. } => {
                let once = self.refined_four_point(tension.into());
                match t {
                    0.0 | 1.0 => p(i + t as isize),
                    ..0.5 => once.at(basis, 2 * i, 2.0 * t),
                    _ => once.at(basis, 2 * i + 1, 2.0 * t - 1.0),
                }
            }
            _ => panic!("{basis:?} has no reference"),
        }
    }

    fn under(&self, basis: CurveBasis, vertex: &CapturedVertex, step: f64) -> DVec3 {
        self.at(basis, vertex.ptex_face as isize, f64::from(vertex.ptex_uv[0]) + step)
    }
}

#[test]
fn every_basis_is_its_definition_and_joins_bit_for_bit() {
    let mut bench = Bench::shared();
    let tcb = CurveBasis::KochanekBartels { tension: -0.3, bias: 0.4, continuity: 0.6 };
    // With the spans of 10 points in an open curve and of 6 in a closed one.
    for (basis, spans, bound) in [
        (CurveBasis::Bezier, [3, 2], ROUNDING),
        (CurveBasis::BSpline, [9, 6], ROUNDING),
        (CurveBasis::Hermite, [4, 3], ROUNDING),
        (CurveBasis::CATMULL_ROM, [9, 6], ROUNDING),
        (tcb, [9, 6], ROUNDING),
        (CurveBasis::Chaikin, [10, 6], ROUNDING),
        (CurveBasis::FOUR_POINT, [9, 6], 2e-3),
        (CurveBasis::FourPoint { tension: 0.04, levels: 5 }, [9, 6], ROUNDING),
    ] {
        for (closed, size, spans) in [(false, 10, spans[0]), (true, 6, spans[1])] {
            let mut desc = CurvesDesc::new(scattered(size, 1), vec![size], basis);
            desc.closed = closed;
            let (mesh, curve) = (capture(&mut bench, &desc, &uniform(32)), Curve::of(&desc));
            let case = format!("{basis:?}, closed: {closed}");
            assert_eq!(mesh.primitives().len(), 32 * spans, "{case}");
            assert_eq!(loose_ends(&mesh), if closed { 0 } else { 2 }, "{case}");
            let error = |it| (curve.under(basis, it, 0.0).distance(position(it)), it);
            assert_within(&case, bound, mesh.vertices.iter().map(error));
            assert!(mesh.vertices.iter().all(|it| normal(it).is_normalized()), "{case}");
        }
    }
}

#[test]
fn a_capture_names_the_curve_the_place_along_it_and_the_tangent() {
    let desc = CurvesDesc::new(scattered(7, 2), vec![2, 5], CurveBasis::BSpline);
    let mesh = capture(&mut Bench::shared(), &desc, &uniform(4));
    assert_eq!(loose_ends(&mesh), 4);
    let second = Curve { points: Curve::of(&desc).points.split_off(2), closed: false };
    let errors = mesh.vertices.iter().filter(|vertex| vertex.face == 1).map(|vertex| {
        let (span, t) = (vertex.ptex_face as isize - 1, f64::from(vertex.ptex_uv[0]));
        let tangent = second.at(desc.basis, span, t + 1e-5) - second.at(desc.basis, span, t - 1e-5);
        let along = f64::from(vertex.uv[0]) - (span as f64 + t) / 4.0;
        (along.abs().max(tangent.normalize().distance(normal(vertex))), vertex)
    });
    assert_within("coordinate or tangent", 2e-5, errors);
}

#[test]
fn long_rows_of_segments_continue_over_several_isolines() {
    let mut bench = Bench::shared();
    let desc = CurvesDesc::new(scattered(301, 3), vec![301], CurveBasis::Bezier);
    for (segments, spacing, made) in [
        (1, Spacing::Equal, 1),
        (64, Spacing::Equal, 64),
        (67, Spacing::Equal, 67),
        (67, Spacing::FractionalEven, 68),
        (496, Spacing::Equal, 496),
    ] {
        let mut view = uniform(segments);
        view.spacing = spacing;
        let mesh = capture(&mut bench, &desc, &view);
        assert_eq!((mesh.primitives().len(), loose_ends(&mesh)), (100 * made, 2));
    }
}

#[test]
fn the_rate_follows_the_view_and_keeps_its_bound() {
    let mut bench = Bench::shared();
    let desc = CurvesDesc::new(scattered(20, 4), vec![20], CurveBasis::CATMULL_ROM);
    let curve = Curve::of(&desc);
    let counts = [3.0, 48.0].map(|distance| {
        let view = at_rate(camera(distance * Vec3::Y, Vec3::ZERO), Rate::ErrorPixels(0.1));
        let (matrix, size) = (view.camera.view_projection.as_dmat4(), view.camera.viewport);
        let pixel = |point| matrix.project_point3(point).truncate() * size.as_dvec2() / 2.0;
        let mesh = capture(&mut bench, &desc, &view);
        let errors = lines(&mesh).map(|[a, b]| {
            let middle = curve.under(desc.basis, a, f64::from(b.ptex_uv[0] - a.ptex_uv[0]) / 2.0);
            (pixel(middle).distance(pixel(position(a).midpoint(position(b)))), a)
        });
        assert_within("pixels", 0.1, errors);
        mesh.primitives().len()
    });
    // Sixteen times as far needs about a quarter of the segments.
    assert!((3..=6).contains(&(counts[0] / counts[1])), "{counts:?}");
}

#[test]
fn lines_are_drawn_lit_in_their_attributes_colours() {
    let mut bench = Bench::shared();
    let mut desc = CurvesDesc::new(vec![Vec3::NEG_Z, Vec3::Z], vec![2], CurveBasis::BSpline);
    desc.attributes = vec![vec![Vec4::X + Vec4::W, Vec4::Z + Vec4::W]];
    let mut model = bench.load(&tables(&desc), Extras::default());
    bench.tessellate(&mut model, &Tessellation::new(overview()));
    let image = bench.draw(&model, Shading::Lit, &Draw::new(overview()));
    bench.unload(model);
    let drawn: Vec<_> = pixels(&image).iter().filter(|&&texel| texel != BACKGROUND).collect();
    assert!((100..130).contains(&drawn.len()), "{} pixels", drawn.len());
    let (top, bottom) = (drawn[0], drawn[drawn.len() - 1]);
    assert!(
        top[2] > 150 && top[0] < 100 && bottom[0] > 150 && bottom[2] < 100,
        "{top:?} {bottom:?}"
    );
}

#[test]
fn faults_are_named() {
    let refusal = |points, sizes: &[u32], basis| {
        let desc = CurvesDesc::new(scattered(points, 5), sizes.to_vec(), basis);
        Curves::new(desc).unwrap_err().to_string()
    };
    let loose = CurveBasis::FourPoint { tension: f32::NAN, levels: 3 };
    for (message, expected) in [
        (refusal(0, &[], CurveBasis::BSpline), "no curves"),
        (refusal(9, &[4, 5], CurveBasis::Bezier), "curve 1 has 5 points; its basis needs 4, 7"),
        (refusal(5, &[5], CurveBasis::Hermite), "curve 0 has 5 points"),
        (refusal(1, &[1], CurveBasis::Chaikin), "2 or more"),
        (refusal(4, &[5], CurveBasis::BSpline), "4 points, but 5"),
        (refusal(4, &[u32::MAX; 2], CurveBasis::BSpline), "limit"),
        (refusal(4, &[4], loose), "tension must be 0 to 0.125"),
        (refusal(4, &[4], CurveBasis::FourPoint { tension: 0.1, levels: 99 }), "levels must be"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}
