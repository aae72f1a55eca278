//! The flags that say how a file is read, and how its surfaces come out.

use vk_subdiv::Cage;

use crate::export::{is_closed, volume};
use crate::files;
use crate::shell::Shell;

fn area(mesh: &Cage) -> f32 {
    let at = |face: &[u32], corner: usize| mesh.points()[face[corner] as usize];
    mesh.faces().map(|it| (at(it, 1) - at(it, 0)).cross(at(it, 2) - at(it, 0)).length() / 2.0).sum()
}

#[test]
fn a_hard_box_stays_a_box_unless_a_scheme_is_named() {
    let shell = Shell::new();
    shell.write("box.gltf", include_str!("../formats/files/hard_box.gltf"));
    for (line, is_box) in [
        ("box.gltf", true),
        ("box.gltf --scheme catmark --hard-edges normals", true),
        ("cube.obj --hard-edges 45", true),
        ("box.gltf --scheme loop", false),
        ("box.gltf --hard-edges none", false),
    ] {
        let mesh = shell.export(&format!("{line} --tess 4"));
        let as_asked =
            if is_box { (volume(&mesh) - 8.0).abs() < 1e-3 } else { volume(&mesh) < 4.0 };
        assert!(is_closed(&mesh) && as_asked, "{line}: {}", volume(&mesh));
    }
    assert!(
        shell.json("info cube.obj --hard-edges normals")["warnings"]
            .to_string()
            .contains("no normals")
    );
    shell.refuses("info cube.obj --hard-edges 181", 2, "normals, none, or an angle");
}

#[test]
fn a_flat_face_does_not_spill_into_its_notch() {
    // An L of three unit squares, with its inner corner at vertex 1.
    let shell = Shell::new();
    let points = "v 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nv 2 1 0\n";
    shell.write("l.obj", format!("{points}f 1 2 3\nf 1 3 4\nf 1 4 5\nf 1 5 6\n"));
    for scheme in ["loop", "catmark"] {
        let mesh = shell.export(&format!("l.obj --scheme {scheme} --hard-edges 30 --tess 16"));
        assert!((area(&mesh) - 3.0).abs() < 1e-3, "{scheme}: {}", area(&mesh));
        assert!(mesh.points().iter().all(|point| point.x.min(point.y) < 1.0001), "{scheme}");
    }
}

#[test]
fn unsubdivided_polygons_are_shaded_by_their_own_normals_as_they_move() {
    // A flat square whose normals lean towards +X. Its points turn a quarter about Z in a second.
    let shell = Shell::new();
    shell.write(
        "lean.usda",
        r#"#usda 1.0
        (
            startTimeCode = 0
            endTimeCode = 24
        )
        def Mesh "square" {
            uniform token subdivisionScheme = "none"
            int[] faceVertexCounts = [4]
            int[] faceVertexIndices = [0, 1, 2, 3]
            point3f[] points.timeSamples = {
                0: [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)],
                24: [(0, 0, 0), (0, 1, 0), (-1, 1, 0), (-1, 0, 0)],
            }
            normal3f[] normals = [(0.6, 0, 0.8), (0.6, 0, 0.8), (0.6, 0, 0.8), (0.6, 0, 0.8)]
        }"#,
    );
    for (flags, expected) in
        [("", [0.6, 0., 0.8]), ("--time 1", [0., 0.6, 0.8]), ("--scheme bilinear", [0., 0., 1.])]
    {
        let mesh = shell.export(&format!("lean.usda --tess 2 {flags}"));
        let normals = &mesh.desc().normals.as_ref().unwrap().values;
        assert!(
            normals.iter().all(|it| it.abs_diff_eq(expected.into(), 1e-3)),
            "{flags}: {normals:?}"
        );
        assert!(mesh.points().iter().all(|point| point.z == 0.0));
    }
}

#[test]
fn strict_turns_a_skipped_mesh_into_an_error() {
    let shell = Shell::new();
    files::write_pair(&shell);
    shell.write("pair.gltf", shell.read("pair.gltf").replacen(r#""mesh":0"#, r#""mesh":7"#, 1));
    let report = shell.json("info pair.gltf");
    assert!(report["objects"] == 1 && report["warnings"].to_string().contains("left"), "{report}");
    shell.refuses("info pair.gltf --strict", 1, "node 0 \"left\": mesh 7 does not exist");
}

#[test]
fn a_variant_needs_a_set_a_name_and_a_usd_file() {
    let shell = Shell::new();
    shell.refuses("info cube.obj --variant high", 2, "as in lod=high");
    shell.refuses("info cube.obj --variant lod=high", 1, "only USD files have variants");
}
