//! What the tuned constants achieve, on seeded random cages of every sort. Run it after changing one.
//!
//!     cargo bench --bench accuracy -- [SEEDS]
//!
//! The first table checks the weights of `cap_error.rs`: end caps must stay within `CAP_SHARE` of a
//! tolerance. The second checks the shaders' constants: triangles must stay within the bound.
//! `docs/performance.md` lists the constants. Nothing here is timed.

mod support;

use support::bench::Bench;
use support::measure::{limit, position};
use support::pixels::pixel_errors;
use support::random::Recipe;
use support::reference::Reference;
use support::{heading, row, shapes, views};
use vk_subdiv::glam::{Vec3, vec3};
use vk_subdiv::vulkan::Tessellation;
use vk_subdiv::{Cage, Isolation, Method, Scheme, TableOptions};

const SEEDS: u64 = 24;
/// Coarse, so that caps are large and many of the sampled points lie in them.
const TOLERANCES: [f32; 3] = [0.1, 0.03, 0.01];
/// A prime, so that no inner point falls on a cap's corner, where it is exact.
const SEGMENTS: u32 = 29;
/// Of the eye from the cage's centre, in units of the overview's.
const DISTANCES: [f32; 3] = [0.4, 1.0, 4.0];

fn recipes() -> Vec<(String, Recipe)> {
    let mut all = Vec::new();
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let smooth = Recipe { scheme, ..Recipe::default() };
        let sorts = [
            ("smooth", smooth),
            ("boundaries", Recipe { open: true, ..smooth }),
            ("creases", Recipe { sharp: true, ..smooth }),
            ("everything", Recipe::everything(scheme)),
        ];
        all.extend(sorts.map(|(sort, recipe)| (format!("{scheme:?}, {sort}"), recipe)));
    }
    all
}

/// The largest distance from the limit surface, in tolerances.
fn cap_error(bench: &mut Bench, cage: &Cage, method: Method, tolerance: f32) -> f64 {
    let options = TableOptions::new(method, Isolation::Tolerance(tolerance));
    let mesh = bench.capture(cage, options, &views::uniform(SEGMENTS));
    let reference = Reference::new(cage);
    let errors =
        mesh.vertices.iter().map(|it| position(it).distance(limit(&reference, it).position));
    errors.fold(0.0, f64::max) / f64::from(tolerance)
}

fn main() -> std::process::ExitCode {
    support::run(|words| {
        let seeds = words.first().map_or(Ok(SEEDS), |word| word.parse())?;
        let cages = |recipe: Recipe| (0..seeds).map(move |seed| shapes::cage(recipe.cage(seed)));
        let bench = &mut Bench::shared();

        heading(["Cages", "Worst cap, in tolerances: quadtree", "fas"]);
        for (name, recipe) in recipes() {
            let [trees, pieces] = [Method::Quadtree, Method::Fas].map(|method| {
                let cases = cages(recipe).zip(TOLERANCES.into_iter().cycle());
                cases.map(|(cage, it)| cap_error(bench, &cage, method, it)).fold(0.0, f64::max)
            });
            row([name, format!("{trees:.2}"), format!("{pieces:.2}")]);
        }

        heading(["Cages", "Triangles", "Pixels at a bound of 0.5: 99.9th percentile", "largest"]);
        for (name, recipe) in recipes() {
            let (mut triangles, mut errors) = (0, Vec::new());
            for (cage, distance) in cages(recipe).zip(DISTANCES.into_iter().cycle()) {
                let centre = cage.points().iter().sum::<Vec3>() / cage.points().len() as f32;
                let camera = views::camera(centre + distance * vec3(2.1, -3.3, 1.7), centre);
                let mesh =
                    bench.capture(&cage, TableOptions::default(), &Tessellation::new(camera));
                triangles += mesh.primitives().len();
                errors.extend(pixel_errors(&mesh, &cage, camera).into_iter().map(|error| error.0));
            }
            errors.sort_by(f64::total_cmp);
            let [most, all] = [errors.len() * 999 / 1000, errors.len() - 1].map(|at| errors[at]);
            row([name, triangles.to_string(), format!("{most:.2}"), format!("{all:.2}")]);
        }
        Ok(())
    })
}
