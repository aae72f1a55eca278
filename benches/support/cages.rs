//! Cages of any size, and cages from files.

use super::{Result, shapes};
use std::path::Path;
use vk_subdiv::{Cage, CageDesc, formats};

/// Each spin makes four irregular vertices, and a quarter as many edges as vertices may spin.
const SPUN_SHARE: f32 = 0.1;

/// [`shapes::torus`] with about `faces` quads. Edges picked at random are spun within their two
/// faces, which gives a tenth of the vertices valence 3 or 5, as on a retopologised scan.
pub fn irregular_torus(faces: u32) -> CageDesc {
    let across = 2 * (f64::from(faces) / 10.0).sqrt().round().max(2.0) as u32;
    let around = 2 * (faces / across).div_ceil(2).max(2);
    let mut desc = shapes::torus(around, across);
    let mut rng = fastrand::Rng::with_seed(1);
    let rows = desc.face_vertices.chunks_exact_mut(4 * around as usize).step_by(2);
    for pair in rows.flat_map(|row| row.as_chunks_mut::<8>().0) {
        if rng.f32() < SPUN_SHARE {
            let [a, b, e, f, _, c, d, _] = *pair;
            *pair = [a, b, c, d, d, e, f, a];
        }
    }
    desc
}

/// A cage with the stem of its file's name.
pub struct Named {
    pub name: String,
    pub cage: Cage,
}

impl Named {
    pub fn new(name: &str, desc: CageDesc) -> Self {
        Self { name: name.into(), cage: shapes::cage(desc) }
    }

    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, cage: formats::read_cage(path)? })
    }
}
