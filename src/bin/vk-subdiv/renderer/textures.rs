//! One texture for each map, however many materials and loads use it.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::Result;
use vk_subdiv::glam::UVec2;
use vk_subdiv::gpu_allocator::vulkan::Allocator;
use vk_subdiv::headless::Gpu;
use vk_subdiv::vulkan::{Context, Texture, TextureUse};
use vk_subdiv::{Image, Sampling, Wrap};

/// Which image, by its address, what for, and how it lies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MapKey {
    image: *const Image,
    purpose: TextureUse,
    wrap: [Wrap; 2],
    /// The first tile, the count, and the bits of the fallback.
    udim: Option<(UVec2, UVec2, [u32; 4])>,
}

impl MapKey {
    pub fn new(image: &Arc<Image>, purpose: TextureUse, sampling: &Sampling) -> Self {
        let udim =
            sampling.udim.map(|it| (it.first, it.count, it.fallback.to_array().map(f32::to_bits)));
        Self { image: Arc::as_ptr(image), purpose, wrap: sampling.wrap, udim }
    }
}

/// Each entry holds its image, so that no other can come to have the same address.
#[derive(Default)]
pub struct Textures(HashMap<MapKey, (Arc<Image>, Texture)>);

impl Textures {
    /// Uploads a map unless it is there already.
    pub fn add(
        &mut self,
        gpu: &Gpu,
        context: &Context,
        image: &Arc<Image>,
        purpose: TextureUse,
        sampling: &Sampling,
    ) -> Result<MapKey> {
        let key = MapKey::new(image, purpose, sampling);
        if let Entry::Vacant(entry) = self.0.entry(key) {
            // SAFETY: the context is this device's, and the upload has finished before its copy goes.
            let texture = unsafe {
                let mut texture = gpu.try_submit(|commands, allocator| {
                    anyhow::Ok(Texture::with_sampling(
                        context, allocator, commands, image, purpose, sampling,
                    )?)
                })?;
                texture.release_staging(context, &mut gpu.allocator());
                texture
            };
            entry.insert((image.clone(), texture));
        }
        Ok(key)
    }

    pub fn get(&self, key: MapKey) -> &Texture {
        &self.0[&key].1
    }

    /// Frees all but `wanted`.
    ///
    /// # Safety
    /// Neither the GPU nor any material or surface uses the others any more.
    pub unsafe fn retain(
        &mut self,
        context: &Context,
        allocator: &mut Allocator,
        wanted: &HashSet<MapKey>,
    ) {
        for (_, (_, texture)) in self.0.extract_if(|key, _| !wanted.contains(key)) {
            // SAFETY: the caller's.
            unsafe { texture.destroy(context, allocator) };
        }
    }
}
