//! The tables of the papers behind the approximating methods, for any Catmull-Clark cage.
//!
//!     cargo bench --bench papers -- [errors | frame-rates] [CAGE.obj...]
//!
//! The default is both, for a cube. Errors are those of triangles captured from the GPU, under the
//! validation layer, against a double-precision limit surface at the same Ptex coordinates.

mod support;

use std::collections::BTreeMap;
use std::process::{Command, ExitCode};
use support::bench::Bench;
use support::cages::Named;
use support::measure::{limit, normal, position, ptex_uv};
use support::reference::Reference;
use support::{Result, heading, row, shapes, views};
use vk_subdiv::glam::DVec3;
use vk_subdiv::{Cage, CapturedVertex, Isolation, Method, Scheme, TableOptions, formats};

const METHODS: [Method; 4] = [Method::Acc, Method::Perturbation, Method::Pm, Method::Gregory];
const POINTS_A_SIDE: [u32; 5] = [5, 9, 17, 33, 65];
const FRAMES: &str = "20";
const ERROR_SEGMENTS: u32 = 16;
/// The perturbation paper samples after five steps of refinement.
const DEVIATION_SEGMENTS: u32 = 32;
/// Six of those samples that a quad and the sub-face of a non-quad both have.
const NODES: [u32; 6] = [0, 4, 12, 20, 28, 32];
/// Keeps a capture to some tens of megabytes.
const FACES_A_CAPTURE: usize = 128;

/// One Ptex face's vertices, by their place on a grid of `DEVIATION_SEGMENTS`.
type Samples = BTreeMap<[u32; 2], CapturedVertex>;

fn main() -> ExitCode {
    support::run(|words| {
        let (part, paths) = match words.split_first() {
            Some((first, rest)) if first == "errors" || first == "frame-rates" => (&**first, rest),
            _ => ("", words),
        };
        let mut cages = paths.iter().map(Named::read).collect::<Result<Vec<_>>>()?;
        if cages.is_empty() {
            cages.push(Named::new("cube", shapes::cube()));
        }
        let is_other = |named: &&Named| named.cage.desc().rules.scheme != Scheme::CatmullClark;
        if let Some(Named { name, .. }) = cages.iter().find(is_other) {
            return Err(format!("{name} is not a Catmull-Clark cage").into());
        }
        if part != "frame-rates" {
            let bench = &mut Bench::shared();
            println!("Captured on {}.", bench.gpu.info().name);
            print_errors(bench, &cages);
            print_deviations(bench, &cages);
        }
        if part != "errors" {
            cages.iter().try_for_each(print_frame_rates)?;
        }
        Ok(())
    })
}

/// As in the papers, the cage moves and every patch is evaluated on a grid of N × N points.
fn print_frame_rates(Named { name, cage }: &Named) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("cage.obj");
    formats::write_cage_obj(&path, cage)?;
    let rates = POINTS_A_SIDE.map(|points| format!("tess={}", points - 1));
    let output = Command::new(env!("CARGO_BIN_EXE_vk-subdiv"))
        .args(["bench", "--json", "--cull", "none", "--frames", FRAMES])
        .args(["--methods", &METHODS.map(Method::name).join(","), "--rates", &rates.join(",")])
        .arg(path)
        .output()?;
    if !output.status.success() {
        return Err(format!("{name}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let runs = report["runs"].as_array().ok_or("the report has no runs")?;
    let (device, width, height) = (&report["device"], &report["width"], &report["height"]);
    println!("\nFrames a second: {name}, {} faces, {width}x{height}, {device}", cage.face_count());
    heading(["Method".into()].into_iter().chain(POINTS_A_SIDE.map(|n| format!("N = {n}"))));
    for method in METHODS.map(Method::name) {
        let mut cells = vec![method.to_string()];
        for rate in &rates {
            let run = runs.iter().find(|run| run["method"] == method && run["rate"] == *rate);
            let ms = run.and_then(|run| run["frame_ms"].as_f64()).ok_or("a run is missing")?;
            cells.push(format!("{:.1}", 1e3 / ms));
        }
        row(cells);
    }
    Ok(())
}

#[derive(Default)]
struct Tally {
    most: f64,
    sum: f64,
    count: usize,
}

impl Tally {
    fn add(&mut self, value: f64) {
        self.most = self.most.max(value);
        self.sum += value;
        self.count += 1;
    }

    fn mean(&self) -> f64 {
        self.sum / self.count.max(1) as f64
    }
}

#[derive(Default)]
struct Errors {
    distance: Tally,
    degrees: Tally,
}

impl Errors {
    fn add(&mut self, reference: &Reference, samples: &Samples) {
        for vertex in samples.values() {
            let exact = limit(reference, vertex);
            self.distance.add(exact.position.distance(position(vertex)));
            if let Some(exact) = exact.normal {
                let own = normal(vertex);
                self.degrees.add(own.cross(exact).length().atan2(own.dot(exact)).to_degrees());
            }
        }
    }
}

/// Captures `faces` a few at a time, the others being holes, and visits each Ptex face.
fn capture(
    bench: &mut Bench,
    cage: &Cage,
    options: TableOptions,
    segments: u32,
    faces: &[u32],
    mut visit: impl FnMut(&Samples),
) {
    for some in faces.chunks(FACES_A_CAPTURE) {
        let mut desc = cage.desc().clone();
        desc.holes = (0..cage.face_count() as u32).filter(|face| !some.contains(face)).collect();
        let mesh = bench.capture(&shapes::cage(desc), options, &views::uniform(segments));
        let mut ptex_faces = BTreeMap::<u32, Samples>::new();
        for vertex in mesh.vertices {
            let place = (ptex_uv(&vertex) * f64::from(DEVIATION_SEGMENTS)).round().as_uvec2();
            ptex_faces.entry(vertex.ptex_face).or_default().insert(place.into(), vertex);
        }
        ptex_faces.values().for_each(&mut visit);
    }
}

fn drawn_faces(cage: &Cage, reference: &Reference) -> Vec<u32> {
    (0..cage.face_count() as u32).filter(|&face| reference.has_surface(face as usize)).collect()
}

fn print_errors(bench: &mut Bench, cages: &[Named]) {
    println!("\nError at {ERROR_SEGMENTS} segments an edge; position in % of the cage's diagonal");
    heading(["Cage", "Method", "Position max", "Position mean", "Normal max", "Normal mean"]);
    for Named { name, cage } in cages {
        let reference = Reference::new(cage);
        let faces = drawn_faces(cage, &reference);
        let points = || cage.points().iter().map(|point| point.as_dvec3());
        let diagonal =
            points().fold(DVec3::MIN, DVec3::max) - points().fold(DVec3::MAX, DVec3::min);
        for method in [Method::Quadtree, Method::Fas].into_iter().chain(METHODS) {
            let options = TableOptions::new(method, Isolation::Segments(ERROR_SEGMENTS));
            let mut errors = Errors::default();
            let add = |samples: &Samples| errors.add(&reference, samples);
            capture(bench, cage, options, ERROR_SEGMENTS, &faces, add);
            let Errors { distance, degrees } = errors;
            let percent = |value: f64| format!("{:.4} %", 100.0 * value / diagonal.length());
            let figures = [distance.most, distance.mean()].map(percent).into_iter();
            let angles = [degrees.most, degrees.mean()].map(|angle| format!("{angle:.2}°"));
            row([name.clone(), method.to_string()].into_iter().chain(figures).chain(angles));
        }
    }
}

/// Table 1 of Myles, Yeo and Peters: each patch's mean distance over its size, and its mean angle,
/// averaged over the perturbed patches. The last column takes each patch's largest angle.
fn print_deviations(bench: &mut Bench, cages: &[Named]) {
    println!("\nDeviation of the perturbed patches");
    heading(["Cage", "Patches", "Geometry", "Angle", "Largest angle"]);
    for Named { name, cage } in cages {
        let reference = Reference::new(cage);
        let irregular = irregular_faces(cage);
        let mut faces = drawn_faces(cage, &reference);
        faces.retain(|&face| irregular[face as usize]);
        let [mut geometry, mut angle, mut largest] = <[Tally; 3]>::default();
        let options = TableOptions::new(Method::Perturbation, Isolation::Auto);
        capture(bench, cage, options, DEVIATION_SEGMENTS, &faces, |samples| {
            let mut errors = Errors::default();
            errors.add(&reference, samples);
            if let Some(size) = patch_size(samples).filter(|&size| size > 0.0) {
                geometry.add(100.0 * errors.distance.mean() / size);
                angle.add(errors.degrees.mean());
                largest.add(errors.degrees.most);
            }
        });
        let figures = [geometry.count.to_string(), format!("{:.2} %", geometry.mean())];
        let angles = [angle, largest].map(|tally| format!("{:.2}°", tally.mean()));
        row([name.clone()].into_iter().chain(figures).chain(angles));
    }
}

/// Whether each face is a non-quad, or has a vertex that is not a grid's.
fn irregular_faces(cage: &Cage) -> Vec<bool> {
    let count = |vertices: &mut dyn Iterator<Item = u32>| {
        let mut counts = vec![0; cage.points().len()];
        vertices.for_each(|vertex| counts[vertex as usize] += 1);
        counts
    };
    let faces = count(&mut cage.faces().flatten().copied());
    let edges = count(&mut shapes::edges(cage.desc()).into_iter().flatten());
    let in_grid = |&v: &u32| matches!((faces[v as usize], edges[v as usize]), (4, 4) | (2, 3));
    cage.faces().map(|face| face.len() != 4 || !face.iter().all(in_grid)).collect()
}

/// The largest distance between two control points of the biquintic through the samples.
fn patch_size(samples: &Samples) -> Option<f64> {
    let mut rows = [[DVec3::ZERO; 6]; 6];
    for (row, v) in rows.iter_mut().zip(NODES) {
        for (point, u) in row.iter_mut().zip(NODES) {
            *point = position(samples.get(&[u, v])?);
        }
    }
    let rows = rows.map(quintic_through);
    let net: Vec<_> = (0..6).flat_map(|i| quintic_through(rows.map(|row| row[i]))).collect();
    net.iter().flat_map(|a| net.iter().map(|b| a.distance(*b))).reduce(f64::max)
}

/// The Bézier points of the quintic with these values at the `NODES`, by Gauss-Jordan elimination.
/// The matrix is totally positive, so it needs no pivoting.
fn quintic_through(mut values: [DVec3; 6]) -> [DVec3; 6] {
    const BINOMIALS: [f64; 6] = [1.0, 5.0, 10.0, 10.0, 5.0, 1.0];
    let mut matrix = NODES.map(|node| -> [f64; 6] {
        let t = f64::from(node) / f64::from(DEVIATION_SEGMENTS);
        std::array::from_fn(|i| BINOMIALS[i] * t.powi(i as i32) * (1.0 - t).powi(5 - i as i32))
    });
    for pivot in 0..6 {
        for other in (0..6).filter(|&other| other != pivot) {
            let factor = matrix[other][pivot] / matrix[pivot][pivot];
            matrix[other] = std::array::from_fn(|i| matrix[other][i] - factor * matrix[pivot][i]);
            values[other] -= factor * values[pivot];
        }
    }
    std::array::from_fn(|i| values[i] / matrix[i][i])
}
