//! `vk-subdiv render`.

use anyhow::{Result, ensure};
use clap::Args;
use vk_subdiv::formats;
use vk_subdiv::headless::Offscreen;

use crate::args::{OutputArgs, PictureArgs};
use crate::console;
use crate::renderer::{Reel, Renderer, RendererDesc, Settings};

/// Every Vulkan device has this count.
const DEFAULT_SAMPLES: u32 = 4;

#[derive(Args)]
pub struct RenderArgs {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    picture: PictureArgs,
}

pub fn run(args: &RenderArgs) -> Result<()> {
    let sequence = args.output.sequence()?;
    // A name without an extension may be a pipe or a device.
    let is_png = sequence.path.extension().is_none_or(|it| it.eq_ignore_ascii_case("png"));
    ensure!(is_png, "{}: a picture's name must end in .png", sequence.path.display());
    formats::check_writable(sequence.path(0))?;

    let model = args.picture.load()?;
    let start = args.picture.common.model.moment(&model)?;
    let moments = sequence.moments(start, model.duration(start.clip))?;
    let views = args.picture.common.views(&model, &moments)?;
    let settings = args.picture.settings(Settings::default());
    let mut reel = Reel::new(&model, &settings, &moments, &views)?;

    args.picture.device.run(|gpu| {
        let sample_count = args.picture.look.samples.unwrap_or(DEFAULT_SAMPLES);
        let target = Offscreen::new(gpu, views[0].size.x, views[0].size.y, sample_count)?;
        let mut renderer = Renderer::new(gpu, &RendererDesc::offscreen(&target))?;
        let progress = console::progress(moments.len() as u64).with_message("rendering");
        for number in progress.wrap_iter(0..moments.len()) {
            reel.submit(&mut renderer, number, |renderer, commands| {
                // SAFETY: no pass is open yet, and `draw` is inside this one.
                unsafe {
                    target.begin(commands, args.picture.look.background);
                    renderer.draw(commands, &settings, &views[number])?;
                    target.end(commands);
                }
                Ok(())
            })?;
            formats::write_png(sequence.path(number), &target.read()?)?;
        }
        Ok(())
    })
}
