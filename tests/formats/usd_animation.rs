//! USD transforms, point caches and UsdSkel. Expected poses are worked out by hand.

use super::assert_says;
use super::poses::assert_posed;
use super::usd::{TRIANGLE, read};
use std::sync::Arc;
use vk_subdiv::scene::Scene;

/// A stage of two seconds, from time code 10 to 30. `$MESH` is a triangle on the three axes.
fn stage(prims: &str) -> Scene {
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
