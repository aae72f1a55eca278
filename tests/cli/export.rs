use std::collections::HashMap;

use vk_subdiv::glam::Vec3;
use vk_subdiv::scene::Sample;
use vk_subdiv::{Cage, Method, demo, formats};

use crate::files;
use crate::shell::Shell;

/// Whether each edge is used as often one way as the other, comparing positions by their bits.
pub fn is_closed(mesh: &Cage) -> bool {
    let bits = |vertex: u32| mesh.points()[vertex as usize].to_array().map(f32::to_bits);
    let mut balance = HashMap::<_, i32>::new();
    for face in mesh.faces() {
        for corner in 0..3 {
            let (from, to) = (bits(face[corner]), bits(face[(corner + 1) % 3]));
            *balance.entry((from, to)).or_default() += 1;
            *balance.entry((to, from)).or_default() -= 1;
        }
    }
    balance.values().all(|&uses| uses == 0)
}

pub fn volume(mesh: &Cage) -> f32 {
    let point = |vertex: u32| mesh.points()[vertex as usize];
    mesh.faces().map(|f| point(f[0]).cross(point(f[1])).dot(point(f[2])) / 6.0).sum()
}

fn has_point(mesh: &Cage, wanted: Vec3, within: f32) -> bool {
    mesh.points().iter().any(|point| point.distance(wanted) <= within)
}

#[test]
fn every_method_gives_a_closed_cube_with_eight_segments_an_edge() {
    let shell = Shell::new();
    for method in Method::ALL {
        let mesh = shell.export(&format!("cube.obj --method {method}"));
        assert!(is_closed(&mesh) && volume(&mesh) > 1.0, "{method}");
        assert!(mesh.face_count() >= 6 * 8 * 8 * 2, "{method}");
    }
}

#[test]
fn the_phong_shape_sets_the_bulge_and_cut_polygons_get_a_warning() {
    let shell = Shell::new();
    assert!((volume(&shell.export("cube.obj --method phong --phong-shape 0")) - 8.0).abs() < 1e-3);
    assert!(volume(&shell.export("cube.obj --method phong")) > 12.0);
    for (flags, warns) in [("--method pn", true), ("--scheme loop", true), ("", false)] {
        let said = shell.command(&format!("info cube.obj {flags}")).output().unwrap().stderr;
        assert_eq!(String::from_utf8_lossy(&said).contains("cut into triangles: 6"), warns);
    }
}

#[test]
fn a_bpt_file_gives_its_patches_not_their_nets() {
    let shell = Shell::new();
    shell.write("arch.bpt", "1\n1 2\n0 0 0\n1 0 2\n2 0 0\n0 1 0\n1 1 2\n2 1 0\n");
    let mesh = shell.export("arch.bpt --tess 4");
    assert_eq!(mesh.face_count(), 2 * 4 * 4);
    assert!(mesh.points().iter().all(|p| (p.z - p.x * (2.0 - p.x)).abs() < 1e-5));
}

#[test]
fn obj_input_keeps_its_coordinates_and_nothing_is_culled() {
    let shell = Shell::new();
    shell.write("far.obj", files::cube(Vec3::X * 10.0));
    let mesh = shell.export("far.obj --tess 2 --eye -1,0,0 --target -2,0,0");
    assert!(is_closed(&mesh));
    // The limit of a cube's corner is halfway to the centre.
    assert!(has_point(&mesh, Vec3::new(10.5, 0.5, 0.5), 1e-5));
}

#[test]
fn ply_has_uvs_only_with_the_cage_and_ptex_only_when_asked() {
    let shell = Shell::new();
    shell.run("export cube.obj -o a.ply --ptex");
    shell.run("export sheet.obj -o b.PLY");
    let has = |name, property| shell.read(name).contains(&format!("property {property}\n"));
    assert!(has("a.ply", "int ptex_face") && !has("a.ply", "float s"));
    assert!(has("b.PLY", "float s") && !has("b.PLY", "int ptex_face"));
}

#[test]
fn a_smaller_error_and_a_larger_picture_take_more_triangles() {
    let shell = Shell::new();
    let count = |flags| shell.export(&format!("cube.obj {flags}")).face_count();
    let coarse = count("--error-pixels 2 --size 200x200");
    assert!(count("--error-pixels 0.25 --size 200x200") > 2 * coarse);
    assert!(count("--error-pixels 2 --size 1600x1600") > 2 * coarse);
    assert!(count("--edge-pixels 10 --spacing fractional-odd") > 2 * count("--edge-pixels 40"));
}

#[test]
fn displacement_moves_by_scale_times_texel_less_midpoint() {
    let shell = Shell::new();
    shell.write_map("map.png", [255, 0, 51]);
    for (flags, offset) in [
        ("", Vec3::Z * 0.5),
        ("--displacement-scale -2 --displacement-midpoint 0.25", Vec3::Z * -1.5),
        ("--displacement-kind object-vector --displacement-midpoint 0", Vec3::new(1.0, 0.0, 0.2)),
        ("--displacement-kind tangent-vector", Vec3::new(0.5, -0.5, -0.3)),
    ] {
        let mesh = shell.export(&format!("sheet.obj --tess 2 --displacement map.png {flags}"));
        for place in [Vec3::ZERO, Vec3::new(1.0, 1.0, 0.0)] {
            assert!(has_point(&mesh, place + offset, 1e-3), "{flags}: {:?}", mesh.points());
        }
    }
}

#[test]
fn objects_are_placed_and_a_mirrored_one_still_faces_out() {
    let shell = Shell::new();
    files::write_pair(&shell);
    let pair = shell.export("pair.gltf --scheme catmark --tess 4");
    assert!(has_point(&pair, Vec3::new(-3.5, 0.5, 0.5), 1e-5));
    assert!(has_point(&pair, Vec3::new(3.5, 0.5, 0.5), 1e-5));
    let one = volume(&shell.export("cube.obj --tess 4"));
    assert!((volume(&pair) / one - 2.0).abs() < 0.01, "{} against {one}", volume(&pair));
}

#[test]
fn polygons_stay_as_they_are_until_a_scheme_is_given() {
    let shell = Shell::new();
    files::write_polygons(&shell);
    for flags in ["", "--method acc"] {
        assert!((volume(&shell.export(&format!("polygons.usda {flags}"))) - 8.0).abs() < 1e-3);
    }
    assert!(volume(&shell.export("polygons.usda --scheme catmark")) < 3.0);
}

#[test]
fn an_obj_sequence_is_sampled_at_each_frames_time() {
    let shell = Shell::new();
    files::write_walk(&shell);
    shell.run("export walk_#.obj --tess 1 --fps 48 -o out_##.obj");
    for frame in 0..5u8 {
        let mesh = formats::read_cage(shell.path(&format!("out_0{frame}.obj"))).unwrap();
        assert!(has_point(&mesh, Vec3::new(0.5 + 0.5 * f32::from(frame), 0.5, 0.5), 1e-5));
    }
    assert!(!shell.path("out_05.obj").exists());
}

#[test]
fn the_rig_poses_the_demo_as_the_cpu_does() {
    let (scene, mut sample) = (demo::scene(), Sample::default());
    scene.sample(0, 0.7, 0, &mut sample);
    let bounds = scene.bounds(0, 0.7).unwrap();
    let flags = "--time 0.7 --clip 0 --scheme bilinear --tess 1 --displacement-scale 0";
    let mesh = Shell::new().export(flags);
    for point in scene.posed_points(0, &sample).into_iter().step_by(7) {
        let placed = sample.transform.transform_point3(point);
        assert!(has_point(&mesh, placed, 1e-5 * bounds.min.distance(bounds.max)), "{placed}");
    }
}

#[test]
fn a_rate_that_is_not_met_gets_more_tiles_or_a_warning() {
    let shell = Shell::new();
    // Strips so thin that each is a few triangles, and so long that each needs tiles.
    let strips = |count: usize| {
        let points = (0..=count).map(|i| format!("v 0 {i}e-7 0\nv 1 {i}e-7 0\n"));
        let faces = (0..count).map(|i| [1, 2, 4, 3].map(|corner| 2 * i + corner));
        let faces = faces.map(|[a, b, c, d]| format!("f {a} {b} {c} {d}\n"));
        shell.write("strips.obj", points.chain(faces).collect::<String>());
    };
    // A strip is 512 pixels long.
    let view = "strips.obj --scheme bilinear --eye 0.5,0,100 --fov 1.146 --size 1024x1024";
    let said = |line: String| {
        let output = shell.command(&line).output().unwrap();
        assert!(output.status.success(), "{line}: {output:?}");
        String::from_utf8(output.stderr).unwrap()
    };

    // Seven tiles along each make 2,100 in all, past the 2,048 that there is room for at first.
    strips(300);
    assert!(!said(format!("export {view} --edge-pixels 1.25 -o out.obj")).contains("coarser"));
    let mesh = formats::read_cage(shell.path("out.obj")).unwrap();
    assert!(mesh.points().iter().filter(|point| point.y == 0.0).count() > 512 * 4 / 5);

    strips(1);
    assert!(said(format!("export {view} --edge-pixels 1 -o out.obj")).contains("held to 496"));
    strips(2700);
    let warning = said(format!("export {view} --edge-pixels 1.25 -o out.obj"));
    assert!(warning.contains("tiles are past the limit of 16384"), "{warning}");
}
