//! The library inside a small engine that owns its device, render passes and fragment shader:
//! instances, two materials, a shadow map, reverse Z and two frames in flight.
//!
//! `cargo run --example engine [OUT.png]` animates a few frames and writes the last.
//! `renderer.rs` has every call that an integration needs.

mod device;
#[path = "../common/in_flight.rs"]
mod in_flight;
mod passes;
mod renderer;
#[path = "../common/resources.rs"]
mod resources;
mod scene;

use vk_subdiv::ash::vk;

const FRAMES: u32 = 12;

fn main() -> resources::Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or("engine.png".into());
    let device = device::Device::open()?;
    let mut allocator = device.allocator()?;
    let extent = vk::Extent2D { width: 1280, height: 720 };
    // SAFETY: the device has what `Support` asks for, and outlives the allocator.
    let picture = unsafe { renderer::animate(device.handles(), &mut allocator, extent, FRAMES)? };
    vk_subdiv::formats::write_png(&path, &picture)?;
    println!("wrote {}", path.display());
    Ok(())
}
