//! The specialisation constants.

use crate::tables::{Kind, Outline};
use ash::vk;
use bytemuck::{Pod, Zeroable};

/// How a surface is displaced; the values are those of `params.glsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::vulkan) enum DisplacementKind {
    None = 0,
    Height = 1,
    ObjectVector = 2,
    TangentVector = 3,
    #[cfg(feature = "shaderc")]
    Custom = 4,
}

/// Mirrors the constants of `bindings.glsl`, in the order of their ids. Flags are 0 or 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub(in crate::vulkan) struct Constants {
    pub edge_degree: u32,
    pub displacement: u32,
    pub uv_basis: u32,
    pub attribute_basis: u32,
    pub attributes: u32,
    pub polygons: u32,
    pub rational: u32,
    pub motion: u32,
    pub output_uv: u32,
    pub output_tangent: u32,
    pub output_ptex: u32,
    pub shading: u32,
    pub attribute_outputs: u32,
    pub output_motion: u32,
    pub transitions: u32,
    pub creased_leaves: u32,
    pub tiles: u32,
    /// Of `quirks.glsl`.
    pub recompiles_for_uniforms: u32,
}

const COUNT: usize = size_of::<Constants>() / 4;

static ENTRIES: [vk::SpecializationMapEntry; COUNT] = {
    let mut entries = [vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }; COUNT];
    let mut id = 0;
    while id < COUNT {
        entries[id].constant_id = id as u32;
        entries[id].offset = 4 * id as u32;
        id += 1;
    }
    entries
};

impl Constants {
    /// Those that a surface decides, whatever draws it.
    pub fn of_surface(outline: &Outline, displacement: DisplacementKind, motion: bool) -> Self {
        Self {
            edge_degree: outline.edge_degree,
            displacement: displacement as u32,
            uv_basis: outline.channels.uv as u32,
            attribute_basis: outline.channels.attribute as u32,
            attributes: outline.channels.attributes,
            transitions: outline.transitions.into(),
            creased_leaves: outline.creased_leaves.into(),
            polygons: outline.polygons.into(),
            rational: outline.has(Kind::Rational).into(),
            motion: motion.into(),
            ..Self::default()
        }
    }

    /// Drops what makes no difference to the compute kernels, so that more surfaces share them.
    pub fn for_kernels(self) -> Self {
        let displaced = self.displacement != 0;
        let [uv_basis, polygons] =
            [self.uv_basis, self.polygons].map(|value| value * u32::from(displaced));
        Self { uv_basis, polygons, attribute_basis: 0, attributes: 0, ..self }
    }

    pub fn info(&self) -> vk::SpecializationInfo<'_> {
        vk::SpecializationInfo::default().map_entries(&ENTRIES).data(bytemuck::bytes_of(self))
    }
}
