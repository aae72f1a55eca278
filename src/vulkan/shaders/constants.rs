//! The values of the specialisation constants.

use crate::contract::{Constants, DisplacementKind, Kind};
use crate::tables::TableInfo;
use ash::vk;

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
    pub(in crate::vulkan) fn of_surface(
        info: &TableInfo,
        displacement: DisplacementKind,
        motion: bool,
    ) -> Self {
        Self {
            edge_degree: info.edge_degree,
            displacement: displacement as u32,
            uv_basis: info.channels.uv as u32,
            attribute_basis: info.channels.attribute as u32,
            attributes: info.channels.attributes,
            transitions: info.transitions.into(),
            polygons: info.polygons.into(),
            rational: info.has(Kind::Rational).into(),
            motion: motion.into(),
            ..Self::default()
        }
    }

    pub(in crate::vulkan) fn is_displaced(self) -> bool {
        self.displacement != DisplacementKind::None as u32
    }

    /// Drops what makes no difference to the compute kernels, so that more surfaces share them.
    pub(in crate::vulkan) fn for_kernels(self) -> Self {
        let [uv_basis, polygons] =
            [self.uv_basis, self.polygons].map(|value| value * u32::from(self.is_displaced()));
        Self { uv_basis, polygons, attribute_basis: 0, attributes: 0, ..self }
    }

    pub(in crate::vulkan) fn info(&self) -> vk::SpecializationInfo<'_> {
        vk::SpecializationInfo::default().map_entries(&ENTRIES).data(bytemuck::bytes_of(self))
    }
}
