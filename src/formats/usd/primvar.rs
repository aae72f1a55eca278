//! Primvars: values per mesh, face, point or face corner, perhaps through indices.

use super::reader::Reader;
use super::stage::Prim;
use super::value::Element;
use crate::formats::tally::{Read, Within, fault};
use crate::{CageDesc, FaceVarying};

/// What a primvar has one value for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rate {
    Constant,
    Face,
    /// A point, interpolated linearly.
    Varying,
    /// A point, interpolated as the surface is.
    Vertex,
    Corner,
}

pub(super) struct Primvar<T> {
    pub rate: Rate,
    /// The elements in one value.
    pub width: usize,
    values: Vec<T>,
    indices: Vec<u32>,
    place: String,
}

impl<T: Element> Primvar<T> {
    /// Reads the attribute `name`, whose rate is `default` unless it says otherwise.
    pub fn read(reader: &Reader, prim: &Prim, name: &str, default: Rate) -> Read<Option<Self>> {
        let values = reader.list(prim, name)?;
        if values.is_empty() {
            return Ok(None);
        }
        let place = prim.place(name);
        let rate = match prim.metadata::<String>(name, "interpolation")?.as_deref() {
            None => default,
            Some("constant") => Rate::Constant,
            Some("uniform") => Rate::Face,
            Some("varying") => Rate::Varying,
            Some("vertex") => Rate::Vertex,
            Some("faceVarying") => Rate::Corner,
            Some(other) => return Err(fault!("{other:?} is not an interpolation")).within(place),
        };
        let width = prim.metadata::<u32>(name, "elementSize")?.unwrap_or(1).max(1) as usize;
        let indices: Vec<u32> = reader.list(prim, &format!("{name}:indices"))?;
        if let Some(at) = indices.iter().position(|&index| index as usize >= values.len()) {
            let (index, count) = (indices[at], values.len());
            return Err(fault!("index {at} refers to value {index}, but there are only {count}"))
                .within(place);
        }
        Ok(Some(Self { rate, width, values, indices, place }))
    }

    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Primvar<U> {
        let Self { rate, width, values, indices, place } = self;
        Primvar { rate, width, values: values.into_iter().map(convert).collect(), indices, place }
    }

    pub fn is_indexed(&self) -> bool {
        !self.indices.is_empty()
    }

    /// The elements in order, with the indices followed.
    pub fn flattened(self) -> Vec<T> {
        if self.indices.is_empty() {
            return self.values;
        }
        self.indices.iter().map(|&index| self.values[index as usize].clone()).collect()
    }

    /// The values with an index for each corner of `mesh`, whose faces must be sound.
    pub fn by_corner(self, mesh: &CageDesc) -> Read<FaceVarying<T>> {
        let corners = mesh.face_vertices.len();
        let (needed, slots): (_, Vec<u32>) = match self.rate {
            Rate::Constant => (1, vec![0; corners]),
            Rate::Face => (mesh.face_sizes.len(), corner_faces(mesh).collect()),
            Rate::Varying | Rate::Vertex => (mesh.points.len(), mesh.face_vertices.clone()),
            Rate::Corner => (corners, (0..corners as u32).collect()),
        };
        let found = if self.is_indexed() { self.indices.len() } else { self.values.len() };
        if found < needed {
            return Err(fault!("it has {found} values, but {needed} are needed"))
                .within(self.place);
        }
        let index = |slot: u32| self.indices.get(slot as usize).copied().unwrap_or(slot);
        Ok(FaceVarying { indices: slots.into_iter().map(index).collect(), values: self.values })
    }
}

/// The face of each corner.
pub(super) fn corner_faces(mesh: &CageDesc) -> impl Iterator<Item = u32> {
    (0..).zip(&mesh.face_sizes).flat_map(|(face, &size)| std::iter::repeat_n(face, size as usize))
}

/// The value at each corner.
pub(super) fn corner_values<T: Copy>(channel: &FaceVarying<T>) -> impl Iterator<Item = T> {
    channel.indices.iter().map(|&index| channel.values[index as usize])
}
