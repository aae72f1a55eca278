//! How set-up time and GPU memory grow with the cage, and whether the largest draws correctly.
//!
//!     cargo bench --bench scaling -- [FACES | CAGE.obj]...
//!
//! A number stands for a torus of about that many faces, a tenth of whose vertices are irregular.
//! The default is 100 thousand to 1 million. It runs under the validation layer.

mod support;

use std::process::ExitCode;
use std::time::Instant;
use support::bench::{BACKGROUND, Bench, Extras, SIDE, pixels};
use support::cages::{Named, irregular_torus};
use support::{Result, heading, row, shapes, views};
use vk_subdiv::glam::{Vec3, vec3};
use vk_subdiv::vulkan::{Shading, Tessellation};
use vk_subdiv::{Cage, Image, TableOptions, Tables};

const SIZES: [u32; 4] = [100_000, 250_000, 500_000, 1_000_000];
const RUNS: usize = 3;
/// Of 255, with normals as colours. The two tori are not quite the same surface, and a few pixels
/// differ by up to 28; a hole shows the far side or the background.
const COLOR_TOLERANCE: u8 = 40;
/// A coarser torus is visibly not round.
const FEWEST_FACES: u32 = 20_000;

fn main() -> ExitCode {
    support::run(|words| {
        let mut sizes: Vec<u32> = words.iter().filter_map(|word| word.parse().ok()).collect();
        if words.is_empty() {
            sizes = SIZES.into();
        }
        let most = vk_subdiv::limits::MAX_FACES as u32;
        if sizes.iter().any(|size| !(FEWEST_FACES..=most).contains(size)) {
            return Err(format!("a torus must have {FEWEST_FACES} to {most} faces").into());
        }
        let bench = &mut Bench::shared();
        println!("Set-up is the median of {RUNS} runs on the CPU. GPU: {}", bench.gpu.info().name);
        heading(["Cage", "Faces", "Irregular", "Set-up ms", "µs a face", "GPU MB", "Bytes a face"]);
        for &size in &sizes {
            measure(bench, &Named::new("torus", irregular_torus(size)))?;
        }
        for path in words.iter().filter(|word| word.parse::<u32>().is_err()) {
            measure(bench, &Named::read(path)?)?;
        }
        sizes.iter().max().map_or(Ok(()), |&size| check_picture(bench, size))
    })
}

fn measure(bench: &mut Bench, Named { name, cage }: &Named) -> Result<()> {
    let mut seconds = Vec::new();
    let tables = loop {
        let start = Instant::now();
        let tables = Tables::new(cage, &TableOptions::default())?;
        seconds.push(start.elapsed().as_secs_f64());
        if seconds.len() == RUNS {
            break tables;
        }
    };
    seconds.sort_by(f64::total_cmp);
    let model = bench.load(&tables, Extras::default());
    let bytes = (model.mesh.gpu_bytes() + model.surface.gpu_bytes()) as f64;
    bench.unload(model);

    let (faces, median) = (cage.face_count() as f64, seconds[RUNS / 2]);
    let base = tables.stats().levels[0];
    row([
        name.clone(),
        faces.to_string(),
        format!("{:.0} %", 100.0 * (base.refined + base.caps) as f64 / faces),
        format!("{:.0}", 1e3 * median),
        format!("{:.2}", 1e6 * median / faces),
        format!("{:.1}", bytes / 1e6),
        format!("{:.0}", bytes / faces),
    ]);
    Ok(())
}

/// Holds pictures of the large torus against those of a small regular one, from above and below.
fn check_picture(bench: &mut Bench, faces: u32) -> Result<()> {
    let [large, small] = [irregular_torus(faces), shapes::torus(128, 64)].map(shapes::cage);
    println!();
    for eye in [vec3(0.0, -2.2, 2.6), vec3(0.0, 2.2, -2.6)] {
        let view = Tessellation::new(views::camera(eye, Vec3::ZERO));
        let mut draw =
            |cage: &Cage| bench.render(cage, Default::default(), &view, Shading::Normals);
        let (picture, expected) = (draw(&large), draw(&small));
        let covered = pixels(&picture).iter().filter(|&&pixel| pixel != BACKGROUND).count();
        let wrong = wrong_pixels(&picture, &expected);
        println!(
            "{} faces seen from {eye}: {covered} pixels covered, {wrong} unlike those of {} faces",
            large.face_count(),
            small.face_count(),
        );
        if covered == 0 || wrong > 0 {
            return Err("the largest torus is drawn wrongly".into());
        }
    }
    Ok(())
}

/// Counts pixels that match none within a pixel of their place, which lets silhouettes round.
fn wrong_pixels(picture: &Image, expected: &Image) -> usize {
    let side = SIDE as usize;
    let near = |at: usize| at.saturating_sub(1)..(at + 2).min(side);
    let is_wrong = |(at, pixel): &(usize, &[u8; 4])| {
        let matches =
            |other: [u8; 4]| (0..4).all(|k| pixel[k].abs_diff(other[k]) <= COLOR_TOLERANCE);
        !near(at / side).any(|y| near(at % side).any(|x| matches(pixels(expected)[y * side + x])))
    };
    pixels(picture).iter().enumerate().filter(is_wrong).count()
}
