//! The checks that let every later layer index without fear.

use super::{Cage, CageDesc, CageError, Crease, FaceVarying};
use crate::limits::*;
use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

type Checked = Result<(), CageError>;

pub(crate) fn at_most(what: &'static str, count: usize, limit: usize) -> Checked {
    if count > limit { Err(CageError::TooMany { what, count, limit }) } else { Ok(()) }
}

pub(crate) fn length(what: &'static str, found: usize, expected: usize) -> Checked {
    if found == expected { Ok(()) } else { Err(CageError::WrongLength { what, found, expected }) }
}

pub(crate) fn numbers<T>(
    element: &'static str,
    values: &[T],
    good: impl Fn(&T) -> bool,
) -> Checked {
    match values.iter().position(|value| !good(value)) {
        Some(number) => Err(CageError::BadNumber { element, number }),
        None => Ok(()),
    }
}

pub(crate) fn is_coordinate(point: &Vec3) -> bool {
    point.is_finite() && point.abs().max_element() <= MAX_COORDINATE
}

/// Checks the indices that each numbered `element` holds against the `count` of their `target`.
pub(crate) fn indices<I: IntoIterator<Item = u32>>(
    element: &'static str,
    elements: impl Iterator<Item = I>,
    target: &'static str,
    count: usize,
) -> Checked {
    for (number, held) in elements.enumerate() {
        if let Some(index) = held.into_iter().find(|&index| index as usize >= count) {
            return Err(CageError::OutOfRange { element, number, target, index, count });
        }
    }
    Ok(())
}

pub(super) fn face_starts(desc: &CageDesc) -> Result<Vec<u32>, CageError> {
    if desc.face_sizes.is_empty() {
        return Err(CageError::NoFaces);
    }
    at_most("faces", desc.face_sizes.len(), MAX_FACES)?;
    at_most("points", desc.points.len(), MAX_POINTS)?;
    let mut starts = Vec::with_capacity(desc.face_sizes.len() + 1);
    let mut total = 0;
    for (face, &size) in desc.face_sizes.iter().enumerate() {
        if !(3..=MAX_FACE_SIZE).contains(&(size as usize)) {
            return Err(CageError::FaceSize { face, size });
        }
        starts.push(total);
        total += size;
        at_most("face corners", total as usize, MAX_CORNERS)?;
    }
    starts.push(total);
    length("face vertices", desc.face_vertices.len(), total as usize)?;
    Ok(starts)
}

pub(super) fn contents(cage: &Cage) -> Checked {
    let desc = cage.desc();
    let points = desc.points.len();
    numbers("point", &desc.points, is_coordinate)?;
    indices("face", cage.faces().map(|face| face.iter().copied()), "vertex", points)?;
    valences(desc)?;
    if let Some(uvs) = &desc.uvs {
        numbers("UV", &uvs.values, |uv| is_coordinate(&uv.extend(0.0)))?;
        face_varying(cage, uvs, "UV", "UV indices")?;
    }
    if let Some(normals) = &desc.normals {
        numbers("normal", &normals.values, is_coordinate)?;
        face_varying(cage, normals, "normal", "normal indices")?;
    }
    attributes(&desc.attributes, points)?;
    creases(cage, &desc.creases)?;
    numbers("corner", &desc.corners, |corner| !corner.sharpness.is_nan())?;
    indices("corner", desc.corners.iter().map(|corner| [corner.vertex]), "vertex", points)?;
    let scalars = &desc.crease_scalars;
    numbers("crease scalar", scalars, |scalar| (0.0..=1.0).contains(&scalar.value))?;
    edges(cage, "crease scalar", scalars.iter().map(|scalar| [scalar.from, scalar.to]))?;
    indices("hole", desc.holes.iter().map(|&face| [face]), "face", cage.face_count())?;
    if !desc.subsets.is_empty() {
        length("face subsets", desc.subsets.len(), cage.face_count())?;
    }
    indices("face", desc.subsets.iter().map(|&subset| [subset]), "subset", MAX_SUBSETS)
}

pub(super) fn attributes(lists: &[Vec<Vec4>], points: usize) -> Checked {
    at_most("attributes", lists.len(), MAX_ATTRIBUTES)?;
    for values in lists {
        length("attribute values", values.len(), points)?;
        numbers("attribute of vertex", values, |value| value.is_finite())?;
    }
    Ok(())
}

fn valences(desc: &CageDesc) -> Checked {
    let mut counts = vec![0u16; desc.points.len()];
    for &vertex in &desc.face_vertices {
        counts[vertex as usize] += 1;
        if usize::from(counts[vertex as usize]) > MAX_VALENCE {
            return Err(CageError::Valence { vertex });
        }
    }
    Ok(())
}

fn face_varying<T>(
    cage: &Cage,
    channel: &FaceVarying<T>,
    value: &'static str,
    list: &'static str,
) -> Checked {
    at_most("face-varying values", channel.values.len(), MAX_POINTS)?;
    length(list, channel.indices.len(), cage.desc.face_vertices.len())?;
    let spans = cage.face_starts.windows(2);
    let faces =
        spans.map(|span| channel.indices[span[0] as usize..span[1] as usize].iter().copied());
    indices("face", faces, value, channel.values.len())
}

pub(super) fn creases(cage: &Cage, creases: &[Crease]) -> Checked {
    numbers("crease", creases, |crease| !crease.sharpness.is_nan())?;
    edges(cage, "crease", creases.iter().map(|crease| crease.vertices))
}

fn edges(
    cage: &Cage,
    element: &'static str,
    pairs: impl Iterator<Item = [u32; 2]> + Clone,
) -> Checked {
    indices(element, pairs.clone(), "vertex", cage.points().len())?;
    let key = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let mut found: FxHashMap<_, _> = pairs.clone().map(|pair| (key(pair), false)).collect();
    if found.is_empty() {
        return Ok(());
    }
    for face in cage.faces() {
        for (side, &from) in face.iter().enumerate() {
            if let Some(seen) = found.get_mut(&key([from, face[(side + 1) % face.len()]])) {
                *seen = true;
            }
        }
    }
    match pairs.enumerate().find(|&(_, pair)| !found[&key(pair)]) {
        Some((number, vertices)) => Err(CageError::MissingEdge { element, number, vertices }),
        None => Ok(()),
    }
}
