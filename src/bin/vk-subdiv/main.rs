//! The command line. It uses only the library's public API.

mod args;
mod bench;
mod camera;
mod console;
mod export;
mod info;
mod model;
mod names;
mod plain;
mod render;
mod renderer;
mod sequence;
mod stopwatch;
mod viewer;

use std::process::ExitCode;

use args::Command;
use clap::Parser;

fn main() -> ExitCode {
    // A wrong call ends here, with status 2.
    let done = match Command::parse() {
        Command::View(args) => viewer::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Bench(args) => bench::run(&args),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::tell("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
