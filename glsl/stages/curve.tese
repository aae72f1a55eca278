#version 450
// One point of a curve.
#include "draw.glsl"
#include "../lib/basis.glsl"
#include "../lib/knots.glsl"
#include "../lib/tables.glsl"
#define EVALUATE_CODE
#include "../kinds/select.glsl"
#include "outputs.glsl"

layout(isolines, equal_spacing) in;

layout(location = 0) patch in uvec4 in_patch;
layout(location = 1) in vec3 in_net[][4];

void main() {
    Patch p = load_patch(in_patch.x);
    uint instance = in_patch.y, lines = in_patch.w;
    Knots knots = unpack_knots(in_patch.z);
    uint count = knots.count, per_line = (count + lines - 1) / lines;
    // The tessellator's coordinates are only near k / n. Spare points of the last line fall on the end.
    uvec2 steps = uvec2(round(gl_TessCoord.xy * vec2(per_line, lines)));
    float t = even_knot(knots, min(steps.y * per_line + steps.x, count));
    SurfacePoint f = curve_at(vec3[](in_net[0][0], in_net[0][1], in_net[0][2], in_net[0][3]), t);

    CurveDetail detail = unpack_curve_detail(p.detail);
    vec2 ends = vec2(detail.start, detail.end) / float(CURVE_END);
    Sample st = Sample(vec4(mix(ends.x, ends.y, t), 0.5, 0.0, 0.0), vec4(1, 0, 0, 0), vec4(0, 1, 0, 0));
    mat3x4 to_world = instance_rows(instance, TO_WORLD);
    emit(p, instance, Placement(to_world, is_mirrored(to_world)), vec2(t, 0.0), f, ptex_at(p, vec2(t, 0.5)), st);

    vec3 tangent = unit(transform_vector(to_world, f.du));
#ifdef CAPTURE
    vec3 normal = tangent;
#else
    // The side of a thin tube that faces the eye.
    vec3 to_eye = unit(draw.eye.xyz - draw.eye.w * transform_point(to_world, f.p));
    vec3 normal = unit(to_eye - tangent * dot(tangent, to_eye));
#endif
    if (normal != vec3(0.0)) subdiv_normal = shading_normal(normal);
}
