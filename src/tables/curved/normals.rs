//! The normals of a triangle mesh, in a form that follows any pose; `normals.comp` poses them.

use crate::CageDesc;
use crate::contract::NormalArguments;
use crate::tables::pack::Packer;
use crate::tables::topology::{Level, NONE};
use glam::{DMat3, DVec3};
use rustc_hash::FxHashMap;

/// Semi-sharp features are hard from this sharpness on, and smooth below it.
const HARD_FROM: f32 = 1.0;

/// What `normals.comp` needs. Its results follow the cage's points in a pose.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NormalTable {
    pub count: u32,
    pub arguments: NormalArguments,
}

/// Each normal belongs to some of the corners at one vertex.
pub(super) struct Normals {
    first_point: u32,
    of_corner: Vec<u32>,
    /// Of unit length, or zero where the rest pose gives none.
    rest: Vec<DVec3>,
}

impl Normals {
    /// Takes the cage's normals, and computes those that it lacks or gives as zero.
    pub fn new(desc: &CageDesc, level: &Level) -> Self {
        let mut normals = Self {
            first_point: desc.points.len() as u32,
            of_corner: vec![NONE; level.corners.len()],
            rest: Vec::new(),
        };
        normals.take_given(desc);
        normals.compute_missing(desc, level);
        normals
    }

    /// Where a corner's normal lies among a pose's points.
    pub fn point(&self, corner: u32) -> u32 {
        self.first_point + self.of_corner[corner as usize]
    }

    /// Equal values are one normal whatever their indices, so that they stay equal in every pose.
    fn take_given(&mut self, desc: &CageDesc) {
        let Some(given) = &desc.normals else { return };
        let mut known = FxHashMap::default();
        for (corner, (&vertex, &index)) in desc.face_vertices.iter().zip(&given.indices).enumerate()
        {
            let Some(normal) = given.values[index as usize].as_dvec3().try_normalize() else {
                continue;
            };
            let bits = (normal.as_vec3() + 0.0).to_array().map(f32::to_bits);
            self.of_corner[corner] = *known.entry((vertex, bits)).or_insert_with(|| {
                self.rest.push(normal);
                self.rest.len() as u32 - 1
            });
        }
    }

    /// One normal for each run of faces between hard edges. Weighing faces by their angles makes
    /// it independent of how polygons were cut.
    fn compute_missing(&mut self, desc: &CageDesc, level: &Level) {
        let mut is_tip = vec![false; desc.points.len()];
        for corner in &desc.corners {
            is_tip[corner.vertex as usize] = corner.sharpness >= HARD_FROM;
        }
        let is_soft = |side: u32| level.side_sharpness(side) < HARD_FROM;
        let mut pending = Vec::new();
        for first in 0..level.corners.len() as u32 {
            if self.of_corner[first as usize] != NONE {
                continue;
            }
            let mut sum = DVec3::ZERO;
            pending.push(first);
            while let Some(corner) = pending.pop() {
                if self.of_corner[corner as usize] != NONE {
                    continue;
                }
                self.of_corner[corner as usize] = self.rest.len() as u32;
                let [a, b] = directions(desc, level, corner);
                sum += a.cross(b).normalize_or_zero() * a.dot(b).clamp(-1.0, 1.0).acos();
                if !is_tip[level.point(corner) as usize] {
                    pending.extend(level.turn_left(corner).filter(|&left| is_soft(left)));
                    pending.extend(level.turn_right(corner).filter(|_| is_soft(corner)));
                }
            }
            self.rest.push(sum.normalize_or_zero());
        }
    }

    pub fn pack(&self, desc: &CageDesc, level: &Level, packer: &mut Packer) -> NormalTable {
        let normal_of = |corner: &u32| self.of_corner[*corner as usize];
        let mut corners: Vec<_> = (0..level.corners.len() as u32).collect();
        corners.sort_by_key(normal_of);
        let mut starts = vec![0];
        for run in corners.chunk_by(|a, b| normal_of(a) == normal_of(b)) {
            starts.push(starts[starts.len() - 1] + run.len() as u32);
        }
        let triangle = |&corner: &u32| {
            [corner, level.next(corner), level.previous(corner), corner].map(|at| level.point(at))
        };
        let coordinates = |corner: &u32| {
            let [a, b] = directions(desc, level, *corner);
            let (x, z) = ((a + b).normalize_or_zero(), a.cross(b).normalize_or_zero());
            let frame = DMat3::from_cols(x, z.cross(x), z);
            let own = frame.transpose() * self.rest[normal_of(corner) as usize];
            // A triangle with no area at rest lends its own normal once a pose gives it one.
            let usable = z != DVec3::ZERO && own != DVec3::ZERO;
            if usable { own } else { DVec3::Z }.as_vec3().extend(0.0)
        };
        let arguments = NormalArguments {
            start_words: packer.words(&starts),
            triangles: packer.indices(corners.iter().map(triangle)),
            coordinates: packer.vectors(corners.iter().map(coordinates)),
        };
        NormalTable { count: self.rest.len() as u32, arguments }
    }
}

/// From a corner towards the next and the previous one, at rest.
fn directions(desc: &CageDesc, level: &Level, corner: u32) -> [DVec3; 2] {
    let at = |corner: u32| desc.points[level.point(corner) as usize].as_dvec3();
    [level.next(corner), level.previous(corner)].map(|to| (at(to) - at(corner)).normalize_or_zero())
}
