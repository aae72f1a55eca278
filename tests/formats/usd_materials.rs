//! USD materials: bindings, UsdPreviewSurface's maps, and MaterialX.

use super::poses::{survives_damage, write_texel};
use super::usd::TRIANGLE;
use super::{Folder, assert_says};
use vk_subdiv::glam::{Vec4, uvec2, vec2, vec4};
use vk_subdiv::scene::{Material, Scene};
use vk_subdiv::{Image, Texels, Wrap, formats};

const RED: Vec4 = vec4(1., 0., 0., 1.);

/// A triangle with UVs that is bound to `material`, among `prims`.
fn bound(folder: &Folder, material: &str, prims: &str) -> Scene {
    let text = format!(
        "#usda 1.0\ndef Mesh \"M\" {{\n{TRIANGLE}\nrel material:binding = <{material}>
        texCoord2f[] primvars:st = [(0,0), (1,0), (1,1)] (interpolation = \"vertex\")\n}}\n{prims}"
    );
    formats::read(folder.write("stage.usda", text)).unwrap()
}

/// A UsdPreviewSurface with the given inputs, and the textures `A` and `B` with theirs.
fn preview(folder: &Folder, surface: &str, [a, b]: [&str; 2]) -> Material {
    let material = format!(
        r#"def Material "P" {{
            token outputs:surface.connect = </P/S.outputs:surface>
            token outputs:displacement.connect = </P/S.outputs:displacement>
            def Shader "S" {{ token info:id = "UsdPreviewSurface"; {surface} }}
            def Shader "A" {{ token info:id = "UsdUVTexture"; {a} }}
            def Shader "B" {{ token info:id = "UsdUVTexture"; {b} }}
        }}"#
    );
    bound(folder, "/P", &material).objects.remove(0).materials.remove(0)
}

const COLORED: &str = "color3f inputs:diffuseColor.connect = </P/A.outputs:rgb>";

fn bytes(image: Option<&Image>) -> &[[u8; 4]] {
    let Texels::Rgba8(texels) = image.unwrap().texels() else { panic!("{image:?} has no bytes") };
    texels
}

#[test]
fn a_colour_map_has_its_colour_space_wrap_modes_and_fallback() {
    let folder = Folder::new();
    write_texel(&folder.path("grey.png"), [128, 128, 128, 255]);
    let colored = |inputs: &str| preview(&folder, COLORED, [inputs, ""]);
    // 188 is the sRGB of 128 / 255.
    for (more, byte) in [
        ("", 128),
        ("; token inputs:sourceColorSpace = \"raw\"", 188),
        ("(colorSpace = \"lin_rec709\")", 188),
        ("; float4 inputs:scale = (0,0,0,1); float4 inputs:bias = (.502, .502, .502, 0)", 188),
    ] {
        let material = colored(&format!("asset inputs:file = @grey.png@ {more}"));
        assert_eq!(bytes(material.color_map.as_deref()), [[byte, byte, byte, 255]], "{more}");
    }
    let wrapped = colored(
        r#"asset inputs:file.timeSamples = {0: @grey.png@, 1: @gone.png@}
        token inputs:wrapS = "mirror"; token inputs:wrapT = "black""#,
    );
    assert_eq!(wrapped.color_sampling.wrap, [Wrap::Mirror, Wrap::Black]);
    let lost = colored("asset inputs:file = @gone.png@; float4 inputs:fallback = (1, 0, 0, 1)");
    assert_eq!((lost.color, lost.color_map), (Some(RED), None));
}

#[test]
fn udim_tiles_are_laid_side_by_side() {
    let folder = Folder::new();
    let [red, green, blue] = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]];
    write_texel(&folder.path("t.1012.png"), red);
    let wide = Image::new(2, 1, Texels::Rgba8(vec![green; 2])).unwrap();
    formats::write_png(folder.path("t.1023.png"), &wide).unwrap();
    let tiles = "asset inputs:file = @t.<UDIM>.png@";
    let material = preview(
        &folder,
        &format!("{COLORED}; float inputs:displacement.connect = </P/B.outputs:g>"),
        [
            &format!("{tiles}; float4 inputs:fallback = (0, 0, 1, 1)"),
            &format!("{tiles}; float4 inputs:bias = (0, -0.25, 0, 0)"),
        ],
    );
    let udim = material.color_sampling.udim.unwrap();
    assert_eq!(
        (udim.first, udim.count, udim.fallback),
        (uvec2(1, 1), uvec2(2, 2), vec4(0., 0., 1., 1.))
    );
    assert_eq!(
        bytes(material.color_map.as_deref()),
        [blue, blue, green, green, red, red, blue, blue]
    );
    // A missing tile of heights leaves the surface where it is.
    let heights = material.height_map.unwrap();
    let Texels::Grey32(texels) = heights.image.texels() else { panic!("{heights:?}") };
    assert_eq!((texels[2], texels[4], heights.midpoint), (1.0, 0.0, 0.25));
    assert!((texels[0] - 0.25).abs() < 0.002, "{texels:?}");
}

#[test]
fn opacity_under_a_threshold_cuts_out() {
    let folder = Folder::new();
    let leaf = write_texel(&folder.path("leaf.png"), [10, 20, 30, 40]);
    write_texel(&folder.path("mask.png"), [0, 77, 0, 255]);
    let cut = |opacity: &str| {
        let surface = format!(
            "{COLORED}; float inputs:opacityThreshold = 0.5; float inputs:opacity{opacity}"
        );
        preview(
            &folder,
            &surface,
            ["asset inputs:file = @leaf.png@", "asset inputs:file = @mask.png@"],
        )
    };
    let own = cut(".connect = </P/A.outputs:a>");
    assert_eq!((own.cutout, own.color_map.as_deref()), (Some(0.5), Some(&leaf)));
    assert_eq!(bytes(cut(".connect = </P/B.outputs:g>").color_map.as_deref()), [[10, 20, 30, 77]]);
    assert_eq!(cut(" = 0.75").cutout, None);
    let gone = cut(" = 0.25");
    assert_eq!((gone.cutout, gone.color.unwrap().w), (Some(0.5), 0.25));
}

#[test]
fn displacement_may_be_constant_and_normals_may_be_flipped() {
    let folder = Folder::new();
    write_texel(&folder.path("n.png"), [128, 218, 218, 255]);
    let material = preview(
        &folder,
        "float inputs:displacement = 0.5; normal3f inputs:normal.connect = </P/A.outputs:rgb>",
        [
            "asset inputs:file = @n.png@; float4 inputs:scale = (2,-2,2,1); float4 inputs:bias = (-1,1,-1,0)",
            "",
        ],
    );
    assert_eq!(bytes(material.normal_map.as_deref()), [[128, 37, 218, 255]]);
    let heights = material.height_map.unwrap();
    assert_eq!(
        (heights.image.texels(), heights.scale, heights.midpoint),
        (&Texels::Grey32(vec![1.0]), 0.5, 0.0)
    );
}

#[test]
fn collections_bind_materials_by_usds_rules_of_strength() {
    let mesh = |name, more| format!("def Mesh \"{name}\" {{\n{TRIANGLE}\n{more}\n}}\n");
    let material = |name| {
        format!(
            "def Material \"{name}\" {{ token outputs:surface.connect = <S.outputs:surface>
                def Shader \"S\" {{ token info:id = \"UsdPreviewSurface\" }} }}\n"
        )
    };
    let own = "rel material:binding = </Own>";
    let scene = super::usd::read(&format!(
        r#"def "Set" {{
            rel material:binding = </Direct>
            rel collection:inner:includes = </Set/Group>
            rel collection:most:includes = </Set.collection:inner>
            rel collection:most:excludes = </Set/Group/Excluded>
            rel material:binding:collection:most = [</Set.collection:most>, </Most>]
            token collection:few:expansionRule = "explicitOnly"
            rel collection:few:includes = [</Set/Group>, </Set/Group/Overruled>]
            rel material:binding:collection:few = [</Set.collection:few>, </Few>] (
                bindMaterialAs = "strongerThanDescendants"
            )
            def "Group" {{ {} }}
        }}
        {}"#,
        [mesh("Plain", ""), mesh("Excluded", ""), mesh("Bound", own), mesh("Overruled", own)]
            .concat(),
        ["Direct", "Most", "Few", "Own"].map(material).concat(),
    ));
    let names: Vec<_> = scene.objects.iter().map(|it| it.materials[0].name.as_str()).collect();
    assert_eq!(names, ["Most", "Direct", "Own", "Few"]);
}

#[test]
fn materialx_surfaces_are_read_as_usd_shaders() {
    let scene = bound(
        &Folder::new(),
        "/P",
        r#"def Material "P" {
            token outputs:mtlx:surface.connect = </P/S.outputs:out>
            def Shader "S" {
                token info:id = "ND_standard_surface_surfaceshader"
                float inputs:base = 0.5
                color3f inputs:base_color = (1, 0, 0.5)
                float inputs:metalness.connect = </P/Noise.outputs:out>
            }
            def Shader "Noise" { token info:id = "ND_noise2d_float" }
        }"#,
    );
    assert_eq!(scene.objects[0].materials[0].color, Some(vec4(0.5, 0., 0.25, 1.)));
    assert_says(&scene.warnings[0], "/P: the metalness map is ignored");
}

const DOCUMENT: &str = r#"<?xml version="1.0"?>
<materialx version="1.38" colorspace="lin_rec709" fileprefix="maps/">
  <xi:include href="plain.mtlx" />
  <nodegraph name="Maps">
    <input name="repeat" type="vector2" value="2, 3" />
    <tiledimage name="color" type="color3">
      <input name="file" type="filename" value="c.png" colorspace="srgb_texture" />
      <input name="uvtiling" type="vector2" interfacename="repeat" />
    </tiledimage>
    <image name="bumps" type="vector3">
      <input name="file" type="filename" value="n.<UDIM>.png" />
    </image>
    <normalmap name="normal" type="vector3"><input name="in" type="vector3" nodename="bumps" /></normalmap>
    <output name="base" type="color3" nodename="color" />
    <output name="tilt" type="vector3" nodename="normal" />
  </nodegraph>
  <image name="height" type="float">
    <input name="file" type="filename" value="c.png" />
    <input name="uaddressmode" type="string" value="clamp" />
  </image>
  <subtract name="centred" type="float">
    <input name="in1" type="float" nodename="height" /><input name="in2" type="float" value="0.5" />
  </subtract>
  <displacement name="Lift" type="displacementshader">
    <input name="displacement" type="float" nodename="centred" /><input name="scale" type="float" value="4" />
  </displacement>
  <standard_surface name="Surface" type="surfaceshader">
    <input name="base_color" type="color3" nodegraph="Maps" output="base" />
    <input name="normal" type="vector3" nodegraph="Maps" output="tilt" />
  </standard_surface>
  <surfacematerial name="Stone" type="material">
    <input name="surfaceshader" type="surfaceshader" nodename="Surface" />
    <input name="displacementshader" type="displacementshader" nodename="Lift" />
  </surfacematerial>
</materialx>"#;

#[test]
fn materialx_files_bring_colour_normal_and_displacement() {
    let folder = Folder::new();
    let color = write_texel(&folder.path("looks/maps/c.png"), [10, 20, 30, 255]);
    let normal = write_texel(&folder.path("looks/maps/n.1001.png"), [128, 128, 255, 255]);
    folder.write("looks/stone.mtlx", DOCUMENT);
    folder.write(
        "looks/plain.mtlx",
        r#"<materialx><open_pbr_surface name="S" type="surfaceshader">
            <input name="base_color" type="color3" value="0, 1, 0" /></open_pbr_surface>
        <surfacematerial name="Plain"><input name="surfaceshader" nodename="S" /></surfacematerial></materialx>"#,
    );
    let looks = |more| {
        format!("def \"L\" (references = @looks/stone.mtlx@</MaterialX/Materials>) {{ {more} }}")
    };
    let object = bound(&folder, "/L/Stone", &looks("")).objects.remove(0);
    let stone = &object.materials[0];
    assert_eq!(
        [stone.color_map.as_deref(), stone.normal_map.as_deref()],
        [Some(&color), Some(&normal)]
    );
    assert_eq!(object.cage.desc().uvs.as_ref().unwrap().values[2], vec2(2., 3.));
    let heights = stone.height_map.as_ref().unwrap();
    assert_eq!(
        (heights.scale, heights.midpoint, heights.sampling.wrap),
        (4.0, 0.5, [Wrap::Clamp, Wrap::Repeat])
    );

    let plain = |more| bound(&folder, "/L/Plain", &looks(more)).objects[0].materials[0].color;
    assert_eq!(plain(""), Some(vec4(0., 1., 0., 1.)));
    assert_eq!(plain("over \"Plain\" { color3f inputs:base_color = (1, 0, 0) }"), Some(RED));
    folder.write("looks/stone.mtlx", DOCUMENT.replace("</nodegraph>", ""));
    assert_says(
        bound(&folder, "/L/Stone", &looks("")).warnings.join("\n"),
        "the XML is not well formed",
    );
    survives_damage("document.usd", DOCUMENT.as_bytes());
}
