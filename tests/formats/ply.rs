//! PLY cages.

use super::{Folder, assert_says};
use vk_subdiv::formats::{self, FormatError};
use vk_subdiv::glam::{vec2, vec3};
use vk_subdiv::scene::Scene;

const HEADER: &str = "element vertex 5\nproperty float x\nproperty float y\nproperty double z\n\
    element face 2\nproperty list uchar int vertex_indices\nend_header\n";
const POINTS: [[f32; 3]; 5] =
    [[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.], [2., 0.5, 0.]];

fn read(bytes: impl AsRef<[u8]>) -> Result<Scene, FormatError> {
    formats::read(Folder::new().write("cage.ply", bytes))
}

fn text() -> String {
    format!(
        "ply\nformat ascii 1.0\n{HEADER}0 0 0\n1 0 0\n1. 1 0\n0 1 0\n2 .5 0\n4 0 1 2 3\n3 1 4 2\n"
    )
}

fn binary(order: &str) -> Vec<u8> {
    let mut bytes = format!("ply\nformat binary_{order}_endian 1.0\n{HEADER}").into_bytes();
    let mut put = |little: &[u8]| match order {
        "big" => bytes.extend(little.iter().rev()),
        _ => bytes.extend(little),
    };
    for [x, y, z] in POINTS {
        [&x.to_le_bytes()[..], &y.to_le_bytes(), &f64::from(z).to_le_bytes()]
            .into_iter()
            .for_each(&mut put);
    }
    for face in [&[0i32, 1, 2, 3][..], &[1, 4, 2]] {
        put(&[face.len() as u8]);
        face.iter().for_each(|index| put(&index.to_le_bytes()));
    }
    bytes
}

#[test]
fn every_encoding_gives_the_same_polygons() {
    let typed = [
        text(),
        format!("\u{feff}{}", text().replace('\n', "\r\n\r\n")),
        text().replace('\n', "\r").replace(' ', "\t"),
        text().replace(".5", "0,5").replace("element face", "Made by hand\nelement face"),
    ];
    for file in typed.map(String::into_bytes).into_iter().chain(["little", "big"].map(binary)) {
        let scene = read(file).unwrap();
        let desc = scene.objects[0].cage.desc();
        assert_eq!(desc.points, POINTS.map(Into::into));
        assert_eq!(
            (&*desc.face_sizes, &*desc.face_vertices),
            (&[4, 3][..], &[0, 1, 2, 3, 1, 4, 2][..])
        );
        assert_eq!(scene.warnings, [""; 0]);
    }
}

#[test]
fn vertices_that_were_split_for_their_uvs_are_welded_and_keep_the_seam() {
    let scene = read(
        "ply\nformat ascii 1.0\ncomment TextureFile gone.png\nelement vertex 5\nproperty float x\n\
         property float y\nproperty float z\nproperty float s\nproperty float t\nproperty uchar red\n\
         property uchar green\nproperty uchar blue\nelement face 2\n\
         property list uchar uint vertex_index\nend_header\n\
         0 0 0 0 0 255 0 188\n1 0 0 1 0 0 0 0\n0 1 0 0 1 0 0 0\n1 1 0 1 1 0 0 0\n1 0 0 7 7 0 0 0\n\
         3 0 1 2\n3 2 4 3\n",
    )
    .unwrap();
    let desc = scene.objects[0].cage.desc();
    assert_eq!((desc.points.len(), &*desc.face_vertices), (4, &[0, 1, 2, 2, 1, 3][..]));
    let uvs = desc.uvs.as_ref().unwrap();
    assert_eq!([1, 4].map(|at| uvs.values[uvs.indices[at] as usize]), [vec2(1., 0.), vec2(7., 7.)]);
    assert!(desc.attributes[0][0].truncate().abs_diff_eq(vec3(1., 0., 0.503), 1e-3));
    assert_says(&scene.warnings[0], "\"gone.png\" is ignored");
}

#[test]
fn faults_are_named_with_their_place() {
    for [from, to, expected] in [
        ["3 1 4 2", "3 1 5 2", "cage.ply:16: face 1: it refers to vertex 5, but there are only 5"],
        ["3 1 4 2", "4 1 4 2", "face 1: its numbers do not match"],
        ["1. 1 0", "1 one 0", "cage.ply:12: vertex 2: \"one\" is not a number"],
        ["1. 1 0", "1 nan 0", "vertex 2: its position is not a finite"],
        ["float y", "float w", "lack x, y or z"],
        ["float y", "real y", "cage.ply:5: this line of the header"],
        ["vertex 5", "vertex 99999999999", "more than the limit"],
        ["face 2", "face 3", "face 2: the file is cut short"],
        ["double z", "double z\nproperty int z", "a property twice"],
        ["ply", "solid", "does not begin with"],
    ] {
        assert_says(read(text().replacen(from, to, 1)).unwrap_err(), expected);
    }
    let odd_name =
        text().replace("end_header", "element note 1\nproperty int Größe (mm)\nend_header");
    assert_says(&read(odd_name + "7\n").unwrap().warnings[0], "\"note\" elements are ignored");
    assert_says(&read(text().replace("face 2", "face 1")).unwrap().warnings[0], "goes on after");
    let whole = binary("little");
    for length in 0..whole.len() {
        assert_says(read(&whole[..length]).unwrap_err(), "cage.ply");
    }
}
