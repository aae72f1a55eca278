//! The default camera, the up axis, and the cameras of a file.

use serde_json::{Value, json};
use vk_subdiv::glam::Vec3;

use crate::files;
use crate::shell::{Picture, SIDE, Shell};

fn is_cropped(picture: &Picture) -> bool {
    let rim = (0..SIDE).flat_map(|at| [[at, 0], [at, SIDE - 1], [0, at], [SIDE - 1, at]]);
    rim.into_iter().any(|[column, row]| picture.at(column, row) != [0; 3])
}

/// The cube with each point moved.
fn write_box(shell: &Shell, name: &str, moved: impl Fn(Vec3) -> Vec3) {
    let mut desc = vk_subdiv::formats::parse_obj(files::cube(Vec3::ZERO)).unwrap().into_desc();
    desc.points.iter_mut().for_each(|point| *point = moved(*point));
    let cage = vk_subdiv::Cage::new(desc).unwrap();
    vk_subdiv::formats::write_cage_obj(shell.path(name), &cage).unwrap();
}

/// The flag for 1.3 diagonals from the centre of a box of this size.
fn near_eye(size: Vec3) -> String {
    let direction = vk_subdiv::glam::dvec3(0.6, 0.45, 1.0).normalize();
    let Vec3 { x, y, z } = (direction * 1.3 * size.as_dvec3().length()).as_vec3();
    format!("--eye {x},{y},{z}")
}

#[test]
fn the_default_camera_backs_away_only_from_a_surface_that_it_would_crop() {
    let shell = Shell::new();
    // The cube's cage is cropped, but its surface is not.
    let near = near_eye(Vec3::splat(2.0));
    assert!(is_cropped(&shell.render(&format!("cube.obj --scheme bilinear {near}"))));
    assert!(shell.render("cube.obj") == shell.render(&format!("cube.obj {near}")));

    for (size, flags) in
        [(Vec3::new(1., 9., 1.), "--hard-edges 30"), (Vec3::ONE, "--scheme bilinear")]
    {
        write_box(&shell, "box.obj", |point| point * size);
        assert!(is_cropped(&shell.render(&format!("box.obj {flags} {}", near_eye(2.0 * size)))));
        let whole = shell.render(&format!("box.obj {flags}"));
        let rows = (0..SIDE).filter(|&row| (0..SIDE).any(|column| whole.at(column, row) != [0; 3]));
        assert!(!is_cropped(&whole) && rows.count() > SIDE * 3 / 4, "{flags}");
    }
}

#[test]
fn up_z_stands_a_model_upright() {
    let shell = Shell::new();
    write_box(&shell, "lying.obj", |point| point * Vec3::new(1., 2., 4.) + Vec3::Z);
    let mesh = shell.export("lying.obj --scheme bilinear --tess 1 --up z");
    let top = mesh.points().iter().copied().fold(Vec3::MIN, Vec3::max);
    assert_eq!(top, Vec3::new(1., 5., 2.));
    shell.refuses("info cube.obj --up x", 2, "--up");
}

#[test]
fn a_files_camera_is_found_by_name_and_followed() {
    let shell = Shell::new();
    files::write_pair(&shell);
    let mut gltf: Value = serde_json::from_str(&shell.read("pair.gltf")).unwrap();
    shell.write("keys.bin", bytemuck::cast_slice::<f32, u8>(&[0., 1., -3., 0., 5., 3., 1., 4.]));
    let mut add = |list: &str, items: Value| {
        let old = gltf[list].as_array().cloned().unwrap_or_default();
        gltf[list] = [old, items.as_array().unwrap().clone()].concat().into();
    };
    add("buffers", json!([{"uri": "keys.bin", "byteLength": 32}]));
    add("bufferViews", json!([{"buffer": 1, "byteLength": 32}]));
    add(
        "accessors",
        json!([
        {"bufferView": 2, "componentType": 5126, "count": 2, "type": "SCALAR"},
        {"bufferView": 2, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC3"}]),
    );
    add(
        "cameras",
        json!([
        {"name": "lens", "type": "perspective", "perspective": {"yfov": 60f32.to_radians(), "znear": 1}},
        {"type": "orthographic", "orthographic": {"xmag": 4, "ymag": 4, "znear": 0, "zfar": 99}}]),
    );
    add(
        "nodes",
        json!([{"name": "dolly", "camera": 0}, {"name": "plan", "camera": 1, "translation": [0, 0, 9]}]),
    );
    add(
        "animations",
        json!([{"samplers": [{"input": 2, "output": 3}],
        "channels": [{"sampler": 0, "target": {"node": 2, "path": "translation"}}]}]),
    );
    gltf["scenes"][0]["nodes"] = json!([0, 1, 2, 3]);
    shell.write("pair.gltf", gltf.to_string());

    let line = "pair.gltf --scheme bilinear --samples 1 --shading normals";
    assert_eq!(shell.json("info pair.gltf")["cameras"], json!(["dolly/lens", "plan"]));
    shell.run(&format!(
        "render {line} --file-camera dolly --size 64x64 --background 000000 --fps 1 -o #.png"
    ));
    for (name, place) in
        [("0.png", "--eye -3,0,5 --target -3,0,0"), ("1.png", "--eye 3,1,4 --target 3,1,0")]
    {
        assert!(shell.picture(name) == shell.render(&format!("{line} --fov 60 {place}")), "{name}");
    }
    // Eight units fill the picture, so each cube is a square of 16 pixels.
    assert_eq!(shell.render(&format!("{line} --file-camera plan")).covered(), 2 * 16 * 16);
    shell.refuses("info pair.gltf --file-camera crane", 1, "are 0 \"dolly/lens\", 1 \"plan\"");
    shell.refuses("info cube.obj --file-camera 0", 1, "cube.obj has no camera");
    shell.refuses("info pair.gltf --file-camera plan --eye 1,2,3", 2, "--eye");
}
