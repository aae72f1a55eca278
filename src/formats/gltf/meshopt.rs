//! Buffer views that meshoptimizer compressed, through the `meshoptimizer-rs` crate.

use super::document::{Document, index_at};
use crate::formats::tally::{Read, fault};
use gltf::json::{Index, Value, buffer::View};
use meshoptimizer_rs::{Workspace, codec};

/// Decompresses the `view` whose extension has these `fields`.
pub(super) fn decode(document: &Document, view: Index<View>, fields: &Value) -> Read<Vec<u8>> {
    let number = |name: &str| {
        fields[name].as_u64().ok_or_else(|| fault!("its meshopt compression has no valid {name}"))
    };
    let buffer = index_at(fields, "/buffer")?.ok_or_else(|| fault!("it names no buffer"))?;
    let offset = if fields["byteOffset"].is_null() { 0 } else { number("byteOffset")? };
    let packed = document.stored(view, buffer, offset, number("byteLength")?)?;
    let size = |name| number(name).map(|size| usize::try_from(size).unwrap_or(usize::MAX));
    let (count, stride) = (size("count")?, size("byteStride")?);
    document.tally.spend(count.saturating_mul(stride) / size_of::<f32>())?;

    let decode = match fields["mode"].as_str() {
        Some("ATTRIBUTES") => codec::decode_vertex_buffer,
        Some("TRIANGLES") => codec::decode_index_buffer,
        Some("INDICES") => codec::decode_index_sequence,
        _ => return Err(fault!("its meshopt mode is not one that the extension defines")),
    };
    let damaged = |error| fault!("its meshopt data is damaged: {error}");
    let workspace = &mut Workspace::default();
    let mut bytes = decode(count, stride, packed, workspace).map_err(damaged)?;
    let filter = match fields["filter"].as_str().unwrap_or("NONE") {
        "NONE" => return Ok(bytes),
        "OCTAHEDRAL" => codec::decode_filter_oct,
        "QUATERNION" => codec::decode_filter_quat,
        "EXPONENTIAL" => codec::decode_filter_exp,
        "COLOR" => codec::decode_filter_color,
        _ => return Err(fault!("its meshopt filter is not one that the extension defines")),
    };
    filter(&mut bytes, count, stride, workspace).map_err(damaged)?;
    Ok(bytes)
}
