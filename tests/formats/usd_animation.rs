//! USD transforms, point caches and UsdSkel. Expected poses are worked out by hand.

use super::poses::{assert_posed, read_damaged};
use super::usd::{TRIANGLE, read};
use super::{Folder, assert_says};
use std::sync::Arc;
use vk_subdiv::formats;
use vk_subdiv::glam::Vec3;
use vk_subdiv::scene::{Lens, Sample, Scene, UpAxis};

/// A stage of two seconds, from time code 10 to 30. `$MESH` is a triangle on the three axes.
pub fn stage(prims: &str) -> Scene {
    let header = "(\nstartTimeCode = 10\nendTimeCode = 30\ntimeCodesPerSecond = 10\n)\n";
    read(&format!("{header}{}", prims.replace("$MESH", TRIANGLE)))
}

#[test]
fn angles_are_interpolated_through_whole_turns_about_a_pivot() {
    let scene = stage(
        r#"def Xform "Spin" {
            float3 xformOp:translate:pivot = (1, 0, 0)
            float xformOp:rotateZ.timeSamples = {10: 0, 30: 360.0}
            token[] xformOpOrder = ["xformOp:translate:pivot", "xformOp:rotateZ", "!invert!xformOp:translate:pivot"]
            def Mesh "Carried" { $MESH }
            def Mesh "Free" { $MESH
                float3 xformOp:rotateXYZ = (90, 90, 0)
                double xformOp:scaleX = 2
                token[] xformOpOrder = ["!resetXformStack!", "xformOp:rotateXYZ", "xformOp:scaleX"]
            }
        }"#,
    );
    assert_eq!(scene.clips[0].duration, 2.0);
    assert_posed(&scene, 0, 0.5, 0, &[[1., 0., 0.], [0., -1., 0.], [1., -1., 1.]]);
    assert_posed(&scene, 0, 1.5, 0, &[[1., 0., 0.], [2., 1., 0.], [1., 1., 1.]]);
    assert_posed(&scene, 0, 0.5, 1, &[[0., 0., -2.], [1., 0., 0.], [0., -1., 0.]]);
}

#[test]
fn points_are_blended_and_samples_set_the_span_where_the_stage_does_not() {
    let mesh = |last: &str| {
        let samples =
            format!("{{1000: [(0,0,0), (1,0,0), (0,1,0)], 1048: [(0,0,4), (1,0,0), {last}]}}");
        read(&format!("def Mesh \"M\" {{ {TRIANGLE}\n point3f[] points.timeSamples = {samples} }}"))
    };
    let scene = mesh("(0,3,0)");
    assert_eq!(scene.clips[0].duration, 2.0);
    assert_posed(&scene, 0, 0.5, 0, &[[0., 0., 1.], [1., 0., 0.], [0., 1.5, 0.]]);
    let growing = mesh("(0,3,0), (5,5,5)");
    assert_posed(&growing, 0, 0.5, 0, &[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]]);
    assert_says(&growing.warnings[0], "topology changes");
}

#[test]
fn a_skin_follows_its_skeleton_in_the_meshs_own_joint_order() {
    // The elbow is at (0, 1, 0), and the mesh is bound one unit higher than it is modelled.
    let scene = stage(
        &r#"def SkelRoot "Root" {
            rel skel:skeleton = </Root/Bones>
            def Skeleton "Bones" {
                double3 xformOp:translate = (0, 0, 10)
                token[] xformOpOrder = ["xformOp:translate"]
                token[] joints = ["arm", "arm/elbow"]
                matrix4d[] bindTransforms = [($AXES, (0,0,0,1)), ($AXES, (0,1,0,1))]
                matrix4d[] restTransforms = [($AXES, (0,0,0,1)), ($AXES, (0,1,0,1))]
                rel skel:animationSource = </Root/Bend>
            }
            def SkelAnimation "Bend" {
                token[] joints = ["arm/elbow"]
                float3[] translations = [(0, 1, 0)]
                quatf[] rotations.timeSamples = {10: [(1, 0, 0, 0)], 30: [(0.5, 0, 0, 0.8660254)]}
                half3[] scales = [(1, 1, 1)]
            }
            def Mesh "Skin" { $MESH
                double3 xformOp:translate = (9, 9, 9)
                token[] xformOpOrder = ["xformOp:translate"]
                token[] skel:joints = ["arm/elbow", "arm"]
                matrix4d primvars:skel:geomBindTransform = ($AXES, (0,1,0,1))
                int[] primvars:skel:jointIndices = [0,1, 0,0, 1,1] (
                    interpolation = "vertex"
                    elementSize = 2
                )
                float[] primvars:skel:jointWeights = [0.5,0.5, 1,0, 1,0] (
                    interpolation = "vertex"
                    elementSize = 2
                )
            }
            def Mesh "Rigid" { $MESH
                int[] primvars:skel:jointIndices = [1]
                float[] primvars:skel:jointWeights = [1]
            }
        }"#
        .replace("$AXES", "(1,0,0,0), (0,1,0,0), (0,0,1,0)"),
    );
    // Three quarters of 120 degrees.
    assert_posed(&scene, 0, 1.5, 0, &[[0.5, 1.5, 10.], [-1., 1., 10.], [0., 1., 11.]]);
    assert_posed(&scene, 0, 1.5, 1, &[[1., 2., 10.], [0., 1., 10.], [1., 1., 11.]]);
}

#[test]
fn blend_shapes_pass_through_their_in_betweens() {
    let scene = stage(
        r#"def SkelRoot "Root" {
            rel skel:skeleton = </Root/Bones>
            rel skel:animationSource = </Root/Talk>
            def Skeleton "Bones" {}
            def SkelAnimation "Talk" {
                token[] blendShapes = ["other", "open"]
                float[] blendShapeWeights.timeSamples = {10: [7, 0], 30: [7, 2]}
            }
            def Mesh "Face" { $MESH
                token[] skel:blendShapes = ["open"]
                rel skel:blendShapeTargets = </Root/Face/Open>
                def BlendShape "Open" {
                    uint[] pointIndices = [2]
                    vector3f[] offsets = [(0, 4, 0)]
                    vector3f[] inbetweens:ajar = [(2, 0, 0)] (weight = 0.5)
                }
            }
        }"#,
    );
    for (seconds, x, y) in
        [(0.25, 1., 0.), (0.5, 2., 0.), (0.75, 1., 2.), (1.0, 0., 4.), (1.5, -2., 8.)]
    {
        assert_posed(&scene, 0, seconds, 0, &[[1., 0., 0.], [0., 1., 0.], [x, y, 1.]]);
    }
}

#[test]
fn a_point_instancer_places_copies_of_its_prototypes() {
    let scene = stage(
        r#"def PointInstancer "Crowd" (inactiveIds = [3]) {
            double3 xformOp:translate = (0, 0, 10)
            token[] xformOpOrder = ["xformOp:translate"]
            rel prototypes = </Crowd/Stock/Part>
            int[] protoIndices = [0, 0, 0, 0]
            int64[] invisibleIds = [1]
            point3f[] positions.timeSamples = {
                10: [(0,0,0), (0,0,0), (0,0,0), (0,0,0)], 30: [(0,0,0), (0,0,0), (8,0,0), (0,0,0)]
            }
            quath[] orientations = [(1,0,0,0), (1,0,0,0), (0,0,0,1), (1,0,0,0)]
            def Xform "Stock" {
                double3 xformOp:translate = (9, 9, 9)
                token[] xformOpOrder = ["xformOp:translate"]
                def Mesh "Part" { $MESH
                    float3 xformOp:scale = (2, 2, 2)
                    token[] xformOpOrder = ["xformOp:scale"]
                }
            }
        }"#,
    );
    let [first, third] = &scene.objects[..] else { panic!("{} objects", scene.objects.len()) };
    assert!(Arc::ptr_eq(&first.cage, &third.cage));
    assert_posed(&scene, 0, 1.0, 1, &[[2., 0., 10.], [4., -2., 10.], [4., 0., 12.]]);
}

/// Where each object that is shown has its origin.
pub fn origins(scene: &Scene, seconds: f32) -> Vec<[f32; 3]> {
    let mut sample = Sample::default();
    let origin = |object| {
        scene.sample(0, seconds, object, &mut sample);
        let rounded = (sample.transform.w_axis.truncate() * 1e3).round() / 1e3;
        (!sample.hidden).then_some(rounded.to_array())
    };
    (0..scene.objects.len()).filter_map(origin).collect()
}

#[test]
fn objects_come_and_go() {
    let scene = stage(
        r#"def Xform "Group" {
            token visibility.timeSamples = {10: "inherited", 25: "invisible"}
            def Mesh "Late" { $MESH
                token visibility.timeSamples = {10: "invisible", 15: None}
            }
            def Mesh "Never" { $MESH
                token visibility.timeSamples = {0: "inherited", 5: "invisible"}
            }
        }
        def PointInstancer "Crowd" {
            rel prototypes = </Crowd/Part>
            int[] protoIndices.timeSamples = {10: [0], 20: [0, 0]}
            point3f[] positions.timeSamples = {10: [(1,0,0)], 20: [(2,0,0), (3,0,0)]}
            int64[] invisibleIds.timeSamples = {10: [], 28: [0]}
            def Mesh "Part" { $MESH }
        }"#,
    );
    assert_eq!(scene.objects.len(), 3);
    for (seconds, xs) in
        [(0.4, &[1.][..]), (0.5, &[0., 1.]), (1.0, &[0., 2., 3.]), (1.5, &[2., 3.]), (2.0, &[3.])]
    {
        assert!(origins(&scene, seconds).iter().map(|at| &at[0]).eq(xs), "at {seconds} s");
    }
    assert_eq!(scene.bounds(0, 2.0).unwrap().min.x, 3.0);
}

#[test]
fn instances_move_on_by_their_velocities() {
    let scene = stage(
        r#"def PointInstancer "Thrown" {
            rel prototypes = </Thrown/Part>
            int[] protoIndices = [0]
            point3f[] positions.timeSamples = {10: [(0,0,0)], 20: [(0,0,9)]}
            vector3f[] velocities.timeSamples = {10: [(2,0,0)], 20: [(0,4,0)]}
            vector3f[] accelerations.timeSamples = {10: [(0,-8,0)], 20: [(0,0,0)]}
            quath[] orientations.timeSamples = {10: [(1,0,0,0)]}
            vector3f[] angularVelocities.timeSamples = {10: [(0,0,540)]}
            def Mesh "Part" { $MESH }
        }"#,
    );
    assert_posed(&scene, 0, 0.5, 0, &[[1., -2., 0.], [2., -1., 0.], [1., -1., 1.]]);
    assert_eq!(origins(&scene, 1.5), [[0., 2., 9.]]);
}

#[test]
fn instancers_nest_and_take_moving_prototypes_from_hidden_libraries() {
    let text = r#"def Scope "Library" {
            token visibility = "invisible"
            def Mesh "Leaf" { $MESH
                double xformOp:translateZ.timeSamples = {10: 0, 30: 4}
                token[] xformOpOrder = ["xformOp:translateZ"]
            }
            def PointInstancer "Tree" {
                rel prototypes = </Library/Leaf>
                int[] protoIndices = [0, 0]
                point3f[] positions = [(0,1,0), (0,2,0)]
            }
        }
        def PointInstancer "Forest" {
            rel prototypes = </Library/Tree>
            int[] protoIndices = [0, 0]
            point3f[] positions = [(5,0,0), (7,0,0)]
        }
        def PointInstancer "Knot" {
            rel prototypes = </Knot>
            int[] protoIndices = [0]
        }"#;
    let scene = stage(text);
    assert_eq!(origins(&scene, 1.0), [[5., 1., 2.], [5., 2., 2.], [7., 1., 2.], [7., 2., 2.]]);
    assert_says(scene.warnings.join("\n"), "its prototype /Knot holds the instancer itself");
}

/// `splines.usdc` is this text, saved by Pixar's library. The values are that library's too.
#[test]
fn splines_have_pixars_values_in_text_and_in_binary() {
    let folder = Folder::new();
    let text = folder.write("splines.usda", include_bytes!("files/splines.usda"));
    for path in [text, folder.write("splines.usdc", include_bytes!("files/splines.usdc"))] {
        let scene = formats::read(path).unwrap();
        for (seconds, expected) in [
            (0.1, [-0.5, -1.0, 1.0]),
            (0.7, [3.376, 0.208, 1.0]),
            (1.3, [2.5, 0.592, 2.6]),
            (2.2, [3.998, 2.256, 4.398]),
            (3.7, [2.5, 6.208, 0.0]),
        ] {
            let found = Vec3::from(origins(&scene, seconds)[0]);
            // Pixar rounds z to half precision, whose steps are 0.004 here.
            assert!(found.abs_diff_eq(expected.into(), 3e-3), "{found} at {seconds} s");
        }
    }
}

/// A triangle whose first point hangs equally on a still joint and on one that turns about y.
fn twisted(more: &str) -> String {
    let one = "((1,0,0,0), (0,1,0,0), (0,0,1,0), (0,0,0,1))";
    format!(
        r#"#usda 1.0
        def SkelRoot "Root" {{
            rel skel:skeleton = </Root/Bones>
            rel skel:animationSource = </Root/Twist>
            def Skeleton "Bones" {{
                token[] joints = ["a", "a/b"]
                matrix4d[] bindTransforms = [{one}, {one}]
            }}
            def SkelAnimation "Twist" {{
                token[] joints = ["a/b"]
                float3[] translations = [(0,2,0)]
                quatf[] rotations = [(0.70710678, 0, 0.70710678, 0)]
                half3[] scales = [(1,3,1)]
            }}
            def Mesh "Skin" {{ {TRIANGLE}
                int[] primvars:skel:jointIndices = [0,1, 1,0, 0,0] (elementSize = 2; interpolation = "vertex")
                float[] primvars:skel:jointWeights = [.5,.5, 1,0, 1,0] (elementSize = 2; interpolation = "vertex")
                {more}
            }}
        }}"#
    )
}

#[test]
fn a_dual_quaternion_skin_keeps_its_radius_where_a_linear_one_shrinks() {
    let folder = Folder::new();
    let dual = r#"token primvars:skel:skinningMethod = "dualQuaternion""#;
    for (method, x) in [("", 0.5), (dual, 0.5f32.sqrt())] {
        let scene = formats::read(folder.write("skin.usda", twisted(method))).unwrap();
        assert_posed(&scene, 0, 0.0, 0, &[[x, 1., -x], [0., 5., 0.], [0., 0., 1.]]);
    }
}

#[test]
fn damaged_joints_and_shapes_leave_the_rest_of_the_rig() {
    let folder = Folder::new();
    let damaged = |text: String, cause| read_damaged(&folder.write("skin.usda", text), cause);
    let scene = damaged(twisted("").replace("[0,1, 1,0,", "[7,1, 1,0,"), "a joint past the 2");
    assert_posed(&scene, 0, 0.0, 0, &[[0., 2., -1.], [0., 5., 0.], [0., 0., 1.]]);
    let flat = twisted("").replacen("(1,0,0,0)", "(0,0,0,0)", 1);
    let scene = damaged(flat, "\"a\" has a bind transform without an inverse");
    assert_says(&scene.warnings[0], "/Root/Bones: the joint is skipped");
    damaged(twisted(r#"token[] skel:joints = ["a", "gone"]"#), "no joint \"gone\"");

    let shapes = r#"token[] skel:blendShapes = ["wrinkle", "torn"]
        rel skel:blendShapeTargets = [<Wrinkle>, <Torn>]
        def BlendShape "Wrinkle" { int[] pointIndices = [0]; vector3f[] normalOffsets = [(1,0,0)] }
        def BlendShape "Torn" { int[] pointIndices = [3]; vector3f[] offsets = [(1,0,0)] }"#;
    let scene = damaged(twisted(shapes), "refers to point 3");
    assert_eq!(scene.warnings.len(), 1);
    assert_posed(&scene, 0, 0.0, 0, &[[0.5, 1., -0.5], [0., 5., 0.], [0., 0., 1.]]);
}

#[test]
fn cameras_have_lenses_move_and_turn_with_the_up_axis() {
    let mut scene = stage(
        r#"def Mesh "M" { $MESH }
        def Camera "Dolly" {
            float focalLength = 10
            float verticalAperture = 20
            double xformOp:translateZ.timeSamples = {10: 2, 30: 6}
            token[] xformOpOrder = ["xformOp:translateZ"]
        }
        def Camera "Plan" { token projection = "orthographic"; float verticalAperture = 40 }"#,
    );
    let cameras: Vec<_> = scene.cameras.iter().map(|it| (it.name.as_str(), it.lens)).collect();
    let wide = Lens::Perspective { vertical_fov: std::f32::consts::FRAC_PI_2 };
    assert_eq!(cameras, [("/Dolly", wide), ("/Plan", Lens::Orthographic { height: 4.0 })]);
    let eye = |scene: &Scene| scene.camera_transform(0, 1.0, 0).unwrap().w_axis.truncate();
    assert_eq!((eye(&scene), scene.up_axis), (Vec3::Z * 4.0, UpAxis::Y));
    scene.set_up_axis(UpAxis::Z);
    assert_eq!(eye(&scene), Vec3::Y * 4.0);
    assert_posed(&scene, 0, 0.0, 0, &[[1., 0., 0.], [0., 0., -1.], [0., 1., 0.]]);
}
