#version 450
// Culls a piece of a curve and sets its segments. No neighbour has a say in them, so they need no
// kernel. Past what one isoline can have, several lie end to end.
#include "draw.glsl"
#include "../lib/cull.glsl"
#include "../lib/knots.glsl"
#include "../lib/needs.glsl"
#include "varyings.glsl"

layout(vertices = 1) out;

layout(location = 0) in uvec4 in_job[];
layout(location = 1) in vec3 in_corner[][4];
// The patch, the instance, its `Knots`, and the isolines.
layout(location = 0) patch out uvec4 out_patch;
layout(location = 1) out vec3 out_net[][4];

float wanted_segments(Patch p, uint instance, vec4 sphere) {
    if (view_rate() == RATE_KIND_UNIFORM || view_rate() == RATE_KIND_DISTANCE) return segments_by_level(p, instance);
    vec2 length_and_error = state_vector(measure_texel(p.id, MEASURE_TEXEL)).xy;
    vec2 ratio = length_and_error * pixels_per_unit(instance, sphere) / tessellation.amount;
    return view_rate() == RATE_KIND_EDGE_PIXELS ? ratio.x : sqrt(ratio.y);
}

void main() {
    uint id = in_job[0].x, instance = in_job[0].y;
    vec4 sphere = bounding_sphere(id);
    Patch p = load_patch(id);
    float outside = distance_outside(clip_rows(instance, tessellation.view_projection), sphere);
    Knots knots = knots_for(need_of(max(wanted_segments(p, instance, sphere), unseen_floor(p, outside, max(sphere.w, 1e-30)))), 0);
    uint lines = (knots.count + HARDWARE_SEGMENTS - 1) / HARDWARE_SEGMENTS;
    bool hidden = draw_flags().cull_frustum && outside_frustum(instance, draw.view_projection, sphere);
    gl_TessLevelOuter[0] = job_tile(in_job[0]).count.x == 0 || hidden ? 0.0 : float(lines);
    gl_TessLevelOuter[1] = float((knots.count + lines - 1) / lines);
    out_patch = uvec4(id, instance, pack_knots(knots), lines);
    [[unroll]] for (int k = 0; k < 4; ++k) out_net[gl_InvocationID][k] = in_corner[0][k];
}
