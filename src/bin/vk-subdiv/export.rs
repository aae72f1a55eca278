//! `vk-subdiv export`.

use anyhow::Result;
use clap::Args;
use vk_subdiv::formats::{self, MeshOptions};
use vk_subdiv::vulkan::{Frame, Rate};

use crate::args::{CommonArgs, DeviceArgs, MapArgs, OutputArgs};
use crate::console;
use crate::renderer::{
    MAX_CAPTURED_TRIANGLES, Renderer, RendererDesc, Settings, Shot, build_shapes,
    check_uniform_size,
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
    let CommonArgs { model: source, surface, camera } = &args.common;
    let sequence = args.output.sequence()?;
    let mut options = MeshOptions { uvs: false, ptex: args.ptex };
    formats::check_mesh_output(sequence.path(0), &options)?;
    camera.check()?;

    let mut model = source.load()?;
    args.maps.apply(&mut model)?;
    options.uvs = model.scene.objects.iter().any(|object| object.cage.desc().uvs.is_some());
    let start = source.moment(&model)?;
    let moments = sequence.moments(start, model.duration(start.clip))?;
    let view = camera.view(model.bounds(&moments)?)?;
    let settings = surface.settings(Settings { rate: DEFAULT_RATE, ..Settings::default() });
    check_uniform_size(&model, settings.rate, MAX_CAPTURED_TRIANGLES)?;
    let shapes = build_shapes(&model, &settings, Shot { view: &view, moments: &moments })?;

    args.device.run(|gpu| {
        let mut renderer = Renderer::new(gpu, &RendererDesc::capture_only())?;
        renderer.load(&model, &shapes)?;
        let mut samples = Vec::new();
        let progress = console::progress(moments.len() as u64).with_message("exporting");
        for (number, &moment) in progress.wrap_iter(moments.iter().enumerate()) {
            model.sample(moment, &mut samples);
            // SAFETY: the one frame in flight was waited for, and no render pass is open.
            gpu.try_submit(|commands, _| unsafe {
                let frame = Frame { command_buffer: commands, index: number as u64 };
                renderer.pose(frame, &samples)?;
                renderer.tessellate(frame, &settings, &view)
            })?;
            formats::write_mesh(sequence.path(number), &renderer.capture()?, &options)?;
        }
        Ok(())
    })
}
