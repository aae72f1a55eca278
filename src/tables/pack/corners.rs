//! The records from which `ring.glsl` computes a patch's corners.

use super::{Packer, groups};
use crate::tables::rings::{CornerMasks, Rings, Seat, Shape};
use crate::tables::topology::NONE;

/// Packs each ring's points once, and each shape's weights once.
#[derive(Default)]
pub(crate) struct CornerPacker {
    ring_starts: Vec<u32>,
    /// Per shape and face: a texel of constants, then for each group of slots a texel per mask.
    mask_starts: Vec<Vec<u32>>,
}

impl CornerPacker {
    /// Packs one texel per seat and returns where they start.
    pub fn pack(
        &mut self,
        rings: &Rings,
        seats: &[Seat],
        masks: fn(&Shape) -> Vec<CornerMasks>,
        packer: &mut Packer,
    ) -> u32 {
        for shape in &rings.shapes[self.mask_starts.len()..] {
            self.mask_starts
                .push(masks(shape).iter().map(|corner| pack_masks(corner, packer)).collect());
        }
        self.ring_starts.resize(rings.rings.len(), NONE);
        for seat in seats {
            if self.ring_starts[seat.ring] == NONE {
                let points = rings.points(seat.ring);
                self.ring_starts[seat.ring] = packer.indices(groups(points, points[0]));
            }
        }
        packer.texels(seats.iter().map(|seat| {
            let weights = self.mask_starts[rings.rings[seat.ring].shape][seat.face];
            [
                self.ring_starts[seat.ring],
                rings.points(seat.ring).len().div_ceil(4) as u32,
                weights,
                0,
            ]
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
