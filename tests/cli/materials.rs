//! What a USD file's materials and visibility do to the picture and to the surface.

use vk_subdiv::{Image, Texels, formats};

use crate::export::is_closed;
use crate::shell::{SIDE, Shell};

/// The unit square fills the picture.
const HEAD_ON: &str = "--eye 0.5,0.5,1.3737 --target 0.5,0.5,0";
const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];

fn write_row(shell: &Shell, name: &str, texels: &[[u8; 4]]) {
    let image = Image::new(texels.len() as u32, 1, Texels::Rgba8(texels.to_vec())).unwrap();
    formats::write_png(shell.path(name), &image).unwrap();
}

/// The unit square, over which u runs from 0 to 4, and v over the second row of tiles.
const SQUARE: &str = "int[] faceVertexCounts = [4]; int[] faceVertexIndices = [0, 1, 2, 3]
    point3f[] points = [(0,0,0), (1,0,0), (1,1,0), (0,1,0)]
    texCoord2f[] primvars:st = [(0,1), (4,1), (4,2), (0,2)] (interpolation = \"vertex\")";

/// `m.usda`: a mesh whose surface has the inputs `surface`, and whose texture `T` has `texture`.
fn write_stage(shell: &Shell, mesh: &str, surface: &str, texture: &str) {
    let text = format!(
        r#"#usda 1.0
        def Mesh "M" {{ rel material:binding = </P>; {mesh} }}
        def Material "P" {{
            token outputs:surface.connect = </P/S.outputs:surface>
            token outputs:displacement.connect = </P/S.outputs:displacement>
            def Shader "S" {{ token info:id = "UsdPreviewSurface"; {surface} }}
            def Shader "T" {{ token info:id = "UsdUVTexture"; {texture} }}
        }}"#
    );
    shell.write("m.usda", text);
}

/// The strongest channel at eight places from left to right; `-` for the background.
fn stripes(shell: &Shell, flags: &str) -> String {
    let picture = shell.render(&format!("m.usda {HEAD_ON} {flags}"));
    let letter = |place: usize| match picture.at((2 * place + 1) * SIDE / 16, SIDE / 2) {
        [0, 0, 0] => '-',
        [red, green, blue] if red > green.max(blue) => 'r',
        [_, green, blue] if green > blue => 'g',
        _ => 'b',
    };
    (0..8).map(letter).collect()
}

const COLORED: &str = "color3f inputs:diffuseColor.connect = </P/T.outputs:rgb>";

#[test]
fn colour_maps_wrap_tile_and_cut_out() {
    let shell = Shell::new();
    write_row(&shell, "two.png", &[RED, RED, GREEN, GREEN]);
    for (mode, expected) in [("repeat", "rgrgrgrg"), ("mirror", "rggrrggr"), ("clamp", "rggggggg")]
    {
        let texture = format!("asset inputs:file = @two.png@; token inputs:wrapS = \"{mode}\"");
        write_stage(&shell, SQUARE, COLORED, &texture);
        assert_eq!(stripes(&shell, ""), expected, "{mode}");
    }

    write_row(&shell, "t.1012.png", &[RED, RED, GREEN, GREEN]);
    write_row(&shell, "t.1013.png", &[GREEN, GREEN, RED, RED]);
    write_row(&shell, "t.1003.png", &[RED]);
    let tiles = "asset inputs:file = @t.<UDIM>.png@; float4 inputs:fallback = (0, 0, 1, 1)";
    write_stage(&shell, &SQUARE.replace(",1), (4,1)", ",1.9), (4,1.9)"), COLORED, tiles);
    assert_eq!(stripes(&shell, ""), "bbrggrbb");
    assert_eq!(stripes(&shell, "--color-map two.png"), "rgrgrgrg");

    // Black has no opacity either.
    write_row(&shell, "half.png", &[RED, RED, [0, 255, 0, 100], [0, 255, 0, 100]]);
    for (threshold, mode, expected) in
        [(0.5, "repeat", "r-r-r-r-"), (0.25, "repeat", "rgrgrgrg"), (0.25, "black", "rg------")]
    {
        let surface = format!(
            "{COLORED}; float inputs:opacity.connect = </P/T.outputs:a>
            float inputs:opacityThreshold = {threshold}"
        );
        let texture = format!("asset inputs:file = @half.png@; token inputs:wrapS = \"{mode}\"");
        write_stage(&shell, SQUARE, &surface, &texture);
        assert_eq!(stripes(&shell, ""), expected, "{threshold}, {mode}");
    }
}

#[test]
fn each_tile_of_a_normal_map_tilts_its_own_part() {
    let shell = Shell::new();
    // The first tile faces the key light, which is up on the left.
    write_row(&shell, "n.1011.png", &[[60, 207, 201, 255]; 4]);
    write_row(&shell, "n.1012.png", &[[218, 128, 218, 255]; 4]);
    let surface = "normal3f inputs:normal.connect = </P/T.outputs:rgb>";
    write_stage(&shell, SQUARE, surface, "asset inputs:file = @n.<UDIM>.png@");
    let picture = shell.render(&format!("m.usda {HEAD_ON}"));
    let [left, right, flat] = [1, 3, 5].map(|place| picture.at(place * SIDE / 8, SIDE / 2)[0]);
    assert!(right + 10 < flat && flat + 10 < left, "{left}, {flat}, {right}");
}

#[test]
fn heights_come_from_tiles_or_from_a_constant() {
    let shell = Shell::new();
    shell.write_map("h.1012.png", [255; 3]);
    shell.write_map("h.1013.png", [51; 3]);
    let surface = "float inputs:displacement.connect = </P/T.outputs:r>";
    write_stage(&shell, SQUARE, surface, "asset inputs:file = @h.<UDIM>.png@");
    let mesh = shell.export("m.usda --tess 32");
    for (x, height) in
        [(1.0 / 32.0, 0.0), (0.375, 1.0), (0.5, 0.6), (0.625, 0.2), (31.0 / 32.0, 0.0)]
    {
        let line: Vec<_> =
            mesh.points().iter().filter(|point| (point.x - x).abs() < 1e-4).collect();
        assert!(line.len() >= 33 && line.iter().all(|at| (at.z - height).abs() < 0.01), "{line:?}");
    }
    // This mesh has no UVs.
    let bare = SQUARE.rsplit_once('\n').unwrap().0;
    write_stage(&shell, bare, "float inputs:displacement = 0.5", "");
    assert!(shell.export("m.usda --tess 4").points().iter().all(|at| (at.z - 0.5).abs() < 1e-5));
}

#[test]
fn tiles_of_heights_leave_no_crack() {
    let shell = Shell::new();
    let mut random = fastrand::Rng::with_seed(3);
    // Each face of the cube fills a tile, and those of two faces are missing.
    for tile in [1001, 1002, 1004, 1005] {
        let noise = Texels::Rgba8((0..64).map(|_| [random.u8(..); 4]).collect());
        let image = Image::new(8, 8, noise).unwrap();
        formats::write_png(shell.path(&format!("h.{tile}.png")), &image).unwrap();
    }
    let cube = formats::read_cage(shell.path("cube.obj")).unwrap();
    let points: Vec<_> = cube.points().iter().map(|point| (point.x, point.y, point.z)).collect();
    let uvs: Vec<_> = (0..6).flat_map(|u| [(u, 0), (u + 1, 0), (u + 1, 1), (u, 1)]).collect();
    let mesh = format!(
        "int[] faceVertexCounts = {:?}; int[] faceVertexIndices = {:?}; point3f[] points = {points:?}
        texCoord2f[] primvars:st = {uvs:?} (interpolation = \"faceVarying\")",
        [4; 6],
        cube.desc().face_vertices,
    );
    let texture = "asset inputs:file = @h.<UDIM>.png@; float4 inputs:scale = (0.2, 0, 0, 0)";
    write_stage(&shell, &mesh, "float inputs:displacement.connect = </P/T.outputs:r>", texture);
    for rate in ["--tess 7", "--error-pixels 2"] {
        assert!(is_closed(&shell.export(&format!("m.usda {rate}"))), "{rate}");
    }
}

#[test]
fn an_object_is_left_out_while_it_is_hidden() {
    let shell = Shell::new();
    let blinking =
        "token visibility.timeSamples = {0: \"invisible\", 12: \"inherited\", 24: \"invisible\"}";
    write_stage(&shell, &format!("{SQUARE}; {blinking}"), "", "");
    for (time, count) in [(0.0, 0), (0.5, 1), (1.0, 0)] {
        assert_eq!(shell.json(&format!("info m.usda --time {time}"))["objects"], count);
        let covered = shell.render(&format!("m.usda --time {time}")).covered();
        assert_eq!(covered > 0, count > 0, "at {time} s");
    }
    shell.run("export m.usda -o none.ply");
    assert!(shell.read("none.ply").contains("element face 0"));
}
