//! USD meshes, materials and containers, on files made here.

use super::poses::{assert_posed, read_damaged, strictly, survives_damage, write_texel};
use super::{Folder, assert_says};
use std::io::Cursor;
use std::sync::Arc;
use vk_subdiv::glam::{vec2, vec4};
use vk_subdiv::scene::Scene;
use vk_subdiv::{BoundaryRule, Corner, Crease, Scheme, TriangleRule, UvRule, formats};

//  3--4--5
//  0--1--2
const TWO_QUADS: &str = "int[] faceVertexCounts = [4, 4]
    int[] faceVertexIndices = [0, 1, 4, 3, 1, 2, 5, 4]
    point3f[] points = [(0,0,0), (1,0,0), (2,0,0), (0,1,0), (1,1,0), (2,1,0)]";
pub const TRIANGLE: &str = "int[] faceVertexCounts = [3]
    int[] faceVertexIndices = [0, 1, 2]
    point3f[] points = [(1,0,0), (0,1,0), (0,0,1)]";

pub fn read(text: &str) -> Scene {
    formats::read(Folder::new().write("stage.usda", format!("#usda 1.0\n{text}"))).unwrap()
}

pub fn two_quads(more: &str) -> String {
    format!("def Mesh \"M\" {{\n{TWO_QUADS}\n{more}\n}}\n")
}

pub fn binary(text: &str) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    openusd::usdc::CrateWriter::write(&openusd::usda::parse(text).unwrap(), &mut bytes).unwrap();
    bytes.into_inner()
}

#[test]
fn rules_have_usds_defaults() {
    let scene = read(&two_quads(""));
    let rules = scene.objects[0].cage.desc().rules;
    assert_eq!(
        (rules.scheme, rules.boundary, rules.uv),
        (Scheme::CatmullClark, BoundaryRule::EdgeAndCorner, UvRule::CornersPlus1)
    );
    assert!(scene.clips.is_empty() && scene.warnings.is_empty() && !scene.objects[0].polygonal);

    let scene = read(&two_quads(
        r#"token subdivisionScheme = "none"
        token interpolateBoundary = "edgeOnly"
        token faceVaryingLinearInterpolation = "boundaries"
        token triangleSubdivisionRule = "smooth""#,
    ));
    let rules = scene.objects[0].cage.desc().rules;
    assert_eq!(
        (rules.scheme, rules.boundary, rules.uv, rules.triangle, scene.objects[0].polygonal),
        (Scheme::Bilinear, BoundaryRule::EdgeOnly, UvRule::Boundaries, TriangleRule::Smooth, true)
    );
}

#[test]
fn creases_are_chains_with_a_sharpness_each_or_one_per_edge() {
    for (given, expected) in [("2, 3", [2., 2., 3.]), ("1., .5, 4", [1., 0.5, 4.])] {
        let scene = read(&two_quads(&format!(
            "PointIndex[] creaseIndices = [0, 1, 4, 2, 5]\n int[] creaseLengths = [3, 2]
            float[] creaseSharpnesses = [{given}]
            int[] cornerIndices = [3]\n float[] cornerSharpnesses = [6]\n int[] holeIndices = [1]"
        )));
        let desc = scene.objects[0].cage.desc();
        let edges = [[0, 1], [1, 4], [2, 5]].into_iter().zip(expected);
        let creases: Vec<_> =
            edges.map(|(vertices, sharpness)| Crease { vertices, sharpness }).collect();
        assert_eq!((&desc.creases, &desc.holes[..]), (&creases, &[1][..]));
        assert_eq!(desc.corners, [Corner { vertex: 3, sharpness: 6.0 }]);
    }
}

#[test]
fn left_handed_faces_turn_with_their_uvs_and_short_faces_go() {
    let text = two_quads(
        r#"token orientation = "leftHanded"
        int[] holeIndices = [2]
        texCoord2f[] primvars:atlas = [(0,0), (1,0), (1,1), (0,1)] (interpolation = "faceVarying")
        int[] primvars:atlas:indices = [0, 0, 0, 1, 2, 3, 3, 2, 1, 0]"#,
    );
    let scene = read(&text.replace("[4, 4]", "[2, 4, 4]").replace("[0, 1, 4,", "[0, 5, 0, 1, 4,"));
    let desc = scene.objects[0].cage.desc();
    assert_eq!(
        (&desc.face_vertices[..], &desc.holes[..]),
        (&[0, 3, 4, 1, 1, 4, 5, 2][..], &[1][..])
    );
    assert_eq!(desc.uvs.as_ref().unwrap().indices, [0, 3, 2, 1, 3, 0, 1, 2]);
    assert_says(&scene.warnings[0], "/M: faces with fewer than three");
}

#[test]
fn display_colors_become_materials_subsets_or_attributes() {
    let colored = |rate: &str| {
        let colors = "[(1,0,0), (0,1,0), (0,0,1), (0,0,0), (0,0,0), (0,0,0)]";
        let primvar =
            format!("color3f[] primvars:displayColor = {colors} (interpolation = \"{rate}\")");
        read(&two_quads(&primvar)).objects.remove(0)
    };
    assert_eq!(colored("constant").materials[0].color, Some(vec4(1., 0., 0., 1.)));
    let by_face = colored("uniform");
    assert_eq!(by_face.cage.desc().subsets, [0, 1]);
    assert_eq!(by_face.materials[1].color, Some(vec4(0., 1., 0., 1.)));
    let by_vertex = colored("vertex");
    assert_eq!(by_vertex.cage.desc().attributes[0][2], vec4(0., 0., 1., 1.));
    assert_eq!(by_vertex.materials[0].color, Some(vec4(1., 1., 1., 1.)));
    assert_eq!(colored("faceVarying").materials[0].color, Some(vec4(1., 0., 0., 1.)));
}

#[test]
fn instances_share_a_cage_and_hidden_meshes_are_left_out() {
    let folder = Folder::new();
    let part = format!(
        "#usda 1.0\n(defaultPrim = \"P\")\ndef Xform \"P\" {{ def Mesh \"M\" {{\n{TRIANGLE}\n}} }}"
    );
    folder.write("parts/part.usd", part);
    let text = r#"#usda 1.0
        (upAxis = "Z")
        def "A" (instanceable = true
            references = @parts/part.usd@) {
            color3f[] primvars:displayColor = [(0, 0, 1)]
            double3 xformOp:translate = (0, 5, 0)
            uniform token[] xformOpOrder = ["xformOp:translate"]
        }
        def "B" (instanceable = true
            references = @parts/part.usd@) {}
        def "Loaded" (payload = @parts/part.usd@) {}
        def "Hidden" (references = @parts/part.usd@) { token visibility = "invisible" }
        def "Guide" (references = @parts/part.usd@) { token purpose = "guide" }
        def "Off" (active = false
            references = @parts/part.usd@) {}
        class "Class" (references = @parts/part.usd@) {}
        def "Lost" (references = @lost.usda@) {}
        def Sphere "Ball" {}"#;
    let scene = formats::read(folder.write("stage.usda", text)).unwrap();
    let names: Vec<_> = scene.objects.iter().map(|object| object.name.as_str()).collect();
    assert_eq!(names, ["/A/M", "/B/M", "/Loaded/M"]);
    assert!(Arc::ptr_eq(&scene.objects[0].cage, &scene.objects[1].cage));
    let colors = [0, 1].map(|object| scene.objects[object].materials[0].color);
    assert_eq!(colors, [Some(vec4(0., 0., 1., 1.)), None]);
    assert_posed(&scene, 0, 0.0, 0, &[[1., 0., -5.], [0., 0., -6.], [0., 1., -5.]]);
    for expected in ["/Hidden/M: invisible", "/Guide/M: guide", "/Ball: Sphere", "lost.usda"] {
        assert_says(scene.warnings.join("\n"), expected);
    }
}

fn textured() -> String {
    let mesh = two_quads(
        r#"texCoord2f[] primvars:st = [(9, 9)]
        float2[] primvars:own = [(0,0), (1,0), (2,0), (0,1), (1,1), (2,1)] (interpolation = "varying")
        def GeomSubset "Right" {
            int[] indices = [1]
            rel material:binding = </Stone>
        }"#,
    );
    let materials = r#"def Material "Stone" {
        string inputs:set = "own"
        token outputs:surface.connect = </Stone/Surface.outputs:surface>
        token outputs:displacement.connect = </Stone/Surface.outputs:displacement>
        def Shader "Surface" {
            token info:id = "UsdPreviewSurface"
            color3f inputs:diffuseColor.connect = </Stone/Map.outputs:rgb>
            normal3f inputs:normal.connect = </Stone/Map.outputs:rgb>
            float inputs:displacement.connect = </Stone/Heights.outputs:r>
        }
        def Shader "Map" {
            token info:id = "UsdUVTexture"
            asset inputs:file = @maps/stone.png@
            float2 inputs:st.connect = </Stone/Tile.outputs:result>
        }
        def Shader "Heights" {
            token info:id = "UsdUVTexture"
            asset inputs:file = @maps/stone.png@
            float4 inputs:scale = (4, 4, 4, 1)
            float4 inputs:bias = (-1, -1, -1, 0)
            float2 inputs:st.connect = </Stone/Tile.outputs:result>
        }
        def Shader "Tile" {
            token info:id = "UsdTransform2d"
            float2 inputs:scale = (3, 2)
            float2 inputs:in.connect = </Stone/Set.outputs:result>
        }
        def Shader "Set" {
            token info:id = "UsdPrimvarReader_float2"
            string inputs:varname.connect = </Stone.inputs:set>
        }
    }"#;
    format!("#usda 1.0\n{mesh}{materials}")
}

#[test]
fn preview_surfaces_bring_their_maps_in_every_container() {
    let (folder, packed) = (Folder::new(), Folder::new());
    let image = write_texel(&folder.path("maps/stone.png"), [10, 20, 30, 255]);
    let mut package = openusd::usdz::ArchiveWriter::create(packed.path("stage.usdz")).unwrap();
    package.add_layer("stage.usdc", &binary(&textured())).unwrap();
    package
        .add_layer("maps/stone.png", &std::fs::read(folder.path("maps/stone.png")).unwrap())
        .unwrap();
    package.finish().unwrap();
    for path in [
        folder.write("text.USDA", textured()),
        folder.write("text.usd", format!("\u{feff}{}", textured().replace('\n', "\r\n"))),
        folder.write("binary.usdc", binary(&textured())),
        folder.write("binary.usd", binary(&textured())),
        packed.path("stage.usdz"),
    ] {
        let object = formats::read(&path).unwrap().objects.remove(0);
        let (desc, stone) = (object.cage.desc(), &object.materials[1]);
        assert_eq!((&desc.subsets[..], desc.rules.uv), (&[0, 1][..], UvRule::All));
        assert_eq!(desc.uvs.as_ref().unwrap().values[5], vec2(6., 2.));
        assert!(object.materials[0].color_map.is_none());
        assert_eq!(
            [stone.color_map.as_deref(), stone.normal_map.as_deref()],
            [Some(&image); 2],
            "{path:?}"
        );
        let heights = stone.height_map.as_ref().unwrap();
        assert_eq!((&*heights.image, heights.scale, heights.midpoint), (&image, 4.0, 0.25));
    }
}

#[test]
fn faults_are_named_with_their_place() {
    let folder = Folder::new();
    let refusal = |name, bytes: &[u8]| {
        formats::read_with(folder.write(name, bytes), &strictly()).unwrap_err()
    };
    let crease = "int[] creaseIndices = [0, 1]\n int[] creaseLengths = [2]\n float[] creaseSharpnesses = [1]";
    let text = format!("#usda 1.0\n{}", two_quads(crease));
    let deep = format!("{}def Mesh", "def \"A\" {".repeat(2000));
    for [from, to, expected] in [
        [
            "5, 4]",
            "6, 4]",
            "/M: faceVertexIndices element 6 refers to point 6, but there are only 6",
        ],
        ["5, 4]", "-1, 4]", "/M.faceVertexIndices: element 6 is -1"],
        ["[4, 4]", "[4, 2000000000]", "/M: 2000000004 face corners are more than the limit"],
        ["(2,1,0)", "(2,nan,0)", "/M.points: element 5 is not finite"],
        ["[0, 1]", "[0, 5]", "/M: vertices 0 and 5 share no edge"],
        ["[2]", "[3]", "/M: there are 2 creaseIndices, but 3 are needed"],
        ["(1,1,0)", "(1,1,", "bad.usda:5: "],
        ["Mesh", "Cube", "no visible mesh with faces; /M: Cube prims are ignored"],
        ["def Mesh", &deep, "nest deeper than the limit"],
        ["\"M\"", "\"M}\"", "\"M}\" is not a valid name"],
        ["\"M\"", "\".\"", "\".\" is not a valid name"],
        ["(1,1,0)", "(1,1)", "bad.usda:5: expected 3 numbers, but found 2"],
        ["int[] creaseL", "?int[] creaseL", "expected a prim or a property, but found \"?int[]\""],
        ["#usda 1", "#usda 2", "bad.usda:1: the text is of version \"2.0\""],
        ["#usda", "usda", "starts with neither"],
    ] {
        assert_says(refusal("bad.usda", text.replacen(from, to, 1).as_bytes()), expected);
    }
    assert_says(refusal("empty.usdz", b""), "the file is empty");
    assert_says(refusal("short.usda", &text.as_bytes()[..text.len() - 3]), "short.usda:");
    let whole = binary(&textured());
    assert_says(refusal("short.usdc", &whole[..whole.len() / 2]), "table of contents");
    // A name that occurs once is stored as it is, even compressed.
    let mut misnamed = whole.clone();
    misnamed[whole.windows(3).position(|run| run == b"Rig").unwrap()] = b'}';
    assert_says(refusal("misnamed.usdc", &misnamed), "is not a valid name");
    survives_damage("damaged.usda", textured().as_bytes());
    survives_damage("damaged.usdc", &whole);
}

#[test]
fn damaged_parts_are_skipped_by_name_and_the_rest_is_read() {
    let folder = Folder::new();
    let damaged = |text: &str, cause| {
        read_damaged(&folder.write("damaged.usda", format!("#usda 1.0\n{text}")), cause)
    };
    let torn = two_quads("").replace("\"M\"", "\"Torn\"").replace("5, 4]", "9, 4]");
    let scene = damaged(&(torn.clone() + &two_quads("")), "refers to point 9");
    assert_eq!((scene.objects.len(), scene.objects[0].name.as_str()), (1, "/M"));
    assert_says(&scene.warnings[0], "/Torn: the mesh is skipped");
    let alone = formats::read(folder.write("alone.usda", format!("#usda 1.0\n{torn}")));
    assert_says(alone.unwrap_err(), "no visible mesh with faces; /Torn: the mesh is skipped");

    let scene = damaged(&two_quads("").replace("5, 4]", "5, 4, 0]"), "9 faceVertexIndices, but 8");
    assert_eq!(scene.objects[0].cage.face_count(), 2);

    let chain = "int[] creaseIndices = [0, 1, 5]\n int[] creaseLengths = [3]
        float[] creaseSharpnesses = [2]";
    let scene = damaged(&two_quads(chain), "vertices 1 and 5 share no edge");
    assert_eq!(scene.objects[0].cage.desc().creases, [Crease { vertices: [0, 1], sharpness: 2.0 }]);
    let corners = "int[] cornerIndices = [6, 1]\n float[] cornerSharpnesses = [1, 2]";
    let scene = damaged(&two_quads(corners), "there is no vertex 6");
    assert_eq!(scene.objects[0].cage.desc().corners, [Corner { vertex: 1, sharpness: 2.0 }]);
    let scene = damaged(&two_quads("int[] holeIndices = [1, -1, 1]"), "there is no face -1");
    assert_eq!(scene.objects[0].cage.desc().holes, [1]);
    let subset =
        "def GeomSubset \"S\" { token familyName = \"materialBind\"; int[] indices = [2] }";
    let scene = damaged(&two_quads(subset), "it refers to face 2");
    assert_says(&scene.warnings[0], "/M/S: the subset is skipped");
    damaged(&(two_quads("") + "def \"Lost\" (references = @lost.usda@) {}"), "@lost.usda@");
}

#[test]
fn authored_normals_reach_the_cage_of_a_polygonal_mesh() {
    let normals = r#"token subdivisionScheme = "none"
        normal3f[] normals = [(0,0,1), (0,1,0)] (interpolation = "uniform")"#;
    let object = read(&two_quads(normals)).objects.remove(0);
    let normals = object.cage.desc().normals.as_ref().unwrap();
    let heights: Vec<_> = normals.indices.iter().map(|&at| normals.values[at as usize].z).collect();
    assert_eq!(heights, [1., 1., 1., 1., 0., 0., 0., 0.]);
}
