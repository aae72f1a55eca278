//! Captured meshes as OBJ.

use crate::formats::MeshOptions;
use crate::{CapturedVertex, IndexedMesh, Primitive};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// Bit-identical positions share a `v` line, so a watertight mesh is connected in any OBJ reader.
pub(in crate::formats) fn write_mesh(
    out: &mut dyn Write,
    mesh: &IndexedMesh,
    options: &MeshOptions,
) -> io::Result<()> {
    // An `l` line has no place for normals.
    let (keyword, has_normals) = match mesh.primitive {
        Primitive::Triangles => ("f", true),
        Primitive::Lines => ("l", false),
    };
    let positions = write_distinct(out, "v", mesh, |vertex| vertex.position)?;
    let uvs =
        options.uvs.then(|| write_distinct(out, "vt", mesh, |vertex| vertex.uv)).transpose()?;
    let normals =
        has_normals.then(|| write_distinct(out, "vn", mesh, |vertex| vertex.normal)).transpose()?;
    for indices in mesh.primitives() {
        out.write_all(keyword.as_bytes())?;
        for &index in indices {
            let of = |numbers: &Vec<u32>| numbers[index as usize];
            write_corner(out, of(&positions), uvs.as_ref().map(of), normals.as_ref().map(of))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes a line for each distinct value, and returns the number of each vertex's.
fn write_distinct<const N: usize>(
    out: &mut dyn Write,
    keyword: &str,
    mesh: &IndexedMesh,
    value_of: fn(&CapturedVertex) -> [f32; N],
) -> io::Result<Vec<u32>> {
    let mut known = FxHashMap::default();
    let mut numbers = Vec::with_capacity(mesh.vertices.len());
    for value in mesh.vertices.iter().map(value_of) {
        let next = known.len() as u32;
        let number = *known.entry(value.map(f32::to_bits)).or_insert(next);
        if number == next {
            write_values(out, keyword, &value)?;
        }
        numbers.push(number);
    }
    Ok(numbers)
}

/// Writes a line of floats that read back to the same bits.
pub(super) fn write_values(out: &mut dyn Write, start: &str, values: &[f32]) -> io::Result<()> {
    out.write_all(start.as_bytes())?;
    values.iter().try_for_each(|value| write!(out, " {value:?}"))?;
    writeln!(out)
}

/// Writes one corner of a face or line, from indices that count from 0.
pub(super) fn write_corner(
    out: &mut dyn Write,
    vertex: u32,
    uv: Option<u32>,
    normal: Option<u32>,
) -> io::Result<()> {
    let from_one = |index: u32| u64::from(index) + 1;
    let vertex = from_one(vertex);
    match (uv.map(from_one), normal.map(from_one)) {
        (None, None) => write!(out, " {vertex}"),
        (Some(uv), None) => write!(out, " {vertex}/{uv}"),
        (None, Some(normal)) => write!(out, " {vertex}//{normal}"),
        (Some(uv), Some(normal)) => write!(out, " {vertex}/{uv}/{normal}"),
    }
}
