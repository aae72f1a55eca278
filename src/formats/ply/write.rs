//! Captured meshes as binary little-endian PLY.

use crate::formats::MeshOptions;
use crate::{IndexedMesh, Primitive};
use std::io::{self, Write};

pub(in crate::formats) fn write_mesh(
    out: &mut dyn Write,
    mesh: &IndexedMesh,
    options: &MeshOptions,
) -> io::Result<()> {
    write_header(out, mesh, options)?;
    let mut record = Vec::new();
    for vertex in &mesh.vertices {
        record.clear();
        push_floats(&mut record, &vertex.position);
        push_floats(&mut record, &vertex.normal);
        if options.uvs {
            push_floats(&mut record, &vertex.uv);
        }
        if options.ptex {
            record.extend(vertex.ptex_face.to_le_bytes());
            push_floats(&mut record, &vertex.ptex_uv);
        }
        out.write_all(&record)?;
    }
    for indices in mesh.primitives() {
        record.clear();
        if mesh.primitive == Primitive::Triangles {
            record.push(3);
        }
        record.extend(indices.iter().flat_map(|index| index.to_le_bytes()));
        out.write_all(&record)?;
    }
    Ok(())
}

fn push_floats(record: &mut Vec<u8>, values: &[f32]) {
    record.extend(values.iter().flat_map(|value| value.to_le_bytes()));
}

fn write_header(out: &mut dyn Write, mesh: &IndexedMesh, options: &MeshOptions) -> io::Result<()> {
    let mut properties = vec!["float x", "float y", "float z", "float nx", "float ny", "float nz"];
    if options.uvs {
        properties.extend(["float s", "float t"]);
    }
    if options.ptex {
        properties.extend(["int ptex_face", "float ptex_u", "float ptex_v"]);
    }
    writeln!(out, "ply\nformat binary_little_endian 1.0")?;
    write_element(out, "vertex", mesh.vertices.len(), &properties)?;
    let count = mesh.primitives().len();
    match mesh.primitive {
        Primitive::Triangles => {
            write_element(out, "face", count, &["list uchar int vertex_indices"])?;
        }
        Primitive::Lines => write_element(out, "edge", count, &["int vertex1", "int vertex2"])?,
    }
    writeln!(out, "end_header")
}

fn write_element(
    out: &mut dyn Write,
    name: &str,
    count: usize,
    properties: &[&str],
) -> io::Result<()> {
    writeln!(out, "element {name} {count}")?;
    properties.iter().try_for_each(|property| writeln!(out, "property {property}"))
}
