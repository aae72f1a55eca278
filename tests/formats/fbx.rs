//! FBX, on `files/arm.fbx` and changes to it. Expected poses are worked out from its description.

use super::poses::{assert_posed, read_damaged, survives_damage, write_texel};
use super::{Folder, assert_says};
use std::f32::consts::FRAC_1_SQRT_2;
use std::path::PathBuf;
use vk_subdiv::glam::{Vec3, vec4};
use vk_subdiv::scene::{Lens, Sample, Scene, UpAxis};
use vk_subdiv::{BoundaryRule, Corner, Crease, Sampling, Scheme, Wrap, formats};

const ARM: &str = include_str!("files/arm.fbx");
const BENT: [[f32; 3]; 6] =
    [[0., 0., 0.], [1., 0., 0.], [0.5, 1.5, 0.], [0., 1., 0.], [-1., 2., 0.], [-1., 1., 4.]];

fn write(folder: &Folder, changes: &[[&str; 2]]) -> PathBuf {
    write_texel(&folder.path("maps/paint.png"), [1, 2, 3, 255]);
    let change = |text: String, &[from, to]: &[&str; 2]| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    };
    folder.write("arm.fbx", changes.iter().fold(ARM.to_owned(), change))
}

fn read(changes: &[[&str; 2]]) -> Scene {
    formats::read(write(&Folder::new(), changes)).unwrap()
}

#[test]
fn polygons_creases_and_the_boundary_rule_make_the_cage() {
    let scene = read(&[]);
    assert_eq!(scene.warnings, [""; 0]);
    let desc = scene.objects[0].cage.desc();
    assert_eq!(
        (desc.rules.scheme, &*desc.face_vertices),
        (Scheme::CatmullClark, &[0, 1, 2, 3, 3, 2, 4, 5][..])
    );
    let crease = |vertices, sharpness| Crease { vertices, sharpness };
    assert_eq!(desc.creases, [crease([2, 3], 2.5), crease([4, 5], 10.0)]);
    assert_eq!(desc.corners, [Corner { vertex: 3, sharpness: 1.5 }]);
    assert_eq!(desc.uvs.as_ref().unwrap().values.len(), 6, "equal UVs make no seam");

    let rule = |scene: &Scene, object: usize| scene.objects[object].cage.desc().rules.boundary;
    assert_eq!([0, 1].map(|object| rule(&scene, object)), [BoundaryRule::EdgeAndCorner; 2]);
    assert_eq!(rule(&read(&[["BoundaryRule: 1", "BoundaryRule: 2"]]), 0), BoundaryRule::EdgeOnly);
}

#[test]
fn a_take_starts_at_zero_and_drives_bones_in_betweens_and_children() {
    let scene = read(&[]);
    assert_eq!((scene.clips[0].name.as_str(), scene.clips[0].duration), ("bend", 1.0));
    assert_posed(&scene, 0, 1.0, 0, &BENT);
    assert_posed(&scene, 0, 1.0, 1, &[[0., 6., 0.], [0., 7., 0.], [-1., 6., 0.]]);
    let r = FRAC_1_SQRT_2;
    let halfway = [
        [0., 0., 0.],
        [1., 0., 0.],
        [0.5 + r / 2., 1. + r / 2., 0.],
        [0., 1., 0.],
        [0., 1. + 2. * r, 0.],
        [-r, 1. + r, 3.],
    ];
    assert_posed(&scene, 0, 0.5, 0, &halfway);
}

#[test]
fn a_dual_quaternion_skin_keeps_its_distance_from_the_joint() {
    let mut expected = BENT;
    expected[2] = [FRAC_1_SQRT_2, 1. + FRAC_1_SQRT_2, 0.];
    assert_posed(&read(&[[r#""Linear""#, r#""DualQuaternion""#]]), 0, 1.0, 0, &expected);
}

#[test]
fn a_hidden_node_is_left_out_unless_a_take_shows_it() {
    let hidden = [r#""Visibility", "", "A",1"#, r#""Visibility", "", "A",0"#];
    assert_eq!(read(&[hidden]).objects.len(), 1);
    // The blend shape's curve, which rises from 0, is given to the flag.
    let scene = read(&[hidden, [r#"43,34, "DeformPercent""#, r#"43,13, "Visibility""#]]);
    let mut sample = Sample::default();
    let found = [0.0, 1.0].map(|seconds| {
        scene.sample(0, seconds, 1, &mut sample);
        sample.hidden
    });
    assert_eq!(found, [true, false]);
}

#[test]
fn materials_and_cameras_are_read() {
    let scene = read(&[["; FBX", "\u{feff}; FBX"]]);
    let [plain, painted] = &scene.objects[0].materials[..] else { panic!("{scene:?}") };
    assert_eq!(scene.objects[0].cage.desc().subsets, [0, 1]);
    assert_eq!(plain.color, Some(vec4(0.5, 0.25, 0., 1.)));
    assert!(painted.color_map.is_some() && painted.color == Some(vec4(1., 1., 1., 1.)));
    assert_eq!(painted.color_sampling, Sampling::wrapping(Wrap::Clamp, Wrap::Repeat));

    // An FBX camera looks along its +X.
    let camera = &scene.cameras[0];
    assert_eq!(
        (&*camera.name, camera.lens),
        ("shot", Lens::Perspective { vertical_fov: 30f32.to_radians() })
    );
    assert!(camera.transform.transform_point3(Vec3::NEG_Z).abs_diff_eq(Vec3::X * -8.0, 1e-5));
}

#[test]
fn z_up_is_turned_and_blenders_files_are_in_metres() {
    let turned = read(&[
        [r#""UpAxis", "int", "Integer", "",1"#, r#""UpAxis", "int", "Integer", "",2"#],
        [r#""FrontAxis", "int", "Integer", "",2"#, r#""FrontAxis", "int", "Integer", "",1"#],
        [
            r#""FrontAxisSign", "int", "Integer", "",1"#,
            r#""FrontAxisSign", "int", "Integer", "",-1"#,
        ],
    ]);
    assert_eq!(turned.up_axis, UpAxis::Z);
    assert_posed(&turned, 0, 1.0, 0, &BENT.map(|[x, y, z]| [x, z, -y]));
    let blender = read(&[["vk-subdiv tests", "Blender (stable FBX IO) - 4.2.0 - 5.12.3"]]);
    assert_posed(&blender, 0, 0.0, 1, &[[0.05, 0.01, 0.], [0.06, 0.01, 0.], [0.05, 0.02, 0.]]);
    assert_eq!(blender.objects[0].cage, turned.objects[0].cage, "creases have one scale");
}

#[test]
fn a_damaged_part_is_skipped_and_the_rest_is_read() {
    let folder = Folder::new();
    let damage = |from, to, cause| read_damaged(&write(&folder, &[[from, to]]), cause);
    let scene = damage("*9 { a: 0,", "*9 { a: nan,", "node \"flag\"");
    assert_eq!(scene.objects.len(), 1);
    assert_posed(&scene, 0, 1.0, 0, &BENT);
    let scene = damage("0,0,0.25,0", "0,0,nan,0", "edge 2");
    assert_eq!(scene.objects[0].cage.desc().creases.len(), 1);
    let scene = damage("a: 2,4,5", "a: 2,4,50", "bone \"upper\"");
    assert_posed(
        &scene,
        0,
        1.0,
        0,
        &[[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.], [1., 2., 0.], [0., 2., 4.]],
    );
    let scene = damage("*1 { a: 5 }", "*1 { a: 50 }", "blend shape \"push\"");
    assert!(scene.objects[0].rig.as_ref().unwrap().morph_targets.is_empty());

    let nothing_sound =
        write(&folder, &[["*9 { a: 0,", "*9 { a: nan,"], ["*18 { a: 0,", "*18 { a: inf,"]]);
    assert_says(formats::read(nothing_sound).unwrap_err(), "point 0 is not a finite");
    assert_says(formats::read(folder.write("a.fbx", "v 0 0 0")).unwrap_err(), "not FBX");
    survives_damage("damaged.fbx", ARM.as_bytes());
}
