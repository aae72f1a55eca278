//! Cages as tagged OBJ. `{:?}` prints a float's shortest digits that read back to the same bits.

use super::tags::{BOUNDARY, CREASE, Choice, SCHEME, TRIANGLE, UV};
use super::write_mesh::{write_corner, write_values};
use crate::cage::srgb::{linear_to_srgb, srgb_to_linear};
use crate::formats::{FormatError, write_whole};
use crate::{Cage, CageDesc, Corner, Crease, CreaseScalar, INFINITELY_SHARP};
use std::io::{self, Write};
use std::path::Path;

/// Writes a cage as an OBJ file with tags, [whole or not at all](write_whole).
///
/// It reads back as an equal cage, but for an infinite sharpness, which is written as
/// [`INFINITELY_SHARP`] or 0. Subsets become materials named `subset0`, `subset1` and so on.
///
/// # Errors
/// The write fails.
pub fn write_cage_obj(path: impl AsRef<Path>, cage: &Cage) -> Result<(), FormatError> {
    write_whole(path, |out| write_cage(out, cage))
}

pub(super) fn write_cage(out: &mut dyn Write, cage: &Cage) -> io::Result<()> {
    write_vertices(out, cage.desc())?;
    write_faces(out, cage)?;
    write_tags(out, cage.desc())
}

fn write_vertices(out: &mut dyn Write, desc: &CageDesc) -> io::Result<()> {
    let colors = desc.attributes.first();
    let opaque = colors.is_none_or(|colors| colors.iter().all(|color| color.w == 1.0));
    for (vertex, point) in desc.points.iter().enumerate() {
        write!(out, "v {:?} {:?} {:?}", point.x, point.y, point.z)?;
        if let Some(color) = colors.map(|colors| colors[vertex]) {
            for linear in color.truncate().to_array() {
                write!(out, " {:?}", short_srgb(linear))?;
            }
            if !opaque {
                write!(out, " {:?}", color.w)?;
            }
        }
        writeln!(out)?;
    }
    for uv in desc.uvs.iter().flat_map(|uvs| &uvs.values) {
        write_values(out, "vt", &uv.to_array())?;
    }
    for normal in desc.normals.iter().flat_map(|normals| &normals.values) {
        write_values(out, "vn", &normal.to_array())?;
    }
    Ok(())
}

/// The sRGB value in six decimals where those read back exactly, as they do if it came from a file.
fn short_srgb(linear: f32) -> f64 {
    let exact = linear_to_srgb(linear);
    let short = (exact * 1e6).round() / 1e6;
    // Whole numbers past 1 would be taken for levels from 0 to 255.
    let safe =
        |value: f64| if value > 1.0 && value.fract() == 0.0 { value.next_up() } else { value };
    safe(if srgb_to_linear(short) == linear { short } else { exact })
}

fn write_faces(out: &mut dyn Write, cage: &Cage) -> io::Result<()> {
    let desc = cage.desc();
    // Subsets are numbered as they are first named.
    let mut current = desc.subsets.iter().max();
    for subset in current.into_iter().flat_map(|&last| 0..=last) {
        writeln!(out, "usemtl subset{subset}")?;
    }
    let mut corner = 0;
    for (face, vertices) in cage.faces().enumerate() {
        if let Some(subset) = desc.subsets.get(face).filter(|&subset| Some(subset) != current) {
            writeln!(out, "usemtl subset{subset}")?;
            current = Some(subset);
        }
        write!(out, "f")?;
        for &vertex in vertices {
            let uv = desc.uvs.as_ref().map(|uvs| uvs.indices[corner]);
            let normal = desc.normals.as_ref().map(|normals| normals.indices[corner]);
            write_corner(out, vertex, uv, normal)?;
            corner += 1;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_tags(out: &mut dyn Write, desc: &CageDesc) -> io::Result<()> {
    write_rule(out, &SCHEME, desc.rules.scheme)?;
    write_rule(out, &BOUNDARY, desc.rules.boundary)?;
    write_rule(out, &UV, desc.rules.uv)?;
    write_rule(out, &CREASE, desc.rules.crease)?;
    write_rule(out, &TRIANGLE, desc.rules.triangle)?;
    let finite =
        |value: f32| if value.is_finite() { value } else { value.clamp(0.0, INFINITELY_SHARP) };
    for &Crease { vertices: [a, b], sharpness } in &desc.creases {
        writeln!(out, "t crease 2/1/0 {a} {b} {:?}", finite(sharpness))?;
    }
    for &Corner { vertex, sharpness } in &desc.corners {
        writeln!(out, "t corner 1/1/0 {vertex} {:?}", finite(sharpness))?;
    }
    for face in &desc.holes {
        writeln!(out, "t hole 1/0/0 {face}")?;
    }
    for CreaseScalar { from, to, value } in &desc.crease_scalars {
        writeln!(out, "t creasescalar 2/1/0 {from} {to} {value:?}")?;
    }
    for (attribute, values) in desc.attributes.iter().enumerate().skip(1) {
        for (vertex, value) in values.iter().enumerate() {
            write_values(
                out,
                &format!("t attribute 2/4/0 {attribute} {vertex}"),
                &value.to_array(),
            )?;
        }
    }
    Ok(())
}

fn write_rule<T: Default + PartialEq>(
    out: &mut dyn Write,
    tag: &Choice<T>,
    rule: T,
) -> io::Result<()> {
    let counts = if tag.numeric { "1/0/0" } else { "0/0/1" };
    match tag.values.iter().find(|(_, known)| *known == rule && rule != T::default()) {
        Some((value, _)) => writeln!(out, "t {} {counts} {value}", tag.name),
        None => Ok(()),
    }
}
