//! Numbered OBJ files as animation.

use crate::{Folder, assert_says};
use vk_subdiv::formats::{read, read_obj_sequence};
use vk_subdiv::scene::{Sample, Scene};

fn triangle(height: f32) -> String {
    format!("v 0 0 {height}\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
}

/// Frames 9, 10 and 12, among files that are no frames.
fn walk() -> Folder {
    let folder = Folder::new();
    for (name, height) in [("v2_9.obj", 1.0), ("v2_10.OBJ", 2.0), ("v2_12.obj", 8.0)] {
        folder.write(name, triangle(height));
    }
    for name in ["v2_11.mtl", "v3_11.obj", "v2_11b.obj", "v2_.obj"] {
        folder.write(name, "");
    }
    folder
}

fn height_at(scene: &Scene, seconds: f32) -> f32 {
    let mut sample = Sample::default();
    scene.sample(0, seconds, 0, &mut sample);
    sample.points[0].z
}

#[test]
fn any_frame_or_a_pattern_gives_the_whole_sequence() {
    let folder = walk();
    for name in ["v2_12.obj", "v2_##.obj"] {
        let scene = read_obj_sequence(folder.path(name), 2.0).unwrap();
        assert_eq!((scene.clips[0].name.as_str(), scene.clips[0].duration), ("v2", 1.5));
        assert_eq!([0.0, 0.25, 0.5, 1.0].map(|time| height_at(&scene, time)), [1.0, 1.5, 2.0, 5.0]);
    }
}

#[test]
fn read_takes_only_a_pattern_for_a_sequence() {
    let folder = walk();
    assert_eq!(read(folder.path("v2_#.obj")).unwrap().clips[0].duration, 3.0 / 24.0);
    assert!(read(folder.path("v2_9.obj")).unwrap().clips.is_empty());
    assert!(read(folder.write("take #1.obj", triangle(0.0))).unwrap().clips.is_empty());
}

#[test]
fn a_frame_that_does_not_fit_is_named() {
    let cases = [
        ("v2_11.obj", triangle(0.0) + "v 0 0 0\n", "v2_11.obj: the frame has 4 vertices"),
        ("v2_11.obj", triangle(0.0).replace("1 2 3", "1 3 2"), "v2_11.obj: the frame's faces"),
        ("v2_11.obj", triangle(f32::NAN), "v2_11.obj:1: "),
        ("v2_09.obj", triangle(0.0), "are frame 9"),
    ];
    for (name, text, expected) in cases {
        let folder = walk();
        folder.write(name, text);
        assert_says(read(folder.path("v2_#.obj")).unwrap_err(), expected);
    }
    let folder = walk();
    assert_says(read(folder.path("run_#.obj")).unwrap_err(), "no file matches");
    assert_says(read_obj_sequence(folder.path("v2_9.obj"), 0.0).unwrap_err(), "frame rate");
}
