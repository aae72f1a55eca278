//! What all surfaces on one device share.

use super::descriptors::{MATERIAL_SET, POSE_SET, SURFACE_SET, SetLayout};
use super::device::{ContextDesc, Device};
use super::shaders::Kernels;
use super::texture::Samplers;
use super::{Error, Material, MaterialDesc, Quirks, Result, Texture, TextureUse};
use crate::{Image, Sampling, Texels};
use ash::vk;
use gpu_allocator::vulkan::Allocator;
use std::fmt;

const MAX_FRAMES_IN_FLIGHT: u32 = 16;

/// The library's state on one device: layouts, samplers and compute pipelines.
pub struct Context {
    pub(super) device: Device,
    pub(super) surface_set: SetLayout,
    pub(super) pose_set: SetLayout,
    pub(super) material_set: SetLayout,
    pub(super) kernels: Kernels,
    pub(super) displacement_samplers: Samplers,
    pub(super) material_samplers: Samplers,
    /// Stands in for every map that is not given.
    pub(super) white: Texture,
    pub(super) plain: Material,
}

impl Context {
    /// Sets the library up, and records one small upload into `commands`.
    ///
    /// # Errors
    /// The device lacks what [`Support::query`](super::Support::query) checks, or it or the allocator is out of memory.
    ///
    /// # Safety
    /// The [module's rules](super#safety). `device` was made from `physical_device` with
    /// [`Support::with_required`](super::Support::with_required) and what `desc` claims, and
    /// outlives the context.
    pub unsafe fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
        allocator: &mut Allocator,
        commands: vk::CommandBuffer,
        desc: &ContextDesc,
    ) -> Result<Self> {
        let frames = (1..=MAX_FRAMES_IN_FLIGHT).contains(&desc.frames_in_flight);
        Error::unless(frames, "frames in flight must be 1 to 16")?;
        Error::unless(desc.max_anisotropy >= 1.0, "the anisotropy must be at least 1")?;
        let mut context = Self {
            // SAFETY: the caller's.
            device: unsafe { Device::new(instance, physical_device, device, desc)? },
            surface_set: SetLayout::default(),
            pose_set: SetLayout::default(),
            material_set: SetLayout::default(),
            kernels: Kernels::default(),
            displacement_samplers: Samplers::default(),
            material_samplers: Samplers::default(),
            white: Texture::empty(),
            plain: Material::empty(),
        };
        // SAFETY: the caller's. Commands are recorded only once nothing more can fail.
        unsafe {
            if let Err(error) = context.create(allocator) {
                context.destroy(allocator);
                return Err(error);
            }
            context.white.record_upload(&context.device, commands);
        }
        Ok(context)
    }

    fn create(&mut self, allocator: &mut Allocator) -> Result<()> {
        let device = &self.device;
        self.surface_set = SetLayout::new(device, "surface", SURFACE_SET)?;
        self.pose_set = SetLayout::new(device, "pose", POSE_SET)?;
        self.material_set = SetLayout::new(device, "material", MATERIAL_SET)?;
        self.kernels.create(device, [self.surface_set, self.pose_set])?;
        self.displacement_samplers.create(device, 1.0)?;
        self.material_samplers.create(device, device.desc.max_anisotropy)?;
        let white = Image::new(1, 1, Texels::Rgba8(vec![[255; 4]])).expect("one texel is an image");
        self.white.create(device, allocator, &white, TextureUse::Color, &Sampling::default())?;
        // SAFETY: the material uses only this context's own texture.
        self.plain = unsafe { Material::new(self, &MaterialDesc::default())? };
        Ok(())
    }

    /// The compute pipelines made so far, each with a name, for tools that inspect them.
    /// Not part of the stable API: it shows how the work is split into shaders.
    #[doc(hidden)]
    pub fn kernels(&self) -> impl Iterator<Item = (String, vk::Pipeline)> {
        self.kernels.named()
    }

    /// The work-arounds in force, for tests. Not part of the stable API.
    #[doc(hidden)]
    pub fn quirks(&self) -> Quirks {
        self.device.quirks
    }

    /// Frees everything.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn destroy(mut self, allocator: &mut Allocator) {
        let device = &self.device;
        // SAFETY: the caller's; what was never made is null.
        unsafe {
            self.plain.sets.destroy(device);
            self.white.release(device, allocator);
            self.kernels.destroy(device);
            self.displacement_samplers.destroy(device);
            self.material_samplers.destroy(device);
            for layout in [self.surface_set, self.pose_set, self.material_set] {
                device.destroy_descriptor_set_layout(layout.handle, None);
            }
        }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Context").field("desc", &self.device.desc).finish_non_exhaustive()
    }
}
