//! The colour and maps of [`Shading::Lit`](super::Shading::Lit).

use super::descriptors::{Resource, Sets};
use super::{Context, Error, Result, Texture, TextureUse};
use glam::Vec4;

/// The colour of a surface that has no material and no colour of its own.
pub(super) const CLAY: Vec4 = Vec4::new(0.62, 0.56, 0.48, 1.0);

/// The parts of a [`Material`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct MaterialDesc<'a> {
    /// Linear; it multiplies the map and the cage's first attribute. By default white with
    /// either of those, and clay without.
    pub color: Option<Vec4>,
    /// A texture made for [`TextureUse::Color`].
    pub color_map: Option<&'a Texture>,
    /// A texture made for [`TextureUse::Normal`]. It describes the detail relative to the
    /// undisplaced surface, so displacement then leaves the normals alone.
    pub normal_map: Option<&'a Texture>,
    /// The surface is cut away where the fourth channel of the colour, times that of the colour
    /// map, is below this. It needs [`PipelineDesc::cutouts`](super::PipelineDesc::cutouts).
    pub cutout: Option<f32>,
}

/// What the built-in shading modes paint with. A host with its own fragment shader needs none.
#[derive(Debug)]
pub struct Material {
    pub(super) sets: Sets,
    pub(super) color: Option<Vec4>,
    pub(super) has_normal_map: bool,
    pub(super) cutout: Option<f32>,
}

impl Material {
    pub(super) fn empty() -> Self {
        Self { sets: Sets::default(), color: None, has_normal_map: false, cutout: None }
    }

    /// The opacity of the colour map below which the surface is cut away.
    pub(super) fn least_map_opacity(&self) -> f32 {
        let opacity = self.color.map_or(1.0, |color| color.w.max(f32::MIN_POSITIVE));
        self.cutout.map_or(f32::MIN, |cutout| (cutout / opacity).clamp(f32::MIN, f32::MAX))
    }

    /// Binds maps together.
    ///
    /// # Errors
    /// A texture was made for another use, or the device is out of memory.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn new(context: &Context, desc: &MaterialDesc) -> Result<Self> {
        let fits = |map: Option<&Texture>, wanted| map.is_none_or(|map| map.purpose == wanted);
        Error::unless(
            fits(desc.color_map, TextureUse::Color),
            "the colour map was made for another use",
        )?;
        Error::unless(
            fits(desc.normal_map, TextureUse::Normal),
            "the normal map was made for another use",
        )?;
        Error::unless(desc.color.is_none_or(Vec4::is_finite), "the colour must be finite")?;
        Error::unless(desc.cutout.is_none_or(f32::is_finite), "the cut-out must be finite")?;
        let mut sets = Sets::default();
        let [colors, normals] =
            [desc.color_map, desc.normal_map].map(|map| map.unwrap_or(&context.white));
        let image = |map: &Texture| Resource::Image(map.descriptor(&context.material_samplers));
        let maps = [image(colors), image(normals), colors.place(), normals.place()];
        // SAFETY: the set is new, and the caller keeps the textures alive.
        unsafe {
            if let Err(error) = sets.create(&context.device, "material", &[context.material_set]) {
                sets.destroy(&context.device);
                return Err(error);
            }
            context.material_set.write(&context.device, sets.sets[0], &maps);
        }
        let color = desc.color.or(desc.color_map.map(|_| Vec4::ONE));
        Ok(Self { sets, color, has_normal_map: desc.normal_map.is_some(), cutout: desc.cutout })
    }

    /// Frees it, but not its textures.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn destroy(mut self, context: &Context) {
        // SAFETY: the caller's.
        unsafe { self.sets.destroy(&context.device) };
    }
}
