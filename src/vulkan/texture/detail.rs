//! How rough a displacement map is, place by place. `detail.glsl` reads it.

use super::mips::{Mip, covered};
use super::samplers::wraps;
use crate::contract::{DETAIL_CELLS, DETAIL_MIPS, MapPlace};
use crate::{Sampling, Wrap};
use glam::{USizeVec2, UVec2, Vec2, Vec3, Vec4};

const CELLS: usize = DETAIL_CELLS as usize;
const MIPS: usize = DETAIL_MIPS as usize;

#[derive(Debug)]
pub(in crate::vulkan) struct Detail {
    /// Per cell, from v = 0 up, and per mip: a bound on that mip's distance from the full map.
    pub errors: Vec<[f32; MIPS]>,
    pub place: MapPlace,
    low: Vec3,
    high: Vec3,
    /// Picks the channels that displace.
    used: Vec3,
}

impl Detail {
    pub(super) fn new(mips: &[Mip], scalar: bool, sampling: &Sampling, place: MapPlace) -> Self {
        let used = if scalar { Vec3::X } else { Vec3::ONE };
        let tiles = sampling.udim.map_or(UVec2::ONE, |udim| udim.count).as_usizevec2();
        let grid = Grid { tiles, wraps: wraps(sampling), used };
        let cell = |index: usize| {
            let mut errors = [0.0; MIPS];
            for level in 1..MIPS {
                let lost = mips
                    .get(level)
                    .map_or(0.0, |coarse| grid.lost(&mips[level - 1], coarse, index));
                errors[level] = errors[level - 1] + lost;
            }
            // Even a point for each texel misses something, as points do not fall on texels.
            errors[0] = errors[1] / 2.0;
            errors
        };
        let own: Vec<_> = (0..CELLS * CELLS).map(cell).collect();
        // The shader repeats the grid over all of texture space, whatever the map does.
        let modes = if sampling.udim.is_some() { [Wrap::Repeat; 2] } else { sampling.wrap };
        let errors = (0..CELLS * CELLS).map(|index| worst_shown(&own, index, modes)).collect();

        let black = grid.wraps.contains(&Wrap::Black).then_some(Vec4::ZERO);
        let beyond = black.or(sampling.udim.map(|udim| udim.fallback));
        let values = mips[0].texels.iter().chain(&beyond).map(|texel| texel.truncate());
        let (low, high) =
            values.fold((Vec3::MAX, Vec3::MIN), |(low, high), v| (low.min(v), high.max(v)));
        Self { errors, place, low, high, used }
    }

    /// The longest offset, at a scale of 1.
    pub fn reach(&self, midpoint: f32) -> f32 {
        (self.used * (self.low - midpoint).abs().max((self.high - midpoint).abs())).length()
    }
}

/// The cells of each tile of a map.
struct Grid {
    tiles: USizeVec2,
    wraps: [Wrap; 2],
    used: Vec3,
}

impl Grid {
    /// The most that one step down the chain changes within a cell, in any tile.
    fn lost(&self, fine: &Mip, coarse: &Mip, cell: usize) -> f32 {
        let size = Vec2::new(fine.width as f32, fine.height as f32);
        let line = |cell: usize, tiles: usize, size: usize| {
            (0..tiles).flat_map(move |tile| covered(tile * CELLS + cell, tiles * CELLS, size))
        };
        let mut most = 0.0f32;
        for y in line(CELLS - 1 - cell / CELLS, self.tiles.y, fine.height) {
            for x in line(cell % CELLS, self.tiles.x, fine.width) {
                let blurred =
                    coarse.sample((Vec2::new(x as f32, y as f32) + 0.5) / size, self.wraps);
                let lost = fine.texels[y * fine.width + x] - blurred;
                most = most.max((self.used * lost.truncate()).length());
            }
        }
        most
    }
}

/// The greatest errors of the cells that the map may show where the repeated grid has `cell`.
fn worst_shown(errors: &[[f32; MIPS]], cell: usize, [along_u, along_v]: [Wrap; 2]) -> [f32; MIPS] {
    let shown = |at: usize, wrap| match wrap {
        Wrap::Repeat | Wrap::Black => [at; 3],
        Wrap::Mirror => [at, at, CELLS - 1 - at],
        Wrap::Clamp => [at, 0, CELLS - 1],
    };
    let cells =
        shown(cell / CELLS, along_v).map(|y| shown(cell % CELLS, along_u).map(|x| y * CELLS + x));
    let worst =
        |mip| cells.as_flattened().iter().map(|&cell| errors[cell][mip]).fold(0.0, f32::max);
    std::array::from_fn(worst)
}
