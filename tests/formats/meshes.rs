//! Welding captured vertices, and writing them.

use crate::{Folder, assert_says};
use vk_subdiv::formats::{MeshOptions, check_mesh_output, read_cage, write_mesh};
use vk_subdiv::{CapturedVertex, IndexedMesh, Primitive};

fn uvs_and(ptex: bool) -> MeshOptions {
    let mut options = MeshOptions::default();
    (options.uvs, options.ptex) = (true, ptex);
    options
}

fn at(x: f32, y: f32) -> CapturedVertex {
    let (position, normal) = ([x, y, 0.1], [0.0, 0.0, 1.0]);
    CapturedVertex { position, normal, uv: [y, x], ptex_uv: [0.25, 0.75], ptex_face: 7, face: 3 }
}

/// Two triangles, with a UV seam at one of their two shared positions.
fn square() -> IndexedMesh {
    let [a, b, c, d] = [at(0.0, 0.0), at(1.0, 0.0), at(1.0, 1.0 / 3.0), at(0.0, 1e-30)];
    let seam = CapturedVertex { uv: [9.0; 2], ..c };
    IndexedMesh::weld(&[a, b, c, c, d, c, a, seam, d], Primitive::Triangles)
}

fn written(name: &str, mesh: &IndexedMesh, options: MeshOptions) -> Vec<u8> {
    let folder = Folder::new();
    write_mesh(folder.path(name), mesh, &options).unwrap();
    std::fs::read(folder.path(name)).unwrap()
}

#[test]
fn welding_merges_equal_bits_and_drops_collapsed_primitives() {
    let mesh = square();
    assert_eq!((mesh.vertices.len(), mesh.indices), (5, vec![0, 1, 2, 0, 3, 4]));
    let twin = CapturedVertex { uv: [9.0; 2], ..at(0.0, 0.0) };
    let no_area = IndexedMesh::weld(&[at(0.0, 0.0), twin, at(1.0, 0.0)], Primitive::Triangles);
    assert_eq!(no_area.indices, [0, 1, 2], "only a position is shared");
    let [zero, other] = [at(0.0, 0.0), at(-0.0, 0.0)];
    let lines = IndexedMesh::weld(&[zero, zero, zero, other, other], Primitive::Lines);
    assert_eq!(lines.indices, [0, 1]);
}

#[test]
fn appending_renumbers() {
    let line = IndexedMesh::weld(&[at(0.0, 0.0), at(1.0, 0.0)], Primitive::Lines);
    let mut all = IndexedMesh::default();
    for mesh in [&line, &IndexedMesh::default(), &line] {
        all.append(mesh);
    }
    assert_eq!((all.primitive, all.vertices.len()), (Primitive::Lines, 4));
    assert_eq!(all.indices, [0, 1, 2, 3]);
}

#[test]
fn ply_has_the_documented_layout() {
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 5\n\
        property float x\nproperty float y\nproperty float z\n\
        property float nx\nproperty float ny\nproperty float nz\nproperty float s\nproperty float t\n\
        property int ptex_face\nproperty float ptex_u\nproperty float ptex_v\n\
        element face 2\nproperty list uchar int vertex_indices\nend_header\n";
    let bytes = written("square.PLY", &square(), uvs_and(true));
    let (vertices, faces) = bytes.strip_prefix(header.as_bytes()).unwrap().split_at(5 * 44);
    let second = [1.0, 0.0, 0.1, 0.0, 0.0, 1.0, 0.0, 1.0, f32::from_bits(7), 0.25, 0.75];
    assert_eq!(&vertices[44..88], second.map(f32::to_le_bytes).as_flattened());
    assert_eq!(faces[13..], [3, 0, 0, 0, 0, 3, 0, 0, 0, 4, 0, 0, 0]);
}

#[test]
fn lines_are_edges_in_ply_and_l_lines_in_obj() {
    let line = IndexedMesh::weld(&[at(0.0, 0.0), at(1.0, 0.0)], Primitive::Lines);
    let ply = written("line.ply", &line, MeshOptions::default());
    let (header, body) = ply.split_at(ply.len() - 2 * 24 - 8);
    let end = "nz\nelement edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n";
    assert!(header.ends_with(end.as_bytes()) && body.ends_with(&[0, 0, 0, 0, 1, 0, 0, 0]));
    let obj = written("line.obj", &line, MeshOptions::default());
    assert_eq!(obj, b"v 0.0 0.0 0.1\nv 1.0 0.0 0.1\nl 1 2\n");
}

#[test]
fn obj_shares_positions_across_seams_and_keeps_every_bit() {
    let (folder, mesh) = (Folder::new(), square());
    write_mesh(folder.path("a.obj"), &mesh, &uvs_and(false)).unwrap();
    let desc = read_cage(folder.path("a.obj")).unwrap().into_desc();
    assert_eq!(desc.face_vertices, [0, 1, 2, 0, 2, 3]);
    let (uvs, normals) = (desc.uvs.unwrap(), desc.normals.unwrap());
    for (corner, &index) in mesh.indices.iter().enumerate() {
        let vertex = mesh.vertices[index as usize];
        assert_eq!(desc.points[desc.face_vertices[corner] as usize].to_array(), vertex.position);
        assert_eq!(uvs.values[uvs.indices[corner] as usize].to_array(), vertex.uv);
        assert_eq!(normals.values[normals.indices[corner] as usize].to_array(), vertex.normal);
    }
}

#[test]
fn what_cannot_be_written_is_refused() {
    let folder = Folder::new();
    assert_says(
        check_mesh_output(folder.path("a.stl"), &uvs_and(true)).unwrap_err(),
        ".ply or .obj",
    );
    assert_says(check_mesh_output(folder.path("a.obj"), &uvs_and(true)).unwrap_err(), "Ptex");
    let mut mesh = square();
    mesh.indices[1] = 5;
    assert_says(write_mesh(folder.path("a.ply"), &mesh, &uvs_and(true)).unwrap_err(), "vertex 5");
    assert!(!folder.path("a.ply").exists());
}
