//! A cage from a PLY file's vertices and faces.

use super::records::{File, Record};
use crate::cage::validate;
use crate::formats::FormatError;
use crate::formats::seams::{bits, mean_colors, share_equal};
use crate::limits::{MAX_CORNERS, MAX_FACES, MAX_POINTS};
use crate::{Cage, CageDesc, srgb_to_linear};
use glam::{Vec2, Vec3, Vec4};
use ply_rs_bw::ply::{ElementDef, PropertyType, ScalarType};
use rustc_hash::FxHashMap;

/// The names that programs give to texture coordinates and to colours.
const UV_NAMES: [[&str; 2]; 4] =
    [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];
const COLOR_NAMES: [[&str; 3]; 3] =
    [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];

/// The file's lists. One that it lacks is empty.
#[derive(Default)]
struct Lists {
    points: Vec<Vec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    colors: Vec<Vec4>,
    face_sizes: Vec<u32>,
    face_vertices: Vec<u32>,
    /// For each face corner, as MeshLab writes them.
    corner_uvs: Vec<Vec2>,
    /// Faces of fewer than three corners.
    lines: usize,
}

pub(super) fn read(mut file: File, warnings: &mut Vec<String>) -> Result<Cage, FormatError> {
    let mut lists = Lists::default();
    for element in file.header.elements.clone().values() {
        match element.name.as_str() {
            "vertex" => lists.read_vertices(&mut file, element)?,
            "face" => lists.read_faces(&mut file, element)?,
            other => {
                file.for_each(element, |_| Ok(()))?;
                if element.count > 0 {
                    warnings.push(format!("the {other:?} elements are ignored"));
                }
            }
        }
    }
    warnings.extend(file.ending().map(String::from));
    if lists.lines > 0 {
        warnings.push(format!("{} faces of fewer than three corners are ignored", lists.lines));
    }
    lists.into_cage(warnings)
}

/// The places of these scalar properties, if the element has them all.
fn find<const N: usize>(element: &ElementDef, names: [&str; N]) -> Option<[usize; N]> {
    let places = names.map(|name| {
        let (place, _, property) = element.properties.get_full(name)?;
        matches!(property.data_type, PropertyType::Scalar(_)).then_some(place)
    });
    places.iter().all(Option::is_some).then(|| places.map(Option::unwrap_or_default))
}

fn floats<const N: usize>(record: &Record, places: [usize; N]) -> [f32; N] {
    places.map(|place| record.get(place)[0] as f32)
}

impl Lists {
    fn read_vertices(&mut self, file: &mut File, element: &ElementDef) -> Result<(), FormatError> {
        validate::at_most("vertices", element.count, MAX_POINTS)?;
        let position = find(element, ["x", "y", "z"])
            .ok_or_else(|| FormatError::invalid("the vertices lack x, y or z"))?;
        let normal = find(element, ["nx", "ny", "nz"]);
        let uv = UV_NAMES.into_iter().find_map(|names| find(element, names));
        let color = COLOR_NAMES.into_iter().find_map(|names| find(element, names));
        let alpha = find(element, ["alpha"]);
        let share = |record: &Record, place: usize| {
            record.get(place)[0]
                / match element.properties[place].data_type {
                    PropertyType::Scalar(ScalarType::Float | ScalarType::Double) => 1.0,
                    PropertyType::Scalar(ScalarType::UShort) => 65535.0,
                    _ => 255.0,
                }
        };
        file.for_each(element, |record| {
            let point = floats(&record, position).into();
            if !validate::is_coordinate(&point) {
                return Err(FormatError::invalid("its position is not a finite number in range"));
            }
            self.points.push(point);
            // Scanners write NaN where they have no normal; a zero one is computed.
            let known = |normal: Vec3| if normal.is_finite() { normal } else { Vec3::ZERO };
            self.normals.extend(normal.map(|places| known(floats(&record, places).into())));
            self.uvs.extend(uv.map(|places| Vec2::from(floats(&record, places))));
            self.colors.extend(color.map(|places| {
                let rgb = Vec3::from(places.map(|place| srgb_to_linear(share(&record, place))));
                rgb.extend(alpha.map_or(1.0, |[place]| share(&record, place) as f32))
            }));
            Ok(())
        })
    }

    fn read_faces(&mut self, file: &mut File, element: &ElementDef) -> Result<(), FormatError> {
        validate::at_most("faces", element.count, MAX_FACES)?;
        let place_of = |name: &str| element.properties.get_index_of(name);
        let Some(vertices) = place_of("vertex_indices").or(place_of("vertex_index")) else {
            return file
                .for_each(element, |_| Err(FormatError::invalid("it has no vertex_indices")));
        };
        let uvs = place_of("texcoord");
        let count = file.header.elements.get("vertex").map_or(0, |vertices| vertices.count);
        file.for_each(element, |record| {
            let face = record.get(vertices);
            let is_vertex =
                |index: f64| index.fract() == 0.0 && (0.0..count as f64).contains(&index);
            if let Some(index) = face.iter().find(|&&index| !is_vertex(index)) {
                let why = format!("it refers to vertex {index}, but there are only {count}");
                return Err(FormatError::invalid(why));
            }
            if face.len() < 3 {
                self.lines += 1;
                return Ok(());
            }
            validate::at_most("face corners", self.face_vertices.len() + face.len(), MAX_CORNERS)?;
            self.face_sizes.push(face.len() as u32);
            self.face_vertices.extend(face.iter().map(|&index| index as u32));
            if let Some(uvs) = uvs {
                let given = record.get(uvs).as_chunks().0.iter();
                let given = given.map(|&[u, v]| Vec2::new(u as f32, v as f32));
                self.corner_uvs.extend(given.chain(std::iter::repeat(Vec2::ZERO)).take(face.len()));
            }
            Ok(())
        })
    }

    /// Whether vertices were split on export: PLY has one normal, UV and colour for each, and some
    /// programs share none at all.
    fn was_split(&self) -> bool {
        !(self.normals.is_empty() && self.uvs.is_empty() && self.colors.is_empty())
            || self.face_vertices.len() == self.points.len()
    }

    fn into_cage(self, warnings: &mut Vec<String>) -> Result<Cage, FormatError> {
        let mut desc = CageDesc::default();
        let (mut known, weld) = (FxHashMap::default(), self.was_split());
        let mut point_of = Vec::new();
        for &point in &self.points {
            let next = desc.points.len() as u32;
            let number =
                if weld { *known.entry(point.to_array().map(bits)).or_insert(next) } else { next };
            desc.points.extend((number == next).then_some(point));
            point_of.push(number);
        }

        // The file's corners that stay, once welding has made some neighbours one.
        let (mut corners, mut start) = (Vec::new(), 0);
        let point_at = |corner: usize| point_of[self.face_vertices[corner] as usize];
        for size in self.face_sizes.iter().map(|&size| size as usize) {
            let stays =
                |&k: &usize| !weld || point_at(start + k) != point_at(start + (k + 1) % size);
            let kept: Vec<_> = (0..size).filter(stays).map(|k| start + k).collect();
            if kept.len() >= 3 {
                desc.face_sizes.push(kept.len() as u32);
                corners.extend(kept);
            }
            start += size;
        }
        let collapsed = self.face_sizes.len() - desc.face_sizes.len();
        if collapsed > 0 {
            warnings.push(format!("{collapsed} faces without area are ignored"));
        }

        desc.face_vertices = corners.iter().map(|&corner| point_at(corner)).collect();
        let vertices = || corners.iter().map(|&corner| self.face_vertices[corner] as usize);
        if !self.corner_uvs.is_empty() {
            let uvs = corners.iter().map(|&corner| self.corner_uvs[corner]);
            desc.uvs = Some(share_equal::<_, 2>(&desc.face_vertices, uvs));
        } else if !self.uvs.is_empty() {
            let uvs = vertices().map(|vertex| self.uvs[vertex]);
            desc.uvs = Some(share_equal::<_, 2>(&desc.face_vertices, uvs));
        }
        if !self.normals.is_empty() {
            let normals = vertices().map(|vertex| self.normals[vertex]);
            desc.normals = Some(share_equal::<_, 3>(&desc.face_vertices, normals));
        }
        if !self.colors.is_empty() {
            let colors = point_of.iter().copied().zip(self.colors.iter().copied());
            desc.attributes.push(mean_colors(desc.points.len(), colors));
        }
        Ok(Cage::new(desc)?)
    }
}
