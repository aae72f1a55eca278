use vk_subdiv::glam::Vec3;

use crate::files;
use crate::shell::{SIDE, Shell};

/// The sheet fills the middle half of the picture's width and height.
const SHEET: &str = "sheet.obj --eye 0,0,2 --fov 90";

#[test]
fn the_camera_is_right_handed_with_y_up() {
    let picture =
        Shell::new().render(&format!("{SHEET} --eye -1,-1,2 --target -1,-1,0 --samples 1"));
    assert_eq!(picture.covered(), SIDE * SIDE / 4);
    assert_ne!(picture.at(SIDE - 1, 0), [0; 3]);
}

#[test]
fn the_demo_draws_without_a_model() {
    assert!(Shell::new().render("").covered() > SIDE * SIDE / 20);
}

#[test]
fn each_shading_and_the_wireframe_give_another_picture() {
    let shell = Shell::new();
    let modes =
        ["lit", "headlight", "normals", "levels", "patches", "reflection-lines", "lit --wireframe"];
    let pictures = modes.map(|mode| shell.render(&format!("cube.obj --tess 2 --shading {mode}")));
    for (number, picture) in pictures.iter().enumerate() {
        assert!(picture.covered() > SIDE * SIDE / 10, "{}", modes[number]);
        assert!(!pictures[..number].contains(picture), "{}", modes[number]);
    }
}

#[test]
fn maps_change_the_colour_and_the_light() {
    let shell = Shell::new();
    shell.write_map("green.png", [0, 200, 0]);
    shell.write_map("flat.png", [128, 128, 255]);
    shell.write_map("tilted.png", [128, 20, 195]);
    let centre = |flags| shell.render(&format!("{SHEET} {flags}")).centre().map(i32::from);
    let [red, green, blue] = centre("--color-map green.png");
    assert!(green > 2 * red.max(blue));
    let plain = centre("")[1];
    assert!((centre("--normal-map flat.png")[1] - plain).abs() <= 2);
    assert!(centre("--normal-map tilted.png")[1] < plain - 10);
}

#[test]
fn back_culling_hides_only_what_faces_away() {
    let shell = Shell::new();
    files::write_pair(&shell);
    let behind = |cull| shell.render(&format!("sheet.obj --eye 0,0,-3 --cull {cull}")).covered();
    assert!(behind("frustum") > 0 && behind("back") == 0);
    for model in ["cube.obj", "pair.gltf"] {
        let picture =
            |cull| shell.render(&format!("{model} --shading normals --samples 1 --cull {cull}"));
        assert!(picture("back") == picture("none"), "{model}");
    }
}

#[test]
fn multisampling_softens_the_outline() {
    let shell = Shell::new();
    let covered = |flags| shell.render(&format!("cube.obj {flags}")).covered();
    assert!(covered("") > covered("--samples 1"));
}

#[test]
fn each_subset_takes_its_own_material() {
    let shell = Shell::new();
    shell.write("two.mtl", "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n");
    let points = "v -2 -1 0\nv 0 -1 0\nv 2 -1 0\nv -2 1 0\nv 0 1 0\nv 2 1 0\n";
    let faces = "usemtl red\nf 1 2 5 4\nusemtl blue\nf 2 3 6 5\n";
    shell.write("two.obj", format!("mtllib two.mtl\n{points}{faces}"));
    let picture = shell.render("two.obj --eye 0,0,2 --fov 90");
    // The lights leave a faint gloss in the other channels.
    assert!(matches!(picture.at(SIDE / 4, SIDE / 2), [150..=255, ..50, ..50]));
    assert!(matches!(picture.at(3 * SIDE / 4, SIDE / 2), [..50, ..50, 150..=255]));
}

#[test]
fn a_sequence_has_one_camera_that_frames_all_of_it() {
    let shell = Shell::new();
    files::write_walk(&shell);
    shell.run(&format!("render walk_#.obj --size {SIDE}x{SIDE} --background 000000 -o f#.png"));
    let first_column = |name| {
        let picture = shell.picture(name);
        (0..SIDE).find(|&column| picture.at(column, SIDE / 2) != [0; 3]).unwrap()
    };
    let columns = ["f0.png", "f1.png", "f2.png"].map(first_column);
    assert!(columns[0] > 0 && columns.is_sorted_by(|a, b| a < b), "{columns:?}");
}

#[test]
fn the_models_scale_and_place_do_not_matter() {
    let shell = Shell::new();
    let expected = shell.render("cube.obj").covered();
    shell.write("far.obj", files::cube(Vec3::splat(1000.0)));
    for (name, exponent) in [("tiny.obj", "e-6"), ("huge.obj", "e9")] {
        let scale = |line: &str| match line.strip_prefix("v ") {
            Some(numbers) => {
                format!("v {}{exponent}\n", numbers.replace(' ', &format!("{exponent} ")))
            }
            None => format!("{line}\n"),
        };
        shell.write(name, shell.read("cube.obj").lines().map(scale).collect::<String>());
    }
    for name in ["far.obj", "tiny.obj", "huge.obj"] {
        assert!(shell.render(name).covered().abs_diff(expected) < expected / 50, "{name}");
    }
}
