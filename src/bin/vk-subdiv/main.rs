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

use clap::Parser;

/// Watertight, displaced subdivision surfaces on Vulkan tessellation shaders
#[derive(Parser)]
#[command(name = "vk-subdiv", version, args_override_self = true, max_term_width = 100)]
enum Command {
    /// Show a model in a window; without one, the animated demo
    #[command(allow_negative_numbers = true)]
    View(viewer::ViewArgs),
    /// Draw a model to a PNG file; no display is needed
    #[command(allow_negative_numbers = true)]
    Render(render::RenderArgs),
    /// Save the triangles that the GPU's tessellator makes, as PLY or OBJ
    #[command(allow_negative_numbers = true)]
    Export(export::ExportArgs),
    /// Report a model's topology, patches and memory, and what was repaired or approximated
    #[command(allow_negative_numbers = true)]
    Info(info::InfoArgs),
    /// Time frames on the GPU
    #[command(allow_negative_numbers = true)]
    Bench(bench::BenchArgs),
}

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

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_flags_are_consistent() {
        super::Command::command().debug_assert();
    }
}
