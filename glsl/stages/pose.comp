#version 450
// One cage point: the host's or the rest pose's, then morph targets, then linear-blend skinning.
// `vulkan/mesh/rig.rs` packs the rig.
#define ARGUMENTS PoseArguments
#include "compute.glsl"

layout(set = 1, binding = POSE_BINDING_POINTS, std430) readonly buffer Source { float source[]; };
// The joints' rows, then the morph weights.
layout(set = 1, binding = POSE_BINDING_CONTROLS, std430) readonly buffer Controls { vec4 controls[]; };

void main() {
    uint index = job_index();
    if (index >= job.count) return;
    vec3 p = table_vector(tables.rest_points + index).xyz;
    if (arguments.stride != 0) {
        uint at = arguments.first + index * arguments.stride;
        p = vec3(source[at], source[at + 1], source[at + 2]);
    }
    bool has_morphs = arguments.has_morphs != 0;
    if (has_morphs || arguments.joints != 0) {
        uint morphs = table_word(arguments.rig_words + 2 * index), influences = table_word(arguments.rig_words + 2 * index + 1);
        uint end = table_word(arguments.rig_words + 2 * index + 2);
        for (uint at = morphs; has_morphs && at < min(influences, morphs + MOST_RIG_TEXELS); ++at) {
            uvec4 offset = table(at);
            p += controls[JOINT_TEXELS * arguments.joints + offset.w / 4][offset.w % 4] * uintBitsToFloat(offset.xyz);
        }
        vec4 rest = vec4(p, 1.0);
        if (arguments.joints != 0 && influences < end) p = vec3(0.0);
        for (uint at = influences; arguments.joints != 0 && at < min(end, influences + MOST_RIG_TEXELS); ++at) {
            uvec4 pairs = table(at);
            [[unroll]] for (int i = 0; i < 4; i += 2) {
                uint joint = JOINT_TEXELS * pairs[i];
                p += uintBitsToFloat(pairs[i + 1]) * (rest * mat3x4(controls[joint], controls[joint + 1], controls[joint + 2]));
            }
        }
    }
    store_vector(index, vec4(p, 1.0));
}
