//! glTF's compression, instances, cameras, samplers and hard edges.

use super::gltf::{Model, TRIANGLE};
use super::poses::{assert_posed, write_texel};
use super::{Folder, sample_file};
use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::Arc;
use vk_subdiv::formats::{self, ReadOptions};
use vk_subdiv::glam::{Vec3, vec4};
use vk_subdiv::scene::Lens;
use vk_subdiv::{HardEdges, Sampling, Wrap};

const MESH: &str = r#""meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}]"#;

#[test]
fn split_normals_are_creases_unless_the_options_say_otherwise() {
    let creases = |hard_edges| {
        let mut options = ReadOptions::default();
        options.hard_edges = hard_edges;
        let scene = formats::read_with(sample_file("hard_box.gltf"), &options).unwrap();
        scene.objects[0].cage.desc().creases.len()
    };
    let choices = [None, Some(HardEdges::None), Some(HardEdges::Degrees(100.0))];
    assert_eq!(choices.map(creases), [12, 0, 0]);
}

#[cfg(feature = "draco")]
#[test]
fn a_draco_square_is_decoded_and_a_damaged_one_never_panics() {
    let path = sample_file("draco.gltf");
    let cage = formats::read_cage(&path).unwrap();
    let at = |face: &[u32], corner: usize| cage.points()[face[corner] as usize];
    let area: Vec3 =
        cage.faces().map(|it| (at(it, 1) - at(it, 0)).cross(at(it, 2) - at(it, 0)) / 2.0).sum();
    assert!(cage.points().len() == 4 && area.abs_diff_eq(Vec3::Z, 1e-3), "{cage:?}");
    super::poses::survives_damage("draco.gltf", &std::fs::read(path).unwrap());
}

#[cfg(feature = "meshopt")]
#[test]
fn meshopt_views_are_decoded_and_filtered() {
    use meshoptimizer_rs::{Workspace, codec};
    // In the exponential filter a number is a signed byte of exponent over 24 bits of mantissa.
    let halves = |count: i32| (-1 << 24 | count).to_le_bytes();
    let plain = [0, 0, 0, 3, 0, 0, 0, 5, 0].map(halves);
    let workspace = &mut Workspace::default();
    let points =
        codec::encode_vertex_buffer(plain.as_flattened(), 3, 12, Default::default(), workspace)
            .unwrap();
    let indices = codec::encode_index_buffer(&[0, 1, 2], Default::default(), workspace).unwrap();
    let (start, length) = (points.len(), indices.len());
    let folder = Folder::new();
    folder.write("packed.bin", [points, indices].concat());
    let text = |extension: &str| {
        format!(
            r#"{{"asset": {{"version": "2.0"}}, "extensionsRequired": ["{extension}"],
            "buffers": [{{"uri": "packed.bin", "byteLength": 999}}, {{"byteLength": 44}}],
            "bufferViews": [
                {{"buffer": 1, "byteLength": 36, "extensions": {{"{extension}": {{"buffer": 0,
                    "byteLength": {start}, "byteStride": 12, "count": 3,
                    "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"}}}}}},
                {{"buffer": 1, "byteLength": 6, "extensions": {{"{extension}": {{"buffer": 0,
                    "byteOffset": {start}, "byteLength": {length}, "byteStride": 2, "count": 3,
                    "mode": "TRIANGLES"}}}}}}],
            "accessors": [{{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}},
                {{"bufferView": 1, "componentType": 5123, "type": "SCALAR", "count": 3}}],
            "nodes": [{{"mesh": 0}}],
            "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}, "indices": 1}}]}}]}}"#
        )
    };
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        let scene = formats::read(folder.write("model.gltf", text(extension))).unwrap();
        assert_posed(&scene, 0, 0.0, 0, &[[0., 0., 0.], [1.5, 0., 0.], [0., 2.5, 0.]]);
    }
    folder.write("packed.bin", vec![7; start + length]);
    let error = formats::read(folder.path("model.gltf")).unwrap_err();
    super::assert_says(error, "bufferView 0: its meshopt data is damaged");
}

#[test]
fn instances_stand_within_their_node_and_follow_its_animation() {
    let scene = Model::default()
        .floats(3, &TRIANGLE)
        .floats(3, &[0., 0., 0., 5., 0., 0.])
        .floats(4, &[0., 0., 0., 1., 0., 0., FRAC_1_SQRT_2, FRAC_1_SQRT_2])
        .floats(1, &[0., 1.])
        .read(&format!(
            r#"{MESH}, "nodes": [{{"mesh": 0, "scale": [2, 2, 2], "extensions":
                {{"EXT_mesh_gpu_instancing": {{"attributes": {{"TRANSLATION": 1, "ROTATION": 2}}}}}}}}],
            "animations": [{{"samplers": [{{"input": 3, "output": 1}}],
                "channels": [{{"sampler": 0, "target": {{"node": 0, "path": "translation"}}}}]}}]"#
        ));
    let [first, second] = &scene.objects[..] else { panic!("{scene:?}") };
    assert!(Arc::ptr_eq(&first.cage, &second.cage));
    assert_posed(&scene, 0, 0.0, 0, &[[0., 0., 0.], [2., 0., 0.], [0., 2., 0.]]);
    assert_posed(&scene, 0, 1.0, 1, &[[15., 0., 0.], [15., 2., 0.], [13., 0., 0.]]);
}

#[test]
fn cameras_are_named_and_hidden_nodes_are_left_out() {
    let scene = Model::default().floats(3, &TRIANGLE).read(&format!(
        r#"{MESH}, "nodes": [{{"mesh": 0}}, {{"name": "rig", "camera": 0, "translation": [1, 2, 3]}},
            {{"camera": 1}}, {{"children": [4], "extensions": {{"KHR_node_visibility": {{"visible": false}}}}}},
            {{"mesh": 0}}],
        "cameras": [{{"name": "wide", "type": "perspective", "perspective": {{"yfov": 1.5, "znear": 1}}}},
            {{"type": "orthographic", "orthographic": {{"xmag": 1, "ymag": 3, "znear": 0, "zfar": 9}}}}]"#
    ));
    assert_eq!(scene.objects.len(), 1);
    let found: Vec<_> =
        scene.cameras.iter().map(|it| (&*it.name, it.lens, it.transform.w_axis)).collect();
    let expected = [
        ("rig/wide", Lens::Perspective { vertical_fov: 1.5 }, vec4(1., 2., 3., 1.)),
        ("camera 1", Lens::Orthographic { height: 6.0 }, vec4(0., 0., 0., 1.)),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_material_has_its_wrap_modes_and_its_mask() {
    let folder = Folder::new();
    write_texel(&folder.path("leaf.png"), [9; 4]);
    let text = Model::default().floats(3, &TRIANGLE).text(
        r#""nodes": [{"mesh": 0}], "images": [{"uri": "leaf.png"}],
        "samplers": [{"wrapS": 33071, "wrapT": 33648}], "textures": [{"source": 0, "sampler": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{"alphaMode": "MASK", "pbrMetallicRoughness": {
            "baseColorFactor": [1, 1, 1, 0.75], "baseColorTexture": {"index": 0}}}]"#,
    );
    let scene = formats::read(folder.write("leaf.gltf", text)).unwrap();
    let material = &scene.objects[0].materials[0];
    assert_eq!(material.color_sampling, Sampling::wrapping(Wrap::Clamp, Wrap::Mirror));
    assert_eq!((material.cutout, material.color), (Some(0.5), Some(vec4(1., 1., 1., 0.75))));
    assert_eq!(scene.warnings, [""; 0]);
}

#[cfg(feature = "webp")]
#[test]
fn a_texture_may_have_only_a_webp_image() {
    let scene = formats::read(sample_file("webp_texture.gltf")).unwrap();
    let texels = scene.objects[0].materials[0].color_map.as_ref().unwrap().texels();
    assert!(matches!(texels, vk_subdiv::Texels::Rgba8(all) if all[0][0] > 200 && all[0][1] < 50));
}
