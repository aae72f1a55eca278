//! Bézier patch files.

use crate::{Folder, assert_says};
use vk_subdiv::formats::{self, parse_bpt};
use vk_subdiv::glam::vec3;

/// A flat square, and beside it a patch that is quadratic along its rows.
const TWO_PATCHES: &str = "2\n1 1\n0 0 0\n3 0 0\n0 3 0\n3 3 -0\n\n# bent\n\
    1 2\r\n3 0 0\n6 0 3\n9 0 0\n3.0 3 0\n6 3 3\n9 3 0";

#[test]
fn degrees_are_raised_and_equal_points_merged() {
    let desc = parse_bpt(TWO_PATCHES).unwrap().into_desc();
    let [flat, bent] = desc.bicubics[..] else { panic!("{desc:?}") };
    assert_eq!(desc.points.len(), 28);
    assert_eq!([3, 7, 11, 15].map(|slot| flat[slot]), [0, 4, 8, 12].map(|slot| bent[slot]));
    assert_eq!(desc.points[flat[6] as usize], vec3(2.0, 1.0, 0.0));
    assert_eq!(desc.points[bent[9] as usize], vec3(5.0, 2.0, 2.0));
}

#[test]
fn a_file_is_a_scene_with_patches_and_their_nets() {
    let folder = Folder::new();
    let scene = formats::read(folder.write("two.BPT", TWO_PATCHES)).unwrap();
    let object = &scene.objects[0];
    assert_eq!(object.patches.as_deref(), Some(&parse_bpt(TWO_PATCHES).unwrap()));
    assert_eq!(object.cage.face_count(), 18);
    assert_eq!(scene.bounds(0, 0.0).unwrap().max, vec3(9.0, 3.0, 2.0));
}

#[test]
fn faults_name_their_line() {
    for (text, expected) in [
        ("", "empty"),
        ("0", "line 1: the number of patches must be 1 to"),
        ("99999999999999", "line 1: the number of patches must be 1 to"),
        ("1\n3", "line 2: this line must hold just a patch's two degrees"),
        ("1\n4 3", "line 2: a degree must be 1 to 3, not `4`"),
        ("1\n1 1\n0 0 0 1", "line 3: this line must hold just a point's three"),
        ("1\n1 1\n0 0 nan", "line 3: `nan` is not a finite number"),
        ("1\n1 1\n0 0 0\n", "cut short after 0 of its 1 patches"),
        (&TWO_PATCHES.replacen('2', "1", 1), "line 9: the file goes on after its 1 patches"),
    ] {
        assert_says(parse_bpt(text).unwrap_err(), expected);
    }
}
