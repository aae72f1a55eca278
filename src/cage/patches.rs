//! Patches given by their control points.

use super::{CageError, validate};
use crate::limits::{MAX_FACES, MAX_POINTS, MAX_WEIGHT};
use glam::Vec3;

/// For each corner of a bicubic's net: its point, the points towards the next and the previous
/// corner, and the inner point.
const BICUBIC_CORNERS: [[usize; 4]; 4] =
    [[0, 1, 4, 5], [3, 7, 2, 6], [15, 14, 11, 10], [12, 8, 13, 9]];
const TRIANGLE_CORNERS: [[usize; 4]; 3] = [[0, 1, 4, 5], [3, 6, 2, 5], [9, 7, 8, 5]];

/// A uniform bicubic B-spline surface, with a patch for every 4 × 4 block of its points.
///
/// To close it into a tube, end each row with its first three indices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SplineGrid {
    /// The points in a row, four or more.
    pub columns: u32,
    /// Indices of points: four or more rows, with u along each.
    pub points: Vec<u32>,
}

impl SplineGrid {
    /// A grid whose `points` lie in rows of `columns`.
    pub fn new(columns: u32, points: Vec<u32>) -> Self {
        Self { columns, points }
    }
}

/// The parts of [`Patches`], not yet checked. Start from [`PatchesDesc::new`] and add patches.
///
/// The outside is where u turns counter-clockwise to v. Patches are stitched, bit for bit, where
/// their borders have the same indices. A side that repeats one index is collapsed to that point.
///
/// Faces are numbered through the bicubics, the triangles and then the grids. Each patch is a Ptex
/// face, whose own (u, v) are its texture coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PatchesDesc {
    /// The rest pose.
    pub points: Vec<Vec3>,
    /// Bicubic Bézier patches: four rows of indices, with u along each.
    pub bicubics: Vec<[u32; 16]>,
    /// Weights that make the bicubics rational, one list for each, or none. Points are not
    /// multiplied by them. A point has one weight on all the borders that it is on, except between
    /// the corners of a collapsed side; on a triangle it counts as 1.
    pub weights: Vec<[f32; 16]>,
    /// Cubic Bézier triangles: rows of four, three, two and one indices, with u along each.
    pub triangles: Vec<[u32; 10]>,
    /// B-spline surfaces.
    pub grids: Vec<SplineGrid>,
}

impl PatchesDesc {
    /// Points with no patches yet.
    pub fn new(points: Vec<Vec3>) -> Self {
        Self { points, ..Self::default() }
    }
}

/// Bézier and B-spline patches whose indices and numbers have been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Patches {
    desc: PatchesDesc,
}

impl Patches {
    /// Checks `desc`.
    ///
    /// # Errors
    /// The first element that is out of range, not finite or past a [limit](crate::limits), or a
    /// point with two weights.
    pub fn new(desc: PatchesDesc) -> Result<Self, CageError> {
        let points = desc.points.len();
        validate::at_most("points", points, MAX_POINTS)?;
        validate::numbers("point", &desc.points, validate::is_coordinate)?;
        validate::indices("bicubic", desc.bicubics.iter().copied(), "point", points)?;
        validate::indices("triangle", desc.triangles.iter().copied(), "point", points)?;
        let grids = desc.grids.iter().map(|grid| grid.points.iter().copied());
        validate::indices("grid", grids, "point", points)?;
        let mut count = desc.bicubics.len() + desc.triangles.len();
        for (number, grid) in desc.grids.iter().enumerate() {
            let (columns, points) = (grid.columns as usize, grid.points.len());
            if columns < 4 || points % columns != 0 || points / columns < 4 {
                return Err(CageError::GridSize { grid: number, columns, points });
            }
            count += (columns - 3) * (points / columns - 3);
        }
        if count == 0 {
            return Err(CageError::NoFaces);
        }
        validate::at_most("patches", count, MAX_FACES)?;
        if !desc.weights.is_empty() {
            check_weights(&desc)?;
        }
        Ok(Self { desc })
    }

    /// The parts, as given.
    pub fn desc(&self) -> &PatchesDesc {
        &self.desc
    }

    /// The parts, to change and check again.
    pub fn into_desc(self) -> PatchesDesc {
        self.desc
    }
}

/// Whoever owns a border draws it for all, so all must mean the same curve.
fn check_weights(desc: &PatchesDesc) -> Result<(), CageError> {
    validate::length("lists of weights", desc.weights.len(), desc.bicubics.len())?;
    let in_range = |weight: &f32| (1.0 / MAX_WEIGHT..=MAX_WEIGHT).contains(weight);
    validate::numbers("a weight of bicubic", &desc.weights, |list| list.iter().all(in_range))?;

    let mut known = vec![None; desc.points.len()];
    for &triangle in &desc.triangles {
        for point in sides(&triangle_corners(triangle)).flatten() {
            known[point as usize] = Some(1.0);
        }
    }
    for (bicubic, (&points, &weights)) in desc.bicubics.iter().zip(&desc.weights).enumerate() {
        let (points, weights) = (bicubic_corners(points), bicubic_corners(weights));
        for (points, weights) in sides(&points).zip(sides(&weights)) {
            let counted = if is_collapsed(points) { 1 } else { 3 };
            for (point, weight) in points.into_iter().zip(weights).take(counted) {
                if *known[point as usize].get_or_insert(weight) != weight {
                    return Err(CageError::TwoWeights { bicubic, point });
                }
            }
        }
    }
    Ok(())
}

/// A bicubic's net, corner by corner.
pub(crate) fn bicubic_corners<T: Copy>(net: [T; 16]) -> [[T; 4]; 4] {
    BICUBIC_CORNERS.map(|corner| corner.map(|slot| net[slot]))
}

/// A triangle's net, corner by corner.
pub(crate) fn triangle_corners(net: [u32; 10]) -> [[u32; 4]; 3] {
    TRIANGLE_CORNERS.map(|corner| corner.map(|slot| net[slot]))
}

/// The control points of each side, from its corner to the next.
pub(crate) fn sides<T: Copy>(corners: &[[T; 4]]) -> impl Iterator<Item = [T; 4]> {
    let next = corners.iter().cycle().skip(1);
    corners.iter().zip(next).map(|(start, end)| [start[0], start[1], end[2], end[0]])
}

pub(crate) fn is_collapsed(side: [u32; 4]) -> bool {
    side == [side[0]; 4]
}
