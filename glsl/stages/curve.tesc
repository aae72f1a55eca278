#version 450
// Culls a piece of a curve and sets its segments. No neighbour has a say in them, so they need no
// kernel. Past what one isoline can have, several lie end to end.
#include "draw.glsl"
#include "../lib/cull.glsl"
#include "../lib/needs.glsl"
#include "../lib/tables.glsl"

layout(vertices = 1) out;

layout(location = 0) in uvec4 in_job[];
layout(location = 1) in vec3 in_corner[][4];
// The patch, the instance, the spacing, and the isolines.
layout(location = 0) patch out uvec4 out_patch;
layout(location = 1) out vec3 out_net[][4];

float wanted_segments(Patch p, uint instance, vec4 sphere) {
    if (tessellation.rate == RATE_UNIFORM || tessellation.rate == RATE_DISTANCE) return segments_by_level(p, instance);
    vec2 length_and_error = state_vector(measure_texel(p.id) + 1).xy;
    vec2 ratio = length_and_error * pixels_per_unit(instance, sphere) / tessellation.amount;
    return tessellation.rate == RATE_EDGE_PIXELS ? ratio.x : sqrt(ratio.y);
}

void main() {
    uint id = in_job[0].x, instance = in_job[0].y;
    vec4 sphere = bounding_sphere(id);
    uint spacing = spacing_for(needs_of(vec2(wanted_segments(load_patch(id), instance, sphere))).x);
    uint lines = (segment_count(spacing) + HARDWARE_SEGMENTS - 1) / HARDWARE_SEGMENTS;
    bool hidden = draw_has(CULL_FRUSTUM) && outside_frustum(instance, draw.view_projection, sphere);
    gl_TessLevelOuter[0] = in_job[0].z == 0 || hidden ? 0.0 : float(lines);
    gl_TessLevelOuter[1] = float((segment_count(spacing) + lines - 1) / lines);
    out_patch = uvec4(id, instance, spacing, lines);
    [[unroll]] for (int k = 0; k < 4; ++k) out_net[gl_InvocationID][k] = in_corner[0][k];
}
