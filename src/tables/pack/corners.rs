//! The records from which `ring.glsl` computes a patch's corners.

use super::{Packer, groups};
use crate::contract::CornerRecord;
use crate::tables::rings::{CornerMasks, RingCorner, RingTopology, Rings};
use crate::tables::topology::NONE;

/// Packs each ring's points once, and each topology's weights once.
#[derive(Default)]
pub(crate) struct CornerPacker {
    ring_starts: Vec<u32>,
    /// Per topology and face: a texel of constants, then for each group of slots a texel per mask.
    mask_starts: Vec<Vec<u32>>,
}

impl CornerPacker {
    /// Packs one texel per corner and returns where they start.
    pub fn pack(
        &mut self,
        rings: &Rings,
        ring_corners: &[RingCorner],
        masks: fn(&RingTopology) -> Vec<CornerMasks>,
        packer: &mut Packer,
    ) -> u32 {
        for topology in &rings.topologies[self.mask_starts.len()..] {
            self.mask_starts
                .push(masks(topology).iter().map(|corner| pack_masks(corner, packer)).collect());
        }
        self.ring_starts.resize(rings.rings.len(), NONE);
        for ring_corner in ring_corners {
            if self.ring_starts[ring_corner.ring] == NONE {
                let points = rings.points(ring_corner.ring);
                self.ring_starts[ring_corner.ring] = packer.indices(groups(points, points[0]));
            }
        }
        packer.texels(ring_corners.iter().map(|ring_corner| {
            let weights =
                self.mask_starts[rings.rings[ring_corner.ring].topology][ring_corner.face];
            let ring = self.ring_starts[ring_corner.ring];
            let groups = rings.points(ring_corner.ring).len().div_ceil(4) as u32;
            bytemuck::cast(CornerRecord { ring, groups, weights, unused: 0 })
        }))
    }
}

fn pack_masks(corner: &CornerMasks, packer: &mut Packer) -> u32 {
    let [a, b, c] = corner.constants.map(f32::to_bits);
    let start = packer.texels([[a, b, c, 0]]);
    for first in (0..corner.weights[0].len()).step_by(4) {
        let group = |mask: &Vec<f32>| {
            std::array::from_fn(|i| mask.get(first + i).map_or(0, |w| w.to_bits()))
        };
        packer.texels(corner.weights.iter().map(group));
    }
    start
}
