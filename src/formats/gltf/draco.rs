//! Primitives that Draco compressed, through the `draco-core` crate.

use super::accessor::Unpacked;
use super::document::{DRACO, Document, index_at};
use crate::formats::tally::{Read, fault};
use crate::limits::{MAX_FACES, MAX_POINTS, MAX_SCENE_NUMBERS};
use draco_core::{DataType, DecodeLimits, DecoderBuffer, Mesh, MeshDecoder, PointIndex};
use gltf::json::accessor::ComponentType;
use gltf::json::{Value, mesh::Primitive};

/// A decoded primitive.
pub(super) struct Draco<'a> {
    mesh: Mesh,
    /// Draco's number for each attribute that it holds, by glTF's name.
    numbers: &'a Value,
}

impl<'a> Draco<'a> {
    /// `None` if the primitive is not compressed.
    pub fn decode(document: &Document, primitive: &'a Primitive) -> Read<Option<Self>> {
        let fields = primitive.extensions.as_ref().and_then(|all| all.others.get(DRACO));
        let Some(fields) = fields else { return Ok(None) };
        let view = index_at(fields, "/bufferView")?;
        let bytes =
            document.view(view.ok_or_else(|| fault!("its Draco data has no bufferView"))?)?;
        let limits = DecodeLimits::default()
            .with_max_points(MAX_POINTS as u64)
            .with_max_faces(MAX_FACES as u64)
            .with_max_decoded_bytes((MAX_SCENE_NUMBERS * size_of::<f32>()) as u64);
        let mut mesh = Mesh::new();
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh)
            .map_err(|error| fault!("its Draco data cannot be decoded: {error}"))?;
        document.tally.spend(3 * mesh.num_faces())?;
        Ok(Some(Self { mesh, numbers: &fields["attributes"] }))
    }

    /// Three for each triangle, whatever the primitive's mode.
    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().as_flattened().iter().map(|point| point.0).collect()
    }

    /// An attribute's values, vertex after vertex; `None` if it was left uncompressed.
    pub fn attribute(&self, document: &Document, name: &str) -> Read<Option<Unpacked>> {
        let Some(number) = self.numbers.get(name) else { return Ok(None) };
        let attribute = (number.as_u64().and_then(|number| u32::try_from(number).ok()))
            .and_then(|number| self.mesh.attribute_by_unique_id(number))
            .ok_or_else(|| fault!("the Draco data has no attribute {number}"))?;
        let component = match attribute.data_type() {
            DataType::Int8 => ComponentType::I8,
            DataType::Uint8 => ComponentType::U8,
            DataType::Int16 => ComponentType::I16,
            DataType::Uint16 => ComponentType::U16,
            DataType::Int32 | DataType::Uint32 => ComponentType::U32,
            DataType::Float32 => ComponentType::F32,
            _ => return Err(fault!("its Draco data has a type that glTF does not define")),
        };
        let (width, count) = (usize::from(attribute.num_components()), self.mesh.num_points());
        document.tally.spend(count * width)?;
        let (stored, stride) = (attribute.buffer().data(), attribute.byte_stride() as usize);
        let mut bytes = Vec::new();
        for point in 0..count as u32 {
            let start = stride.checked_mul(attribute.mapped_index(PointIndex(point)).0 as usize);
            let value =
                start.and_then(|start| stored.get(start..)?.get(..width * component.size()));
            bytes.extend(value.ok_or_else(|| fault!("the Draco data lacks vertex {point}"))?);
        }
        Ok(Some(Unpacked { component, width, bytes }))
    }
}
