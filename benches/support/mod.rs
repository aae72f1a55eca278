//! What the benchmarks share: the GPU tests' cages and reference surface, and their arguments.

// Each benchmark uses a part, and the tests within are not built.
#![allow(dead_code, unused_imports)]

pub mod cages;
pub mod null_device;
#[path = "../../tests/gpu/support/mod.rs"]
mod of_tests;

pub use of_tests::{bench, maps, measure, pixels, random, reference, shapes, views};
use std::process::ExitCode;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Runs a benchmark with the words that follow `cargo bench --bench NAME --`.
pub fn run(benchmark: impl FnOnce(&[String]) -> Result<()>) -> ExitCode {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match benchmark(&words) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Prints a row of a Markdown table.
pub fn row(cells: impl IntoIterator<Item = impl ToString>) {
    let cells: Vec<_> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {} |", cells.join(" | "));
}

/// Begins a Markdown table.
pub fn heading(cells: impl IntoIterator<Item = impl ToString>) {
    println!();
    let mut count = 0;
    row(cells.into_iter().inspect(|_| count += 1));
    println!("|{}", "---|".repeat(count));
}
