//! Which opinion wins on a USD stage: instances, layer strength, value clips and variants.

use super::usd::{TRIANGLE, read};
use super::usd_animation::origins;
use super::{Folder, assert_says};
use std::sync::Arc;
use vk_subdiv::formats::{self, ReadOptions, Variant};
use vk_subdiv::glam::vec4;
use vk_subdiv::scene::Scene;

/// A mesh whose place along x is the attribute `xformOp:translateX`.
fn slider(name: &str, more: &str) -> String {
    format!(
        "def Mesh \"{name}\" {{\n{TRIANGLE}\ntoken[] xformOpOrder = [\"xformOp:translateX\"]\n{more}\n}}\n"
    )
}

fn xs(scene: &Scene, seconds: f32) -> Vec<f32> {
    origins(scene, seconds).iter().map(|origin| origin[0]).collect()
}

#[test]
fn instances_within_instances_share_cages_and_keep_their_own_bindings() {
    let tyre = slider("Tyre", "double xformOp:translateX = 1\n rel material:binding = <../Rubber>");
    let scene = read(&format!(
        r#"over "Sources" {{
            def Xform "Wheel" {{
                {tyre}
                def Material "Rubber" {{
                    token outputs:surface.connect = <S.outputs:surface>
                    def Shader "S" {{
                        token info:id = "UsdPreviewSurface"
                        color3f inputs:diffuseColor = (0, 0, 1)
                    }}
                }}
            }}
            def Xform "Car" {{
                def "Front" (instanceable = true; references = </Sources/Wheel>) {{}}
                def "Back" (instanceable = true; references = </Sources/Wheel>) {{}}
            }}
        }}
        def "A" (instanceable = true; references = </Sources/Car>) {{
            over "Front" {{ over "Tyre" {{ double xformOp:translateX = 9 }} }}
            {}
        }}
        def "B" (instanceable = true; references = </Sources/Car>) {{}}
        def "Plain" (references = </Sources/Wheel>) {{ over "Tyre" {{ double xformOp:translateX = 9 }} }}"#,
        slider("Stray", "")
    ));
    let names: Vec<_> = scene.objects.iter().map(|object| object.name.as_str()).collect();
    assert_eq!(
        names,
        ["/A/Front/Tyre", "/A/Back/Tyre", "/B/Front/Tyre", "/B/Back/Tyre", "/Plain/Tyre"]
    );
    assert_eq!(xs(&scene, 0.0), [1., 1., 1., 1., 9.]);
    for object in &scene.objects[..4] {
        assert!(Arc::ptr_eq(&object.cage, &scene.objects[0].cage));
        assert_eq!(object.materials[0].color, Some(vec4(0., 0., 1., 1.)));
    }
}

#[test]
fn the_strongest_layer_with_any_value_wins() {
    let folder = Folder::new();
    let moving =
        "double xformOp:translateX = 3\n double xformOp:translateX.timeSamples = {0: 1, 24: 5}";
    let weak = ["Default", "Block", "Still", "Bare"].map(|name| slider(name, moving)).concat();
    folder.write("weak.usda", format!("#usda 1.0\n{weak}"));
    let strong = r#"#usda 1.0
        (startTimeCode = 0; endTimeCode = 48; subLayers = [@weak.usda@ (scale = 2)])
        over "Default" { double xformOp:translateX = 7 }
        over "Block" { double xformOp:translateX = None }
        over "Still" { double xformOp:translateX = AnimationBlock }
        over "Bare" { double xformOp:translateX }"#;
    let scene = formats::read(folder.write("strong.usda", strong)).unwrap();
    assert_eq!(xs(&scene, 0.5), [7., 0., 3., 2.]);
}

#[test]
fn value_clips_loop_switch_and_yield_to_their_own_layer() {
    let folder = Folder::new();
    for (name, samples) in [("c.00.usda", "0: 0, 24: 12"), ("c.12.usda", "0: 100")] {
        let prim = |name| {
            format!("over \"{name}\" {{ double xformOp:translateX.timeSamples = {{{samples}}} }}\n")
        };
        folder.write(name, format!("#usda 1.0\nover \"C\" {{ {} {} }}", prim("M"), prim("Own")));
    }
    let clipped = |entries: &str| {
        let text = format!(
            "#usda 1.0\n(startTimeCode = 0; endTimeCode = 24; timeCodesPerSecond = 1)
            def \"A\" (clips = {{ dictionary default = {{ string primPath = \"/C\"\n{entries} }} }}) {{ {} {} }}",
            slider("M", "double xformOp:translateX"),
            slider("Own", "double xformOp:translateX = -1"),
        );
        formats::read(folder.write("stage.usda", text)).unwrap()
    };
    let listed = "asset[] assetPaths = [@c.00.usda@, @c.12.usda@, @gone.usda@]";
    let looping = clipped(&format!(
        "{listed}\n double2[] active = [(0, 0)]\n double2[] times = [(0,0), (12,24), (12,0), (24,12)]"
    ));
    for (seconds, x) in [(3., 3.), (11.5, 11.5), (12., 0.), (20., 4.)] {
        assert_eq!(xs(&looping, seconds), [x, -1.], "at {seconds} s");
    }
    // USD blends from a clip's last sample to the start of the next.
    let switching = clipped(&format!("{listed}\n double2[] active = [(0, 0), (10, 1), (20, 2)]"));
    assert_eq!([5., 15., 21.].map(|seconds| xs(&switching, seconds)[0]), [50., 100., 0.]);
    assert_says(&switching.warnings[0], "@gone.usda@ was not found");
    let broken = clipped(&format!("{listed}\n double2[] active = [(0, 3)]"));
    assert_says(&broken.warnings[0], "there is no clip 3");
    let numbered = clipped(
        "string templateAssetPath = \"./c.##.usda\"\n double templateStartTime = 0
        double templateEndTime = 12\n double templateStride = 12",
    );
    assert_eq!([0., 13.].map(|seconds| xs(&numbered, seconds)[0]), [0., 100.]);
}

#[test]
fn variants_are_selected_wherever_they_exist() {
    let folder = Folder::new();
    let set = |variants: &[(&str, u32)]| {
        let variant = |(name, x): &(_, _)| {
            format!(
                "\"{name}\" {{ {} }}\n",
                slider("M", &format!("double xformOp:translateX = {x}"))
            )
        };
        let variants: String = variants.iter().map(variant).collect();
        format!(
            "(variants = {{ string size = \"small\" }}; variantSets = \"size\") {{ variantSet \"size\" = {{ {variants} }} }}"
        )
    };
    let text = format!(
        r#"#usda 1.0
        class "Kit" {{ def "Part" {} }}
        def "Other" {}
        def "Shelf" (variants = {{ string full = "no" }}; variantSets = "full") {{
            variantSet "full" = {{
                "no" {{}}
                "yes" {{ def "Item" (instanceable = true; references = </Kit>) {{}} }}
            }}
        }}"#,
        set(&[("small", 1), ("big", 2)]),
        set(&[("medium", 6), ("small", 5)]),
    );
    let path = folder.write("stage.usda", text);
    let with = |variants: &[[&str; 2]]| {
        let mut options = ReadOptions::default();
        options.variants = variants.iter().map(|&[set, name]| Variant::new(set, name)).collect();
        formats::read_with(&path, &options).map(|scene| xs(&scene, 0.0))
    };
    assert_eq!(with(&[]).unwrap(), [5.]);
    assert_eq!(with(&[["full", "yes"]]).unwrap(), [5., 1.]);
    assert_eq!(with(&[["size", "big"], ["full", "yes"]]).unwrap(), [5., 2.]);
    assert_says(
        with(&[["size", "huge"]]).unwrap_err(),
        "no variant \"huge\"; it has medium, small",
    );
    assert_says(
        with(&[["hue", "red"]]).unwrap_err(),
        "no variant set \"hue\"; there are full, size",
    );
}
