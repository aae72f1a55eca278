//! The models that the tests use.

use serde_json::json;
use vk_subdiv::glam::Vec3;

use crate::shell::Shell;

/// A square from -1 to 1 in z = 0, facing +Z, whose surface is the square itself.
pub const SHEET: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n\
    f 1/1 2/2 3/3 4/4\nt interpolateboundary 1/0/0 1\n";

const CUBE_FACES: [[u16; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn cube_points() -> [Vec3; 8] {
    let side = |bit| if bit == 0 { -1.0 } else { 1.0 };
    std::array::from_fn(|n| Vec3::new(side(n & 1), side(n & 2), side(n & 4)))
}

/// A cube of side 2 as OBJ.
pub fn cube(centre: Vec3) -> String {
    let points = cube_points().map(|point| point + centre);
    let points = points.map(|Vec3 { x, y, z }| format!("v {x} {y} {z}\n"));
    let faces = CUBE_FACES.map(|face| face.map(|vertex| vertex + 1));
    points.concat() + &faces.map(|[a, b, c, d]| format!("f {a} {b} {c} {d}\n")).concat()
}

/// `walk_0.obj` to `walk_2.obj`: the cube, one further along X each frame.
pub fn write_walk(shell: &Shell) {
    for frame in 0..3u8 {
        shell.write(&format!("walk_{frame}.obj"), cube(Vec3::X * f32::from(frame)));
    }
}

/// `pair.gltf`: one triangulated cube at x = -3, and mirrored at x = 3.
pub fn write_pair(shell: &Shell) {
    let triangles = CUBE_FACES.map(|[a, b, c, d]| [a, b, c, a, c, d]);
    let points = cube_points();
    let parts: [&[u8]; 2] = [bytemuck::cast_slice(&points), bytemuck::cast_slice(&triangles)];
    shell.write("pair.bin", parts.concat());
    let gltf = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0, 1]}],
        "nodes": [
            {"name": "left", "mesh": 0, "translation": [-3, 0, 0]},
            {"name": "right", "mesh": 0, "translation": [3, 0, 0], "scale": [-1, 1, 1]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3",
             "min": [-1, -1, -1], "max": [1, 1, 1]},
            {"bufferView": 1, "componentType": 5123, "count": 36, "type": "SCALAR"}],
        "bufferViews": [
            {"buffer": 0, "byteLength": 96},
            {"buffer": 0, "byteOffset": 96, "byteLength": 72}],
        "buffers": [{"uri": "pair.bin", "byteLength": 168}]
    });
    shell.write("pair.gltf", gltf.to_string());
}

/// `polygons.usda`: the cube, asking for no subdivision.
pub fn write_polygons(shell: &Shell) {
    let points = cube_points().map(|Vec3 { x, y, z }| (x, y, z));
    let indices = CUBE_FACES.as_flattened();
    let usda = format!(
        "#usda 1.0\n(\n upAxis = \"Y\"\n)\ndef Mesh \"box\" {{\n \
         uniform token subdivisionScheme = \"none\"\n point3f[] points = {points:?}\n \
         int[] faceVertexCounts = {:?}\n int[] faceVertexIndices = {indices:?}\n}}\n",
        [4; 6]
    );
    shell.write("polygons.usda", usda);
}
