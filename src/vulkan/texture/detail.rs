//! How rough a displacement map is, place by place. `detail.glsl` reads it.

use super::mips::{Mip, covered};
use crate::contract::{DETAIL_CELLS, DETAIL_MIPS};
use glam::{Vec2, Vec3};

const CELLS: usize = DETAIL_CELLS as usize;
const MIPS: usize = DETAIL_MIPS as usize;

#[derive(Debug)]
pub(in crate::vulkan) struct Detail {
    /// Per cell, from v = 0 up, and per mip: a bound on that mip's distance from the full map.
    pub errors: Vec<[f32; MIPS]>,
    low: Vec3,
    high: Vec3,
    /// Picks the channels that displace.
    used: Vec3,
}

impl Detail {
    pub(super) fn new(mips: &[Mip], scalar: bool) -> Self {
        let used = if scalar { Vec3::X } else { Vec3::ONE };
        let cell = |index: usize| {
            let mut errors = [0.0; MIPS];
            for level in 1..MIPS {
                let lost = mips
                    .get(level)
                    .map_or(0.0, |coarse| lost(&mips[level - 1], coarse, index, used));
                errors[level] = errors[level - 1] + lost;
            }
            // Even a point for each texel misses something, as points do not fall on texels.
            errors[0] = errors[1] / 2.0;
            errors
        };
        let values = mips[0].texels.iter().map(|texel| texel.truncate());
        let (low, high) =
            values.fold((Vec3::MAX, Vec3::MIN), |(low, high), v| (low.min(v), high.max(v)));
        Self { errors: (0..CELLS * CELLS).map(cell).collect(), low, high, used }
    }

    /// The longest offset, at a scale of 1.
    pub fn reach(&self, midpoint: f32) -> f32 {
        (self.used * (self.low - midpoint).abs().max((self.high - midpoint).abs())).length()
    }
}

/// The most that one step down the chain changes within a cell.
fn lost(fine: &Mip, coarse: &Mip, cell: usize, used: Vec3) -> f32 {
    let size = Vec2::new(fine.width as f32, fine.height as f32);
    let mut most = 0.0f32;
    for y in covered(CELLS - 1 - cell / CELLS, CELLS, fine.height) {
        for x in covered(cell % CELLS, CELLS, fine.width) {
            let blurred = coarse.sample((Vec2::new(x as f32, y as f32) + 0.5) / size);
            most =
                most.max((used * (fine.texels[y * fine.width + x] - blurred).truncate()).length());
        }
    }
    most
}
