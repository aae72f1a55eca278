//! What a mesh carries for its materials: UVs, normals, colours and face subsets.

use super::primvar::{Primvar, Rate, corner_faces, corner_values};
use super::reader::Reader;
use super::stage::Prim;
use super::value::Element;
use crate::formats::seams::{bits, mean_colors, share_equal};
use crate::formats::tally::{Read, fault};
use crate::{CageDesc, FaceVarying, UvRule};
use glam::{Affine2, Vec2, Vec3};
use rustc_hash::FxHashMap;

/// What UV sets are called where no material names one, most usual first.
const UV_NAMES: [&str; 5] = ["st", "st0", "uv", "UVMap", "map1"];
/// Face colours become subsets, each of which is a draw. Past this many they become vertex colours.
const MAX_FACE_COLORS: usize = 256;

/// Where a material's maps get their coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct UvSource {
    pub primvar: Option<String>,
    pub transform: Affine2,
}

/// What a mesh's materials read from it. Instances with equal needs share a cage.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Needs {
    pub uvs: UvSource,
    /// The primvar that colours each part: the faces in no GeomSubset, then each GeomSubset.
    pub colors: Vec<Option<String>>,
}

/// The look of one subset of a cage.
#[derive(Clone, Copy)]
pub(super) struct Swatch {
    /// The part that its faces are in, counted as in [`Needs::colors`].
    pub part: usize,
    /// The colour that the mesh gives them: white where it is in the vertices.
    pub color: Option<Vec3>,
}

/// A primvar by corner. USD draws a mesh without a malformed primvar, and so do we.
fn channel<T: Element>(
    reader: &Reader,
    prim: &Prim,
    primvar: Read<Option<Primvar<T>>>,
    desc: &CageDesc,
) -> Option<Channel<T>> {
    let by_corner = |primvar: Primvar<T>| {
        Ok(Channel {
            rate: primvar.rate,
            indexed: primvar.is_indexed(),
            values: primvar.by_corner(desc)?,
        })
    };
    let read = primvar.and_then(|primvar| primvar.map(by_corner).transpose());
    read.map_err(|error| reader.tally.warn(prim.path(), format!("a primvar is ignored: {error}")))
        .ok()?
}

struct Channel<T> {
    rate: Rate,
    indexed: bool,
    values: FaceVarying<T>,
}

fn primvar<T: Element>(reader: &Reader, prim: &Prim, name: &str) -> Read<Option<Primvar<T>>> {
    Primvar::read(reader, prim, &format!("primvars:{name}"), Rate::Constant)
}

/// Sets the UVs and normals of `desc`.
pub(super) fn read_channels(
    reader: &Reader,
    prim: &Prim,
    needs: &Needs,
    polygonal: bool,
    desc: &mut CageDesc,
) -> Read<()> {
    let name = uv_name(reader, prim, needs.uvs.primvar.as_deref())?;
    if let Some(mut uvs) =
        name.and_then(|name| channel(reader, prim, read_uvs(reader, prim, &name), desc))
    {
        match uvs.rate {
            Rate::Vertex => desc.rules.uv = UvRule::None,
            Rate::Varying => desc.rules.uv = UvRule::All,
            // Without indices every edge is a seam to USD. Polygons look the same either way, and
            // with only their real seams they can be subdivided on request.
            _ if polygonal && !uvs.indexed => {
                uvs.values = share_equal::<_, 2>(&desc.face_vertices, corner_values(&uvs.values));
            }
            _ => {}
        }
        uvs.values.values.iter_mut().for_each(|uv| *uv = needs.uvs.transform.transform_point2(*uv));
        desc.uvs = Some(uvs.values);
    }
    let normals = primvar::<Vec3>(reader, prim, "normals").transpose();
    let normals =
        normals.or_else(|| Primvar::read(reader, prim, "normals", Rate::Vertex).transpose());
    desc.normals = channel(reader, prim, normals.transpose(), desc)
        .map(|normals| share_equal::<_, 3>(&desc.face_vertices, corner_values(&normals.values)));
    Ok(())
}

/// Houdini writes UVs with a third number.
fn read_uvs(reader: &Reader, prim: &Prim, name: &str) -> Read<Option<Primvar<Vec2>>> {
    primvar(reader, prim, name).or_else(|error| match primvar::<Vec3>(reader, prim, name) {
        Ok(wide) => Ok(wide.map(|wide| wide.map(Vec3::truncate))),
        Err(_) => Err(error),
    })
}

/// The UV set that the material asks for, else the likeliest one.
fn uv_name(reader: &Reader, prim: &Prim, wanted: Option<&str>) -> Read<Option<String>> {
    let mut sets = Vec::new();
    for property in prim.property_names("primvars:")? {
        let Some(name) = property.strip_prefix("primvars:") else { continue };
        let kind = prim.metadata::<String>(&property, "typeName")?;
        let rank = [wanted].into_iter().flatten().chain(UV_NAMES).position(|known| known == name);
        if rank.is_some() || kind.is_some_and(|kind| kind.starts_with("texCoord")) {
            sets.push((rank.unwrap_or(usize::MAX), name.to_owned()));
        }
    }
    if sets.len() > 1 {
        reader.tally.warn(prim.path(), "only one of its UV sets is read");
    }
    Ok(sets.into_iter().min().map(|(_, name)| name))
}

/// Sets the subsets and vertex colours of `desc`, and tells how each subset looks.
pub(super) fn read_subsets(
    reader: &Reader,
    prim: &Prim,
    subsets: &[Prim],
    needs: &Needs,
    desc: &mut CageDesc,
) -> Read<Vec<Swatch>> {
    let parts = face_parts(reader, subsets, desc.face_sizes.len())?;
    let mut face_colors = vec![None; parts.len()];
    let mut corner_colors = Vec::new();
    let mut names: Vec<_> = needs.colors.iter().flatten().collect();
    names.sort();
    names.dedup();
    for name in names {
        let colors = channel(reader, prim, primvar::<Vec3>(reader, prim, name), desc);
        // A constant colour may differ between instances, so it is left to the material.
        let Some(colors) = colors.filter(|colors| colors.rate != Rate::Constant) else { continue };
        let distinct =
            share_equal::<_, 3>(&vec![0; desc.face_vertices.len()], corner_values(&colors.values));
        let by_face = colors.rate == Rate::Face && distinct.values.len() <= MAX_FACE_COLORS;
        let corners =
            corner_faces(desc).zip(&desc.face_vertices).zip(corner_values(&colors.values));
        for ((face, &vertex), color) in corners {
            if needs.colors[parts[face as usize]].as_ref() == Some(name) {
                face_colors[face as usize] = Some(if by_face { color } else { Vec3::ONE });
                corner_colors.extend((!by_face).then_some((vertex, color.extend(1.0))));
            }
        }
    }
    if !corner_colors.is_empty() {
        let means = mean_colors(desc.points.len(), corner_colors.iter().copied());
        if corner_colors.iter().any(|&(vertex, color)| means[vertex as usize] != color) {
            reader.tally.warn(prim.path(), "colours that differ around a vertex are averaged");
        }
        desc.attributes.push(means);
    }

    let (mut swatches, mut numbers) = (Vec::new(), FxHashMap::default());
    let subset = |(part, color): (usize, Option<Vec3>)| {
        *numbers.entry((part, color.map(|color| color.to_array().map(bits)))).or_insert_with(|| {
            swatches.push(Swatch { part, color });
            swatches.len() as u32 - 1
        })
    };
    let faces = parts.into_iter().zip(face_colors).map(subset).collect();
    if swatches.len() > 1 {
        desc.subsets = faces;
    }
    Ok(swatches)
}

/// The part of each face, counted as in [`Needs::colors`].
fn face_parts(reader: &Reader, subsets: &[Prim], face_count: usize) -> Read<Vec<usize>> {
    let mut parts = vec![0; face_count];
    for (number, subset) in subsets.iter().enumerate() {
        let faces = reader.list::<u32>(subset, "indices").and_then(|faces| {
            match faces.iter().find(|&&face| face as usize >= face_count) {
                Some(face) => {
                    Err(fault!("it refers to face {face}, but there are only {face_count}"))
                }
                None => Ok(faces),
            }
        });
        for face in reader.tally.or_skip(subset.path(), "subset", faces)?.unwrap_or_default() {
            parts[face as usize] = number + 1;
        }
    }
    Ok(parts)
}
