//! Bézier patches as text: their count, then for each its two degrees and its points, one a line.

use super::FormatError;
use super::input::read_bytes;
use super::obj::text::for_each_statement;
use super::obj::words::{Words, coordinate, integer, quoted};
use crate::limits::{MAX_FACES, MAX_POINTS};
use crate::scene::{Object, Scene};
use crate::{Cage, CageDesc, CageError, Patches, PatchesDesc, Scheme};
use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;
use std::path::Path;

/// Each patch is nine faces of its object's cage.
const MAX_PATCHES: usize = MAX_FACES / 9;
const _: () = assert!(16 * MAX_PATCHES <= MAX_POINTS);

/// Reads a `.bpt` file in memory. Equal points are merged, which stitches the patches, and degrees
/// 1 and 2 are raised to 3.
///
/// # Errors
/// The first line that is malformed or passes a [limit](crate::limits), or the file is cut short.
pub fn parse_bpt(bytes: impl AsRef<[u8]>) -> Result<Patches, FormatError> {
    let mut parser = Parser::default();
    for_each_statement(bytes.as_ref(), |statement| parser.line(statement.words))?;
    let found = parser.desc.bicubics.len();
    match parser.count {
        None => Err(FormatError::invalid("the file is empty")),
        Some(count) if found < count => Err(FormatError::invalid(format!(
            "the file is cut short after {found} of its {count} patches"
        ))),
        Some(_) => Ok(Patches::new(parser.desc)?),
    }
}

pub(super) fn read(path: &Path) -> Result<Scene, FormatError> {
    let patches = parse_bpt(read_bytes(path)?)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let object = Object::new(name, control_nets(patches.desc())?);
    let object = Object { patches: Some(patches.into()), ..object };
    Ok(Scene { objects: vec![object], ..Scene::default() })
}

fn control_nets(desc: &PatchesDesc) -> Result<Cage, CageError> {
    let quads = [0, 1, 2, 4, 5, 6, 8, 9, 10].map(|at| [at, at + 1, at + 5, at + 4]);
    let corners = desc.bicubics.iter().flat_map(|net| quads.as_flattened().iter().map(|&i| net[i]));
    let sizes = vec![4; quads.len() * desc.bicubics.len()];
    let mut cage = CageDesc::new(desc.points.clone(), sizes, corners.collect());
    cage.rules.scheme = Scheme::Bilinear;
    Cage::new(cage)
}

#[derive(Default)]
struct Parser {
    count: Option<usize>,
    /// Of the patch being read: across its rows, and along them.
    degrees: Option<[usize; 2]>,
    net: Vec<DVec3>,
    desc: PatchesDesc,
    indices: FxHashMap<[u32; 3], u32>,
}

impl Parser {
    fn line(&mut self, words: Words) -> Result<(), FormatError> {
        if words.count() == 0 {
            return Ok(());
        }
        match (self.count, self.degrees) {
            (None, _) => {
                let [count] = exactly(words, "the number of patches")?;
                self.count = Some(whole(count, "the number of patches", MAX_PATCHES)?);
            }
            (Some(count), None) if self.desc.bicubics.len() == count => {
                let why = format!("the file goes on after its {count} patches");
                return Err(FormatError::invalid(why));
            }
            (_, None) => {
                let [v, u] = exactly(words, "a patch's two degrees")?;
                self.degrees = Some([whole(v, "a degree", 3)?, whole(u, "a degree", 3)?]);
            }
            (_, Some([v, u])) => {
                let [x, y, z] = exactly(words, "a point's three coordinates")?.map(coordinate);
                self.net.push(Vec3::new(x?, y?, z?).as_dvec3());
                if self.net.len() == (v + 1) * (u + 1) {
                    self.end_patch(u + 1);
                }
            }
        }
        Ok(())
    }

    fn end_patch(&mut self, row_length: usize) {
        let rows: Vec<_> = self.net.chunks(row_length).map(to_cubic).collect();
        let column = |u: usize| to_cubic(&rows.iter().map(|row| row[u]).collect::<Vec<_>>());
        let columns = [0, 1, 2, 3].map(column);
        let net = std::array::from_fn(|slot| {
            // Adding 0 turns -0 into 0.
            let point = columns[slot % 4][slot / 4].as_vec3() + 0.0;
            *self.indices.entry(point.to_array().map(f32::to_bits)).or_insert_with(|| {
                self.desc.points.push(point);
                self.desc.points.len() as u32 - 1
            })
        });
        self.desc.bicubics.push(net);
        self.net.clear();
        self.degrees = None;
    }
}

/// Raises a Bézier curve's degree, with the same result from either end.
fn to_cubic(points: &[DVec3]) -> [DVec3; 4] {
    let near = |a: DVec3, b: DVec3| (2.0 * a + b) / 3.0;
    match *points {
        [a, b] => [a, near(a, b), near(b, a), b],
        [a, b, c] => [a, near(b, a), near(b, c), c],
        _ => std::array::from_fn(|i| points[i]),
    }
}

fn exactly<'a, const N: usize>(words: Words<'a>, what: &str) -> Result<[&'a [u8]; N], FormatError> {
    let found: Vec<_> = words.take(N + 1).collect();
    found.try_into().map_err(|_| FormatError::invalid(format!("this line must hold just {what}")))
}

fn whole(word: &[u8], what: &str, most: usize) -> Result<usize, FormatError> {
    let value = integer(word).and_then(|value| usize::try_from(value).ok());
    let why = || FormatError::invalid(format!("{what} must be 1 to {most}, not {}", quoted(word)));
    value.filter(|value| (1..=most).contains(value)).ok_or_else(why)
}
