//! The flags that choose a device.

use anyhow::{Result, bail};
use clap::Args;
use vk_subdiv::headless::{Gpu, GpuDesc};

use crate::console;

/// One fault tends to repeat for every draw.
const MESSAGES_SHOWN: usize = 10;

#[derive(Args)]
#[command(next_help_heading = "Device")]
pub struct DeviceArgs {
    /// Part of the Vulkan device's name [default: a discrete GPU if there is one]
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// Turn on the validation layer; any message from it fails the command
    #[arg(long)]
    pub validate: bool,
}

impl DeviceArgs {
    /// Opens the device. `desc` holds what a window needs.
    pub fn open<'a>(&'a self, mut desc: GpuDesc<'a>) -> Result<Gpu> {
        desc.device_name = self.device.as_deref();
        desc.validate = self.validate;
        let gpu = Gpu::new(&desc)?;
        if gpu.info().software && self.device.is_none() {
            console::tell("note", format_args!("no GPU was found; using {}", gpu.info().name));
        }
        Ok(gpu)
    }

    /// Closes the device, and fails if validation had anything to say.
    pub fn close(&self, gpu: Gpu) -> Result<()> {
        let messages = gpu.close();
        if self.validate && !messages.is_empty() {
            messages.iter().take(MESSAGES_SHOWN).for_each(|text| console::tell("validation", text));
            bail!("validation failed with {} message(s)", messages.len());
        }
        Ok(())
    }

    /// Runs `work` between [`open`](Self::open) and [`close`](Self::close).
    pub fn run<T>(&self, work: impl FnOnce(&Gpu) -> Result<T>) -> Result<T> {
        let gpu = self.open(GpuDesc::default())?;
        let done = work(&gpu);
        let closed = self.close(gpu);
        done.and_then(|value| closed.map(|()| value))
    }
}
