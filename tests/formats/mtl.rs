//! Materials and the files that they name.

use crate::obj::HOUSE;
use crate::{Folder, assert_says};
use std::sync::Arc;
use vk_subdiv::formats::{read, write_png};
use vk_subdiv::glam::vec4;
use vk_subdiv::scene::Scene;
use vk_subdiv::{Image, Texels};

fn texel(folder: &Folder, name: &str, rgba: [u8; 4]) -> Image {
    let image = Image::new(1, 1, Texels::Rgba8(vec![rgba])).unwrap();
    write_png(folder.path(name), &image).unwrap();
    image
}

fn with_wall(folder: &Folder, statements: &str) -> Scene {
    folder.write("My House.mtl", format!("newmtl wall\n{statements}\n"));
    read(folder.write("house.obj", format!("mtllib my house.MTL\nusemtl wall\n{HOUSE}"))).unwrap()
}

#[test]
fn colours_and_maps_are_read_with_their_options() {
    let folder = Folder::new();
    let color = texel(&folder, "2 walls.png", [200, 100, 0, 255]);
    let normal = texel(&folder, "n.png", [128, 128, 255, 255]);
    let scene = with_wall(
        &folder,
        "Kd 0.5 0,25 1\nNs 10\nmap_Kd -blendu off -s 1 1 1 -o 0 0 0 2 walls.png # brick\n\
         map_Bump -bm 1.0 n.png\ndisp -mm -0.5 2 -bm 3 n.png",
    );
    assert_eq!(scene.warnings, [""; 0]);
    let wall = &scene.objects[0].materials[0];
    assert_eq!((wall.name.as_str(), wall.color), ("wall", Some(vec4(0.5, 0.25, 1.0, 1.0))));
    assert_eq!(wall.color_map.as_deref(), Some(&color));
    assert_eq!(wall.normal_map.as_deref(), Some(&normal));
    let heights = wall.height_map.as_ref().unwrap();
    assert_eq!((heights.scale, heights.midpoint), (6.0, 0.25));
    assert!(Arc::ptr_eq(&heights.image, wall.normal_map.as_ref().unwrap()));
}

#[test]
fn texture_paths_from_other_machines_are_found() {
    let folder = Folder::new();
    let inner = texel(&folder, "Maps/Old Brick.png", [1, 0, 0, 255]);
    let beside = texel(&folder, "Old Brick.png", [2, 0, 0, 255]);
    let cases = [
        (r"maps\old brick.PNG", &inner),
        (r#"".\\Maps\\Old Brick.png""#, &inner),
        (r"C:\Users\artist\maps\Old Brick.png", &inner),
        (r"C:\Users\artist\Old Brick.png", &beside),
        ("/no such folder/old brick.png", &beside),
        (r"maps\..\Old Brick.png", &beside),
    ];
    for (written, expected) in cases {
        let scene = with_wall(&folder, &format!("Kd 0 0 0\nmap_Kd {written}"));
        let wall = &scene.objects[0].materials[0];
        assert_eq!((wall.color, wall.color_map.as_deref()), (None, Some(expected)), "{written}");
    }
}

#[test]
fn a_fault_in_a_material_is_a_warning() {
    let folder = Folder::new();
    texel(&folder, "grey.png", [90, 90, 90, 255]);
    folder.write("old.gif", "GIF89a");
    let cases = [
        ("map_Kd gone.png", "the texture `gone.png` was not found (line 2)"),
        ("map_Kd old.gif", "`old.gif` is ignored: the file is not a PNG"),
        ("map_Kd -s 2 2 grey.png", "the map option `-s` is ignored"),
        ("map_Ks grey.png", "`map_Ks` is ignored"),
        ("bump grey.png", "it holds heights"),
        ("disp -mm 0 0 grey.png", "its gain is 0"),
        ("Kd 1 nan 1", "`nan` is not a finite number"),
    ];
    for (statement, expected) in cases {
        assert_says(with_wall(&folder, statement).warnings.concat(), expected);
    }
}

#[test]
fn materials_come_from_several_files_in_any_encoding() {
    let folder = Folder::new();
    folder.write("a.mtl", b"newmtl caf\xe9\nKd 0.5\n");
    folder.write("b.mtl", "\u{feff}newmtl roof\r\nKd 1 0 0\r\n");
    let text = format!(
        "mtllib a.mtl b.mtl\n{HOUSE}usemtl roof\nf 1 2 6\nusemtl café\nf 2 3 6\nusemtl x\nf 3 4 6\n"
    );
    let scene = read(folder.write("house.obj", text)).unwrap();
    let reds = scene.objects[0].materials.iter().map(|each| each.color.map(|color| color.x));
    assert_eq!(reds.collect::<Vec<_>>(), [None, Some(1.0), Some(0.5), None]);
    assert_eq!(scene.warnings, ["the material `x` is not defined (line 14)"]);
}
