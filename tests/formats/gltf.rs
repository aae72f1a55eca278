//! glTF and GLB, on files made here. Expected poses are worked out by hand.

use super::poses::{assert_posed, read_damaged, strictly, survives_damage, write_texel};
use super::{Folder, assert_says};
use base64::Engine;
use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::Arc;
use vk_subdiv::glam::{Vec3, vec2, vec3, vec4};
use vk_subdiv::scene::{Bounds, Sample, Scene};
use vk_subdiv::{Scheme, formats};

pub const TRIANGLE: [f32; 9] = [0., 0., 0., 1., 0., 0., 0., 1., 0.];
const ONE_MESH: &str =
    r#""nodes": [{"mesh": 0}], "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}]"#;

/// A file in the making. Accessors, each with a view of its own, are numbered as they are added.
#[derive(Default)]
pub struct Model {
    pub buffer: Vec<u8>,
    views: Vec<String>,
    accessors: Vec<String>,
}

impl Model {
    fn add(mut self, bytes: &[u8], fields: String) -> Self {
        let (start, length, view) = (self.buffer.len(), bytes.len(), self.views.len());
        self.views
            .push(format!(r#"{{"buffer": 0, "byteOffset": {start}, "byteLength": {length}}}"#));
        self.accessors.push(format!(r#"{{"bufferView": {view}, {fields}}}"#));
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self
    }

    fn shape(width: usize, length: usize) -> String {
        let kind = match width {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{width}"),
        };
        format!(r#""type": "{kind}", "count": {}"#, length / width)
    }

    pub fn floats(self, width: usize, values: &[f32]) -> Self {
        let bytes: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        self.add(&bytes, format!(r#""componentType": 5126, {}"#, Self::shape(width, values.len())))
    }

    pub fn bytes(self, width: usize, normalized: bool, values: &[u8]) -> Self {
        let shape = Self::shape(width, values.len());
        self.add(values, format!(r#""componentType": 5121, "normalized": {normalized}, {shape}"#))
    }

    fn json(&self, uri: Option<&str>, rest: &str) -> String {
        let uri = uri.map(|uri| format!(r#""uri": "{uri}", "#)).unwrap_or_default();
        let (length, views, accessors) =
            (self.buffer.len(), self.views.join(","), self.accessors.join(","));
        format!(
            r#"{{"asset": {{"version": "2.0"}}, "buffers": [{{{uri}"byteLength": {length}}}],
            "bufferViews": [{views}], "accessors": [{accessors}], {rest}}}"#
        )
    }

    pub fn text(&self, rest: &str) -> String {
        let data = base64::engine::general_purpose::STANDARD.encode(&self.buffer);
        self.json(Some(&format!("data:application/octet-stream;base64,{data}")), rest)
    }

    fn glb(&self, rest: &str) -> Vec<u8> {
        let mut json = self.json(None, rest).into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let total = word(28 + json.len() + self.buffer.len());
        let header = [*b"glTF", word(2), total, word(json.len()), *b"JSON"].concat();
        [&header[..], &json, &word(self.buffer.len()), b"BIN\0", &self.buffer].concat()
    }

    pub fn read(&self, rest: &str) -> Scene {
        formats::read(Folder::new().write("model.gltf", self.text(rest))).unwrap()
    }
}

/// Two joints, the second at (0, 1, 0), under a root that doubles the size. In a second the upper
/// joint turns a quarter about Z, and a morph lifts the last point by 1.
fn arm() -> (Model, &'static str) {
    let identity = vk_subdiv::glam::Mat4::IDENTITY.to_cols_array();
    let mut lowered = identity;
    lowered[13] = -1.0;
    let model = Model::default()
        .floats(3, &[0., 0., 0., 1., 1., 0., 0., 2., 0.])
        .bytes(4, false, &[0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0])
        .bytes(4, true, &[255, 0, 0, 0, 100, 100, 0, 0, 0, 255, 0, 0])
        .floats(16, &[identity, lowered].concat())
        .floats(3, &[0., 0., 0., 0., 0., 0., 0., 1., 0.])
        .floats(1, &[0., 1.])
        .floats(4, &[0., 0., 0., 1., 0., 0., FRAC_1_SQRT_2, FRAC_1_SQRT_2]);
    let rest = r#""scenes": [{"nodes": [0, 3]}],
        "nodes": [{"scale": [2, 2, 2], "children": [2]}, {"translation": [0, 1, 0]}, {"children": [1]},
            {"mesh": 0, "skin": 0, "translation": [9, 9, 9]}],
        "skins": [{"joints": [2, 1], "inverseBindMatrices": 3}],
        "meshes": [{"weights": [0.25], "primitives": [{"targets": [{"POSITION": 4}],
            "attributes": {"POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2}}]}],
        "animations": [{"name": "bend", "samplers": [{"input": 5, "output": 6}, {"input": 5, "output": 5}],
            "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}},
                {"sampler": 1, "target": {"node": 3, "path": "weights"}}]}]"#;
    (model, rest)
}

#[test]
fn morphs_come_before_the_skin_in_every_container() {
    let (folder, (model, rest)) = (Folder::new(), arm());
    folder.write("the arm.bin", &model.buffer);
    let (sin, cos) = 22.5f32.to_radians().sin_cos();
    for path in [
        folder.write("inline.gltf", model.text(rest)),
        folder.write("apart.gltf", format!("\u{feff}{}", model.json(Some("the%20arm.bin"), rest))),
        folder.write("packed.GLB", model.glb(rest)),
    ] {
        let scene = formats::read(path).unwrap();
        assert_eq!((scene.clips[0].name.as_str(), scene.clips[0].duration), ("bend", 1.0));
        assert_eq!(scene.warnings, [""; 0]);
        assert_posed(&scene, 0, 1.0, 0, &[[0., 0., 0.], [1., 3., 0.], [-4., 2., 0.]]);
        let quarter = [[0., 0., 0.], [1. + cos, 2. + sin, 0.], [-2.5 * sin, 2. + 2.5 * cos, 0.]];
        assert_posed(&scene, 0, 0.25, 0, &quarter);
    }
}

#[test]
fn any_clip_time_and_object_can_be_sampled() {
    let (model, rest) = arm();
    let mut scene = model.read(rest);
    assert_posed(&scene, 5, 1.0, 0, &[[0., 0., 0.], [2., 2., 0.], [0., 4.5, 0.]]);
    for seconds in [-1.0, f32::NAN] {
        assert_posed(&scene, 0, seconds, 0, &[[0., 0., 0.], [2., 2., 0.], [0., 4., 0.]]);
    }
    let Bounds { min, max } = scene.bounds(0, f32::INFINITY).unwrap();
    assert!(min.abs_diff_eq(vec3(-4., 0., 0.), 1e-5) && max.abs_diff_eq(vec3(1., 3., 0.), 1e-5));
    assert_eq!(Scene::default().bounds(0, 0.0), None);

    let mut sample = Sample::default();
    scene.sample(0, 0.0, 0, &mut sample);
    let lists = |sample: &Sample| {
        (sample.joints.as_ptr(), sample.joints.capacity(), sample.morph_weights.as_ptr())
    };
    let before = lists(&sample);
    scene.sample(0, 0.5, 0, &mut sample);
    assert_eq!(
        (lists(&sample), sample.joints.len(), &sample.morph_weights[..]),
        (before, 2, &[0.5][..])
    );
    scene.sample(0, 0.5, 1, &mut sample);
    assert_eq!(sample, Sample::default());
    scene.objects[0].rig = None;
    scene.sample(0, 0.5, 0, &mut sample);
    assert!(sample.joints.is_empty() && sample.morph_weights.is_empty());
}

#[test]
fn steps_hold_and_splines_follow_their_tangents() {
    // Over two seconds x runs from 0 to 4, leaving at 3 a second and arriving at -1.
    let spline = [9., 0., 3., -1., 4., 9.].map(|x| [x, 0., 0.]).concat();
    let model = Model::default().floats(3, &TRIANGLE).floats(1, &[1., 3.]).floats(3, &spline);
    let scene = model.floats(3, &[1., 1., 1., 5., 5., 5.]).read(
        r#""nodes": [{"children": [1]}, {"mesh": 0, "translation": [0, 0, 1]}, {"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "animations": [
            {"samplers": [{"input": 1, "output": 2, "interpolation": "CUBICSPLINE"}],
             "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]},
            {"samplers": [{"input": 1, "output": 3, "interpolation": "STEP"}],
             "channels": [{"sampler": 0, "target": {"node": 1, "path": "scale"}},
                {"sampler": 0, "target": {"path": "pointer"}}]}]"#,
    );
    // A quarter of the way: 4 * 5/32 + 2 * 3 * 9/64 + 2 * -1 * -3/64.
    let x = 1.5625;
    assert_posed(&scene, 0, 1.5, 0, &[[x, 0., 1.], [x + 1., 0., 1.], [x, 1., 1.]]);
    assert_posed(&scene, 1, 2.9, 0, &[[0., 0., 1.], [1., 0., 1.], [0., 1., 1.]]);
    assert_posed(&scene, 1, 3.0, 0, &[[0., 0., 1.], [5., 0., 1.], [0., 5., 1.]]);
    assert!(Arc::ptr_eq(&scene.objects[0].cage, &scene.objects[1].cage));
}

#[test]
fn primitives_weld_into_one_cage_that_keeps_its_seams() {
    let model = Model::default()
        .floats(3, &TRIANGLE)
        .floats(3, &[1., 0., -0., 1., 1., 0., 0., 1., 0.])
        .floats(2, &[0., 0., 1., 0., 0., 0.25])
        .floats(2, &[1., 0., 1., 1., 0.5, 0.5])
        .floats(3, &[0., 0., 1., 0., 0., 0., 0., 0., 0.])
        .bytes(3, true, &[255, 0, 0, 0, 255, 0, 0, 0, 255]);
    let mesh = |targets: &str| {
        model.read(&format!(
            r#""nodes": [{{"mesh": 0}}], "materials": [{{}}], "meshes": [{{"primitives": [
            {{"attributes": {{"POSITION": 0, "TEXCOORD_0": 2, "COLOR_0": 5}}}},
            {{"attributes": {{"POSITION": 1, "TEXCOORD_0": 3}}, "material": 0 {targets}}}]}}]"#
        ))
    };
    let object = &mesh("").objects[0];
    let (desc, uvs) = (object.cage.desc(), object.cage.desc().uvs.as_ref().unwrap());
    assert_eq!(
        (&desc.face_vertices[..], &desc.subsets[..]),
        (&[0, 1, 2, 1, 3, 2][..], &[0, 1][..])
    );
    assert_eq!((&uvs.indices[..], uvs.values[2]), (&[0, 1, 2, 1, 3, 4][..], vec2(0., 0.75)));
    assert_eq!(desc.attributes[0][1], vec4(0., 1., 0., 1.));
    assert!(
        desc.rules.scheme == Scheme::Loop && object.triangulated && object.materials.len() == 2
    );
    // Vertices that a morph would part stay apart.
    let parted = mesh(r#", "targets": [{"POSITION": 4}]"#);
    assert_eq!(parted.objects[0].cage.desc().face_vertices, [0, 1, 2, 3, 4, 2]);
}

#[test]
fn strips_and_fans_keep_their_winding() {
    let model = Model::default().floats(3, &[0., 0., 0., 1., 0., 0., 0., 1., 0., 1., 1., 0.]);
    let scene = model.bytes(1, false, &[0, 1, 2, 3, 3]).bytes(1, false, &[0, 1, 3, 2]).read(
        r#""nodes": [{"mesh": 0}], "meshes": [{"primitives": [
            {"attributes": {"POSITION": 0}, "indices": 1, "mode": 5},
            {"attributes": {"POSITION": 0}, "indices": 2, "mode": 6},
            {"attributes": {"POSITION": 0}, "mode": 1}]}]"#,
    );
    assert_eq!(scene.objects[0].cage.desc().face_vertices, [0, 1, 2, 1, 3, 2, 1, 3, 0, 3, 2, 0]);
    assert_eq!(scene.warnings, ["mesh 0: points and lines are ignored"]);
}

#[test]
fn sparse_accessors_replace_elements_of_a_view_or_of_zeros() {
    let mut model =
        Model::default().floats(3, &TRIANGLE).bytes(1, false, &[2]).floats(3, &[0., 0., 7.]);
    let sparse = r#""componentType": 5126, "type": "VEC3", "count": 3, "sparse": {"count": 1,
        "indices": {"bufferView": 1, "componentType": 5121}, "values": {"bufferView": 2}}"#;
    model.accessors.extend([format!(r#"{{"bufferView": 0, {sparse}}}"#), format!("{{{sparse}}}")]);
    let scene = model.read(
        r#""nodes": [{"mesh": 0, "weights": [2]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 3}, "targets": [{"POSITION": 4}]}]}]"#,
    );
    assert_eq!(scene.objects[0].cage.points(), [Vec3::ZERO, Vec3::X, vec3(0., 0., 7.)]);
    assert_posed(&scene, 0, 0.0, 0, &[[0., 0., 0.], [1., 0., 0.], [0., 0., 21.]]);
}

#[test]
fn materials_bring_their_maps_and_a_missing_one_is_a_warning() {
    let folder = Folder::new();
    let image = write_texel(&folder.path("Maps/Skin.png"), [1, 2, 3, 255]);
    let text = Model::default().floats(3, &TRIANGLE).floats(2, &[0., 0., 1., 0., 0., 1.]).text(
        r#""nodes": [{"mesh": 0}], "images": [{"uri": "maps/skin.png"}, {"uri": "gone.png"}],
        "textures": [{"source": 0}, {"source": 1}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_1": 1}, "material": 0}]}],
        "materials": [{"normalTexture": {"index": 1, "texCoord": 1}, "pbrMetallicRoughness": {
            "baseColorFactor": [0.5, 0.25, 1, 1], "baseColorTexture": {"index": 0, "texCoord": 1,
            "extensions": {"KHR_texture_transform": {"offset": [0.5, 0], "scale": [2, 4]}}}}}]"#,
    );
    let scene = formats::read(folder.write("model.gltf", text)).unwrap();
    let (object, material) = (&scene.objects[0], &scene.objects[0].materials[0]);
    assert_eq!(material.color, Some(vec4(0.5, 0.25, 1., 1.)));
    assert_eq!((material.color_map.as_deref(), &material.normal_map), (Some(&image), &None));
    let uvs = &object.cage.desc().uvs.as_ref().unwrap().values;
    assert_eq!(uvs[..], [vec2(0.5, 1.), vec2(2.5, 1.), vec2(0.5, -3.)]);
    assert_says(&scene.warnings[0], "\"gone.png\" was not found");
}

#[test]
fn a_damaged_part_is_skipped_and_the_rest_is_read() {
    let (folder, (model, rest)) = (Folder::new(), arm());
    let damage = |from: &str, to: &str, cause: &str| {
        let text = model.text(rest);
        assert!(text.contains(from), "{from}");
        read_damaged(&folder.write("bad.gltf", text.replacen(from, to, 1)), cause)
    };
    let bent = [[0., 0., 0.], [1., 3., 0.], [-4., 2., 0.]];
    // Without the upper joint, or its turn, only the morph moves anything.
    let straight = [[0., 0., 0.], [2., 2., 0.], [0., 6., 0.]];
    for (from, to, cause, expected) in [
        (
            r#""primitives": ["#,
            r#""primitives": [{"attributes": {"POSITION": 70}}, "#,
            "mesh 0, primitive 0",
            bent,
        ),
        (
            r#"{"translation": [0, 1, 0]}"#,
            r#"{"translation": [0, 1, 0], "mesh": 8}"#,
            "mesh 8 does not",
            bent,
        ),
        (r#""JOINTS_0""#, r#""NORMAL": 5, "JOINTS_0""#, "NORMAL", bent),
        (r#""targets""#, r#""material": 4, "targets""#, "material 4", bent),
        ("[2, 1]", "[2, 9]", "skin 0, joint 1", straight),
        ("[2, 1]", "[2]", "refers to joint 1", straight),
        (r#""output": 6"#, r#""output": 2"#, "channel 0", straight),
        (
            r#"{"POSITION": 4}"#,
            r#"{"POSITION": 5}"#,
            "morph target 0",
            [[0., 0., 0.], [1., 3., 0.], [-2., 2., 0.]],
        ),
        (r#""skin": 0"#, r#""skin": 3"#, "skin 3", [[9., 9., 9.], [10., 10., 9.], [9., 12., 9.]]),
    ] {
        let scene = damage(from, to, cause);
        assert_eq!(scene.objects.len(), 1, "{cause}");
        assert_posed(&scene, 0, 1.0, 0, &expected);
    }
    let nothing_sound = model.text(rest).replacen(r#""POSITION": 0"#, r#""POSITION": 70"#, 1);
    assert_says(formats::read(folder.write("bad.gltf", nothing_sound)).unwrap_err(), "accessor 70");
}

#[test]
fn faults_are_named_with_their_place() {
    let folder = Folder::new();
    let refusal = |name, bytes: &[u8]| {
        formats::read_with(folder.write(name, bytes), &strictly()).unwrap_err()
    };
    let (model, rest) = arm();
    for [from, to, expected] in [
        [
            r#""POSITION": 0"#,
            r#""POSITION": 70"#,
            "node 3, mesh 0, primitive 0, POSITION: accessor 70 does not",
        ],
        [
            r#""POSITION": 0"#,
            r#""POSITION": 5"#,
            "accessor 5: its elements have 1 components, but 3",
        ],
        [
            r#""count": 3"#,
            r#""count": 4"#,
            "needs 48 bytes from byte 0 of bufferView 0, which has 36",
        ],
        [r#""count": 3"#, r#""count": 99999999999"#, "more than the limit"],
        [
            r#""byteOffset": 0"#,
            r#""byteOffset": 9000"#,
            "bufferView 0 needs 36 bytes from byte 9000",
        ],
        ["[2, 1]", "[2]", "refers to joint 1, but there are only 1"],
        ["[0, 1, 0]}", r#"[0, 1, 0], "children": [0]}"#, "is in a cycle"],
        [r#""children": [2]"#, r#""children": [1]"#, "node 1 is a child of both"],
        [
            r#""output": 6"#,
            r#""output": 2"#,
            "animation 0 \"bend\", channel 0: it has 3 values for 2 times",
        ],
        ["[0, 3]", "[0]", "no visible mesh"],
        [r#""scenes""#, r#""extensionsRequired": ["ACME_voxels"], "scenes""#, "ACME_voxels"],
        [r#""skins""#, "skins", "line 5"],
    ] {
        assert_says(
            refusal("bad.gltf", model.text(rest).replacen(from, to, 1).as_bytes()),
            expected,
        );
    }
    assert_says(
        refusal("lost.gltf", model.json(Some("lost.bin"), rest).as_bytes()),
        "buffer 0: the file \"lost.bin\"",
    );
    let not_finite = Model::default().floats(3, &[[0.; 3], [f32::NAN; 3], [1.; 3]].concat());
    assert_says(refusal("nan.glb", &not_finite.glb(ONE_MESH)), "element 1 is not finite");
    let glb = model.glb(rest);
    for length in [0, 4, 11, 12, 100, glb.len() - 1] {
        assert_says(refusal("short.glb", &glb[..length]), "short.glb: the ");
    }
    survives_damage("damaged.glb", &glb);
}
