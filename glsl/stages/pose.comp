#version 450
// One cage point: the host's or the rest pose's, then morph targets, then linear-blend skinning.
// `vulkan/mesh/rig.rs` packs the rig.
#include "compute.glsl"

layout(set = 1, binding = 0, std430) readonly buffer Source { float source[]; };
// The joints' rows, then the morph weights.
layout(set = 1, binding = 1, std430) readonly buffer Controls { vec4 controls[]; };

// In floats; a stride of 0 takes the rest pose.
#define SOURCE_FIRST job.arguments[0]
#define SOURCE_STRIDE job.arguments[1]
// Per point, where its morph offsets and its influences start; the next point's end them.
#define RIG_WORDS job.arguments[2]
#define JOINTS job.arguments[3]
#define HAS_MORPHS (job.arguments[4] != 0)

void main() {
    uint index = job_index();
    if (index >= job.count) return;
    vec3 p = table_vector(tables.rest_points + index).xyz;
    if (SOURCE_STRIDE != 0) {
        uint at = SOURCE_FIRST + index * SOURCE_STRIDE;
        p = vec3(source[at], source[at + 1], source[at + 2]);
    }
    if (HAS_MORPHS || JOINTS != 0) {
        uint morphs = table_word(RIG_WORDS + 2 * index), influences = table_word(RIG_WORDS + 2 * index + 1);
        uint end = table_word(RIG_WORDS + 2 * index + 2);
        for (uint at = morphs; HAS_MORPHS && at < influences; ++at) {
            uvec4 offset = table(at);
            p += controls[3 * JOINTS + offset.w / 4][offset.w % 4] * uintBitsToFloat(offset.xyz);
        }
        vec4 rest = vec4(p, 1.0);
        if (JOINTS != 0 && influences < end) p = vec3(0.0);
        for (uint at = influences; JOINTS != 0 && at < end; ++at) {
            uvec4 pairs = table(at);
            [[unroll]] for (int i = 0; i < 4; i += 2) {
                uint joint = 3 * pairs[i];
                p += uintBitsToFloat(pairs[i + 1]) * (rest * mat3x4(controls[joint], controls[joint + 1], controls[joint + 2]));
            }
        }
    }
    store_vector(index, vec4(p, 1.0));
}
