//! Patches given by their control points. The twin is `glsl/kinds/explicit.glsl`.
//!
//! B-spline grids become Bézier patches over refined points, so one rule stitches everything:
//! equal indices.

use super::pack::{EdgeUse, Packer, Patch, PatchList, Side};
use super::stencils::Stencils;
use super::topology::Cell;
use super::{Channels, NormalTable, Parts, Stats, TableError, Tables};
use crate::cage::patches::{bicubic_corners, is_collapsed, sides, triangle_corners};
use crate::contract::{ExplicitDetail, Kind};
use crate::{Patches, SplineGrid};
use glam::Vec4;
use rustc_hash::FxHashMap;

/// A cubic's Bézier points from its B-spline points, in sixths.
const SPLINE_TO_BEZIER: [[u32; 4]; 4] = [[1, 4, 1, 0], [0, 4, 2, 0], [0, 2, 4, 0], [0, 1, 4, 1]];

impl Tables {
    /// Builds the tables for explicit patches. A pose has one point for each of theirs.
    ///
    /// # Errors
    /// The result would pass a [limit](crate::limits).
    pub fn from_patches(patches: &Patches) -> Result<Self, TableError> {
        let desc = patches.desc();
        let mut builder = Builder::default();
        for (index, &net) in desc.bicubics.iter().enumerate() {
            let weights = desc.weights.get(index).filter(|&&weights| weights != [1.0; 16]);
            let (kind, weights) = match weights {
                Some(&weights) => (
                    Kind::Rational,
                    builder.packer.vectors(bicubic_corners(weights).map(Vec4::from)),
                ),
                None => (Kind::Bezier, 0),
            };
            builder.add(kind, index, &bicubic_corners(net), weights);
        }
        for (face, &net) in (desc.bicubics.len()..).zip(&desc.triangles) {
            builder.add(Kind::BezierTriangle, face, &triangle_corners(net), 0);
        }
        let mut refined =
            RefinedPoints { stencils: Stencils::new(desc.points.len()), known: Default::default() };
        for (face, grid) in (builder.ptex_faces.len()..).zip(&desc.grids) {
            for block in blocks(grid) {
                builder.add(Kind::Bezier, face, &bicubic_corners(refined.bezier_net(block)), 0);
            }
        }
        refined.stencils.end_stage();

        let mut stats = Stats { refined_points: refined.stencils.rows.len(), ..Stats::default() };
        stats.note(builder.collapsed, "sides collapsed to a point");
        builder.list.vertex_keys = refined.stencils.point_count();
        let parts = Parts {
            points: &desc.points,
            subsets: &[],
            ptex_faces: builder.ptex_faces,
            list: builder.list,
            stencils: refined.stencils,
            normals: NormalTable::default(),
            channels: Channels::default(),
        };
        parts.finish(builder.packer, stats)
    }
}

#[derive(Default)]
struct Builder {
    packer: Packer,
    list: PatchList,
    ptex_faces: Vec<u32>,
    /// By control points, in the direction that sorts first.
    edge_keys: FxHashMap<[u32; 4], u32>,
    collapsed: usize,
}

impl Builder {
    fn add(&mut self, kind: Kind, face: usize, corners: &[[u32; 4]], weights: u32) {
        let mut detail = ExplicitDetail { weights, collapsed: 0 };
        let (face, cell) = (face as u32, Cell::whole(self.ptex_faces.len() as u32));
        let mut patch = Patch::new(kind, face, cell);
        patch.source = self.packer.indices(corners.iter().copied());
        for (side, points) in sides(corners).enumerate() {
            let mut reversed = points;
            reversed.reverse();
            let fresh = self.list.edge_keys;
            // Patches around a pole share only its vertex, so each keeps its own segments there.
            let key = if is_collapsed(points) {
                detail.collapsed |= 1 << side;
                self.collapsed += 1;
                fresh
            } else {
                *self.edge_keys.entry(points.min(reversed)).or_insert(fresh)
            };
            self.list.edge_keys += u32::from(key == fresh);
            patch.corners[side] = points[0];
            patch.sides[side] = Side::Whole(EdgeUse {
                key,
                forward: points <= reversed,
                smooth: false,
                collapsed: is_collapsed(points),
            });
        }
        patch.detail = self.packer.word(detail);
        self.list.patches.push(patch);
        self.ptex_faces.push(face);
    }
}

/// Each 4 × 4 block, row by row.
fn blocks(grid: &SplineGrid) -> impl Iterator<Item = [u32; 16]> {
    let columns = grid.columns as usize;
    let firsts = (0..grid.points.len() - 3 * columns).filter(move |at| at % columns < columns - 3);
    firsts.map(move |first| std::array::from_fn(|i| grid.points[first + i / 4 * columns + i % 4]))
}

/// Gives equal combinations of the caller's points one index.
struct RefinedPoints {
    stencils: Stencils,
    /// By sorted points, each with its weight in 36ths.
    known: FxHashMap<Vec<(u32, u32)>, u32>,
}

impl RefinedPoints {
    fn bezier_net(&mut self, block: [u32; 16]) -> [u32; 16] {
        std::array::from_fn(|slot| {
            let (u, v) = (SPLINE_TO_BEZIER[slot % 4], SPLINE_TO_BEZIER[slot / 4]);
            let terms = (0..16).map(|i| (block[i], u[i % 4] * v[i / 4]));
            self.combination(terms.filter(|&(_, weight)| weight > 0).collect())
        })
    }

    fn combination(&mut self, mut terms: Vec<(u32, u32)>) -> u32 {
        terms.sort_unstable();
        terms.dedup_by(|(point, weight), (kept, sum)| {
            *sum += if point == kept { *weight } else { 0 };
            point == kept
        });
        *self.known.entry(terms).or_insert_with_key(|terms| {
            let row: Vec<_> =
                terms.iter().map(|&(point, weight)| (point, weight as f32 / 36.0)).collect();
            self.stencils.push(&row)
        })
    }
}
