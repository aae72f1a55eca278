//! `vk-subdiv export`.

use anyhow::Result;
use clap::Args;
use vk_subdiv::formats::{self, MeshOptions};
use vk_subdiv::vulkan::Rate;

use crate::args::{CommonArgs, DeviceArgs, MapArgs, OutputArgs};
use crate::console;
use crate::renderer::{
    MAX_CAPTURED_TRIANGLES, Reel, Renderer, RendererDesc, Settings, check_least_size,
};

const DEFAULT_RATE: Rate = Rate::Uniform(8);

#[derive(Args)]
pub struct ExportArgs {
    #[command(flatten)]
    output: OutputArgs,
    /// Give each vertex its Ptex face and coordinates (PLY only)
    #[arg(long)]
    ptex: bool,
    #[command(flatten)]
    common: CommonArgs,
    #[command(flatten)]
    maps: MapArgs,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &ExportArgs) -> Result<()> {
    let CommonArgs { model: source, surface, .. } = &args.common;
    let sequence = args.output.sequence()?;
    let mut options = MeshOptions::default();
    options.ptex = args.ptex;
    formats::check_mesh_output(sequence.path(0), &options)?;

    let mut model = args.common.load()?;
    args.maps.apply(&mut model)?;
    options.uvs = model.scene.objects.iter().any(|object| object.cage.desc().uvs.is_some());
    let start = source.moment(&model)?;
    let moments = sequence.moments(start, model.duration(start.clip))?;
    let views = args.common.views(&model, &moments)?;
    let settings = surface.settings(Settings { rate: DEFAULT_RATE, ..Settings::default() });
    check_least_size(&model, settings.rate, MAX_CAPTURED_TRIANGLES)?;
    let mut reel = Reel::new(&model, &settings, &moments, &views)?;

    args.device.run(|gpu| {
        let mut renderer = Renderer::new(gpu, &RendererDesc::capture_only())?;
        let progress = console::progress(moments.len() as u64).with_message("exporting");
        for number in progress.wrap_iter(0..moments.len()) {
            reel.submit(&mut renderer, number, |_, _| Ok(()))?;
            formats::write_mesh(sequence.path(number), &renderer.capture()?, &options)?;
        }
        Ok(())
    })
}
