use serde_json::json;

use crate::files;
use crate::shell::Shell;

#[test]
fn a_cubes_levels_are_counted() {
    let shell = Shell::new();
    let line = "info cube.obj --method fas --isolation 2";
    let cage = &shell.json(line)["cages"][0];
    assert_eq!((&cage["vertices"], &cage["faces_by_sides"]), (&json!(8), &json!({"4": 6})));
    let levels = json!([
        {"regular": 0, "refined": 6, "caps": 0},
        {"regular": 0, "refined": 24, "caps": 0},
        {"regular": 72, "refined": 0, "caps": 24}
    ]);
    assert_eq!((&cage["levels"], &cage["patches"]), (&levels, &json!(96)));
    assert!(shell.run(line).contains("96 faces, against 96 at uniform level 2"));
}

#[test]
fn a_closer_view_refines_deeper() {
    let shell = Shell::new();
    let depth = |flags| {
        let report = shell.json(&format!("info cube.obj --method fas {flags}"));
        report["cages"][0]["levels"].as_array().unwrap().len()
    };
    assert!(depth("--eye 0,0,2 --size 3840x2160") > depth("--eye 0,0,200"));
}

#[test]
fn instances_share_tables_and_catmark_joins_their_triangles() {
    let shell = Shell::new();
    files::write_pair(&shell);
    for (flags, scheme, faces) in [("", "loop", 12), ("--scheme catmark", "catmark", 6)] {
        let report = shell.json(&format!("info pair.gltf {flags}"));
        let [cage] = &report["cages"].as_array().unwrap()[..] else { panic!("{report}") };
        assert_eq!(cage["objects"], json!(["left", "right"]));
        assert_eq!((&cage["scheme"], &cage["faces"]), (&json!(scheme), &json!(faces)));
    }
}

#[test]
fn repairs_and_warnings_are_reported() {
    let shell = Shell::new();
    shell.write("odd.obj", format!("mtllib gone.mtl\nusemtl a\n{}v 5 5 5\n", files::SHEET));
    assert!(shell.run("info odd.obj").contains("vertices in no face"));
    assert!(shell.json("info odd.obj")["warnings"].to_string().contains("gone.mtl"));
}

#[test]
fn a_height_map_on_only_some_faces_gets_a_warning() {
    let shell = Shell::new();
    shell.write_map("height.png", [9; 3]);
    shell.write("two.mtl", "newmtl rough\ndisp height.png\nnewmtl plain\nKd 1 1 1\n");
    let faces = "usemtl plain\nf 2/2 1/1 3/3\n";
    shell.write("two.obj", format!("mtllib two.mtl\nusemtl rough\n{}{faces}", files::SHEET));
    assert!(shell.json("info two.obj")["warnings"].to_string().contains("differ in height map"));
}
