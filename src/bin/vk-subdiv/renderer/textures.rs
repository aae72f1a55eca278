//! One texture for each map, however many materials and loads use it.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::Result;
use vk_subdiv::Image;
use vk_subdiv::gpu_allocator::vulkan::Allocator;
use vk_subdiv::headless::Gpu;
use vk_subdiv::vulkan::{Context, Texture, TextureUse};

/// Which image, by its address, and what for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MapKey(*const Image, TextureUse);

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
    ) -> Result<MapKey> {
        let key = MapKey(Arc::as_ptr(image), purpose);
        if let Entry::Vacant(entry) = self.0.entry(key) {
            // SAFETY: the context is this device's, and the upload has finished before its copy goes.
            let texture = unsafe {
                let mut texture = gpu.try_submit(|commands, allocator| {
                    anyhow::Ok(Texture::new(context, allocator, commands, image, purpose)?)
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
