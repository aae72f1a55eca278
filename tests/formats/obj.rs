//! OBJ files that must read right, and cages that must survive being written.

use crate::{Folder, assert_says};
use vk_subdiv::formats::{parse_obj, read, read_cage, write_cage_obj};
use vk_subdiv::glam::{Vec2, Vec3, Vec4, vec2, vec3, vec4};
use vk_subdiv::*;

/// A quad and a triangle that share the edge 1-2, and an unused vertex.
pub const HOUSE: &str = "\
v 0 0 0
v 1.5 0 0
v 1.5 1 0
v 0 1 0
v 2 0.5 -0.25
v 9 9 9
f 1 2 3 4
f 2 5 3
";

fn house_and(more: &str) -> CageDesc {
    parse_obj(format!("{HOUSE}{more}")).unwrap().into_desc()
}

fn warnings(text: &str) -> Vec<String> {
    read(Folder::new().write("model.obj", text)).unwrap().warnings
}

#[test]
fn polygons_and_unused_vertices_keep_their_order() {
    let points =
        [[0., 0., 0.], [1.5, 0., 0.], [1.5, 1., 0.], [0., 1., 0.], [2., 0.5, -0.25], [9.; 3]];
    let points = points.map(Vec3::from).to_vec();
    assert_eq!(house_and(""), CageDesc::new(points, vec![4, 3], vec![0, 1, 2, 3, 1, 4, 2]));
}

#[test]
fn the_way_a_file_is_saved_does_not_change_its_cage() {
    let text = format!("o caf\u{e9}\n{HOUSE}t crease 2/1/0 1 2 2.5\n");
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let replaced = |from, to| text.replace(from, to).into_bytes();
    let (vertices, faces) = text.split_at(text.find("f 1").unwrap());
    let variants: Vec<(&str, Vec<u8>)> = vec![
        ("mark", marked.clone().into()),
        ("mark within", replaced("v 9", "\u{feff}v 9")),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("bare UTF-16LE", utf16(&text, u16::to_le_bytes)),
        ("bare UTF-16BE", utf16(&text, u16::to_be_bytes)),
        ("UTF-32", marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect()),
        ("Latin-1", text.chars().map(|letter| letter as u8).collect()),
        ("CR", replaced("\n", "\r")),
        ("CRLF", replaced("\n", "\r\n")),
        ("tabs", replaced(" ", "\t ")),
        ("indented", replaced("\n", " \n\n  ")),
        ("continued", replaced(" ", " \\\r\n")),
        ("comments", replaced("\n", " # in C:\\models\\\n")),
        ("tight comments", replaced("\n", "#Note\n")),
        ("NUL", format!("{text}\0").into()),
        ("NUL and blank lines", format!("{text}\r\n\0\r\n\r\n").into()),
        ("Ctrl-Z", format!("{text}\x1a").into()),
        ("no last line end", text.trim_end().into()),
        ("negative", replaced("f 2 5 3", "f -5 -2 -4")),
        ("empty fields", replaced("f 2 5 3", "f 2// 5// 3//")),
        ("weight", replaced("v 9 9 9", "v 9 9 9 0.5")),
        ("signs and exponents", replaced("v 9 9 9", "v +9. .9E+001 90e-1")),
        ("decimal commas", replaced(".", ",")),
        ("faces first", format!("{faces}{vertices}").into()),
    ];
    let expected = parse_obj(&text).unwrap();
    for (name, bytes) in variants {
        let cage = parse_obj(bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(cage, expected, "{name}");
    }
    assert_eq!(read_cage(Folder::new().write("HOUSE.OBJ", &text)).unwrap(), expected);
}

#[test]
fn uv_and_normal_indices_are_kept_even_where_values_repeat() {
    let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.5 1 0\nvt 0.5 1\nvt 0.25\nvn 0 0 2\n\
                f 1/2/1 2/1/-1 3/-1/1\n";
    let desc = parse_obj(text).unwrap().into_desc();
    let values = vec![vec2(0.5, 1.0), vec2(0.5, 1.0), vec2(0.25, 0.0)];
    assert_eq!(desc.uvs, Some(FaceVarying { values, indices: vec![1, 0, 2] }));
    assert_eq!(
        desc.normals,
        Some(FaceVarying { values: vec![Vec3::Z * 2.0], indices: vec![0; 3] })
    );
}

#[test]
fn faces_without_uvs_do_not_cost_the_others_theirs() {
    let text = format!("{HOUSE}vt 1 1\nvn 0 0 1\nf 1/1/1 2/1/1 6/1/1\nf 3 4 6\n");
    let desc = parse_obj(&text).unwrap().into_desc();
    let indices = vec![1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1];
    assert_eq!(desc.uvs, Some(FaceVarying { values: vec![Vec2::ONE, Vec2::ZERO], indices }));
    assert_eq!(desc.normals, None);
    let expected = [
        "some faces have no UVs and are given (0, 0) (line 7)",
        "the normals are ignored, since some faces have none (line 7)",
    ];
    assert_eq!(warnings(&text), expected);
}

#[test]
fn vertex_colours_become_linear() {
    let colors = |first: &str, second: &str| {
        let text = format!("v 0 0 0 {first}\nv 1 0 0 {second}\nv 0 1 0\nf 1 2 3\n");
        parse_obj(text).unwrap().into_desc().attributes.remove(0)
    };
    let near = |found: Vec<Vec4>, [first, second]: [Vec4; 2]| {
        assert!(
            found[0].abs_diff_eq(first, 1e-5) && found[1].abs_diff_eq(second, 1e-5),
            "{found:?}"
        );
        assert_eq!(found[2], Vec4::ONE);
    };
    let (red, green) = (vec4(1.0, 0.0, 0.0, 1.0), vec4(0.0, 0.21586, 0.0, 1.0));
    near(colors("1 0 0", "0 0.5 0 0.25"), [red, vec4(0.0, 0.21404, 0.0, 0.25)]);
    near(colors("1 0 0", ""), [red, Vec4::ONE]);
    near(colors("255 0 0", "0 128 0 255"), [red, green]);
    near(colors("", "\n#MRGB ffff0000\n#MRGB ff008000"), [red, green]);
}

#[test]
fn tags_count_from_zero_and_may_stand_anywhere() {
    let text = format!(
        "t crease 4/1/0 0 1 2 3 1.5\n{HOUSE}t crease 4/3/0 1 2 1 4 2 0 3 surplus\n\
         t crease 4/2/0 2 4 3 0 4 5\nt corner 2/1/0 0 1 7\nt corner 2/2/0 2 3 1 10\n\
         t hole 2/0/0 1 0\n#t hole 1/0/0 9\n"
    );
    let desc = parse_obj(text).unwrap().into_desc();
    let creases =
        [([0, 1], 1.5), ([2, 3], 1.5), ([1, 2], 2.), ([1, 4], 3.), ([2, 4], 4.), ([3, 0], 5.)];
    assert_eq!(desc.creases, creases.map(|(vertices, sharpness)| Crease { vertices, sharpness }));
    let corners = [(0, 7.0), (1, 7.0), (2, 1.0), (3, 10.0)];
    assert_eq!(desc.corners, corners.map(|(vertex, sharpness)| Corner { vertex, sharpness }));
    assert_eq!(desc.holes, [1, 0]);
}

#[test]
fn rule_tags_have_opensubdivs_numbers_and_the_later_wins() {
    let rules = |tag: &str| house_and(&format!("t {tag}\n")).rules;
    let boundaries = [0, 1, 2].map(|n| rules(&format!("interpolateboundary 1/0/0 {n}")).boundary);
    assert_eq!(
        boundaries,
        [BoundaryRule::None, BoundaryRule::EdgeAndCorner, BoundaryRule::EdgeOnly]
    );
    let uv =
        [0, 1, 2, 3, 4, 5].map(|n| rules(&format!("facevaryinginterpolateboundary 1/0/0 {n}")).uv);
    use UvRule::{All, Boundaries, CornersOnly, CornersPlus1, CornersPlus2};
    assert_eq!(uv, [UvRule::None, CornersOnly, CornersPlus1, CornersPlus2, Boundaries, All]);
    assert_eq!(rules("creasemethod 0/0/1 chaikin").crease, CreaseRule::Chaikin);
    assert_eq!(rules("smoothtriangles 0/0/1 smooth").triangle, TriangleRule::Smooth);
    assert_eq!(rules("creasemethod 0/0/1 chaikin\nt creasemethod 0/0/1 normal"), Rules::default());
}

#[test]
fn what_is_ignored_is_said_once() {
    let text = format!(
        "{HOUSE}l 1 2\nl 2 3\np 1\ncstype bezier\ndeg 3\nt faceedit 1/0/1 0 hole\n\
         t crease 2/1/0 0 1\nbevel on\ng a\ns 1\nmtllib gone.mtl\n"
    );
    let expected = [
        "lines (`l`) are ignored (line 9 and 1 more)",
        "points (`p`) are ignored (line 11)",
        "free-form curves and surfaces are ignored (line 12 and 1 more)",
        "the tag `faceedit` is ignored: it is not supported (line 14)",
        "the tag `crease` is ignored: it has too few values (line 15)",
        "the statement `bevel` is ignored (line 16)",
        "the material file `gone.mtl` was not found (line 19)",
    ];
    assert_eq!(warnings(&text), expected);
    assert_eq!(parse_obj(&text).unwrap().into_desc(), house_and(""));
    assert!(warnings(HOUSE).is_empty());
    assert_says(&warnings(HOUSE.trim_end())[0], "may be cut short");
}

#[test]
fn materials_are_subsets_in_the_order_of_first_mention() {
    let more = "usemtl Material #2\nf 1 2 6\nusemtl Material #1\nf 2 3 6\n\
                usemtl Material #2 # again\nf 3 4 6\n";
    assert_eq!(house_and(more).subsets, [0, 0, 1, 2, 1]);
}

#[test]
fn a_written_cage_reads_back_equal() {
    let mut desc = house_and("");
    desc.points[4] = vec3(0.1 + 0.2, -1e-41, 9.87654e17);
    let indices = vec![1, 0, 0, 1, 1, 0, 1];
    desc.uvs =
        Some(FaceVarying { values: vec![Vec2::X / 3.0, -Vec2::ONE], indices: indices.clone() });
    desc.normals = Some(FaceVarying { values: vec![Vec3::ONE.normalize(), Vec3::Z], indices });
    let spread =
        |scale: f32| (0..6).map(|n| vec4(1.0, 0.003, -0.1, 0.7) * n as f32 * scale).collect();
    desc.attributes = vec![spread(0.37), spread(1e5)];
    desc.creases = vec![Crease { vertices: [2, 1], sharpness: 1.0 / 3.0 }];
    desc.corners = vec![Corner { vertex: 4, sharpness: INFINITELY_SHARP }];
    desc.crease_scalars = vec![CreaseScalar { from: 0, to: 3, value: 0.4 }];
    desc.holes = vec![1];
    desc.subsets = vec![3, 1];
    desc.rules.scheme = Scheme::Bilinear;
    desc.rules.boundary = BoundaryRule::None;
    desc.rules.uv = UvRule::CornersPlus2;
    desc.rules.crease = CreaseRule::Chaikin;
    desc.rules.triangle = TriangleRule::Smooth;
    let folder = Folder::new();
    let path = folder.path("cage.obj");
    for desc in [house_and(""), desc] {
        let cage = Cage::new(desc).unwrap();
        write_cage_obj(&path, &cage).unwrap();
        assert_eq!(read_cage(&path).unwrap(), cage);
        assert!(read(&path).unwrap().warnings.is_empty());
    }
}

#[test]
fn an_infinite_sharpness_is_written_as_a_number() {
    let mut cage = parse_obj(HOUSE).unwrap();
    cage.set_crease(Crease { vertices: [0, 1], sharpness: f32::INFINITY }).unwrap();
    let folder = Folder::new();
    write_cage_obj(folder.path("cage.obj"), &cage).unwrap();
    let creases = read_cage(folder.path("cage.obj")).unwrap().into_desc().creases;
    assert_eq!(creases, [Crease { vertices: [0, 1], sharpness: INFINITELY_SHARP }]);
}
