// How far the surface moved since the pose before: per patch, 4 × 4 positions and their steps.
// A bicubic's motion is exact; any other patch's is interpolated.
#include "domain.glsl"

uint motion_texel(uint id, int node) { return states.motion + MOTION_TEXELS * id + 2 * node; }

// A curve has only the first row.
#ifdef KIND_curve
#define MOTION_NODES 4
#else
#define MOTION_NODES 16
#endif

// A triangle is a square with one side collapsed.
vec2 motion_node_uv(int sides, int node) {
    vec2 square = vec2(node % 4, node / 4) / 3.0;
    return sides == 4 ? square : from_square(square);
}

vec3 motion_at(int sides, uint id, vec2 uv) {
    if (sides == 3) uv.x = min(uv.x / max(1.0 - uv.y, 1e-6), 1.0);
    vec3 sum = vec3(0.0);
    [[unroll]] for (int node = 0; node < MOTION_NODES; ++node) {
        sum += lagrange(3, node % 4, uv.x) * lagrange(3, node / 4, uv.y) * state_vector(motion_texel(id, node) + 1).xyz;
    }
    return tessellation.moved * sum;
}
