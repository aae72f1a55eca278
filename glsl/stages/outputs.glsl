// The evaluation shader's outputs: those of `interface.glsl`, or with CAPTURE those of
// `CapturedVertex`.
#include "../lib/channel.glsl"
#include "../lib/instance.glsl"
#include "../lib/motion.glsl"

// A depth pre-pass and a main pass must agree, and so must the pipelines of neighbouring patches.
out gl_PerVertex { invariant vec4 gl_Position; };

#ifdef CAPTURE
layout(location = 0, xfb_buffer = 0, xfb_stride = 48, xfb_offset = 0) invariant out vec3 subdiv_position;
layout(location = 1, xfb_offset = 12) out vec3 subdiv_normal;
layout(location = 2, xfb_offset = 24) out vec4 subdiv_uvs;
layout(location = 3, xfb_offset = 40) flat out uvec2 captured_faces;
#else
#define SUBDIV_VARYING out
#include "../interface.glsl"
#endif

vec4 project(mat4 m, vec3 p) {
    precise vec4 clip = fma(m[0], p.xxxx, fma(m[1], p.yyyy, fma(m[2], p.zzzz, m[3])));
    return clip;
}

void emit(Patch p, uint instance, Placement placement, vec2 uv, SurfacePoint f, Ptex ptex, Sample st) {
    vec3 position = transform_point(placement.rows, f.p);
    vec3 du = transform_vector(placement.rows, f.du), dv = transform_vector(placement.rows, f.dv);
    vec3 normal = normal_of(SurfacePoint(position, placement.mirrored ? dv : du, placement.mirrored ? du : dv, 1.0));
    gl_Position = project(draw.view_projection, position);
    subdiv_position = position;
    // A face of no area has no normal of its own.
    subdiv_normal = normal == vec3(0.0) ? vec3(0.0, 1.0, 0.0) : shading_normal(normal);
#ifdef CAPTURE
    subdiv_uvs = vec4(st.value.xy, ptex.uv);
    captured_faces = uvec2(ptex.face, cage_face(ptex.face));
#else
    if (OUTPUT_UV || OUTPUT_PTEX) subdiv_uvs = vec4(OUTPUT_UV ? st.value.xy : vec2(0.0), ptex.uv);
    if (OUTPUT_PTEX) subdiv_ids = uvec4(cage_face(ptex.face), ptex.face, instance, p.id);
    if (OUTPUT_TANGENT) {
        vec4 tangent = texture_tangent(f, st);
        subdiv_tangent = vec4(unit(transform_vector(placement.rows, tangent.xyz)), placement.mirrored ? -tangent.w : tangent.w);
    }
    if (OUTPUT_MOTION) {
        vec3 before = MOTION ? f.p - motion_at(SIDES, p.id, uv) : f.p;
        before = transform_point(instance_rows(instance, TO_PREVIOUS_WORLD), before);
        subdiv_previous_clip = project(tessellation.previous_view_projection, before);
    }
    if (OUTPUT_ATTRIBUTES > 0) subdiv_attribute0 = ATTRIBUTES <= 0 ? vec4(1.0) : sample_channel(FIRST_ATTRIBUTE_CHANNEL, ATTRIBUTE_BASIS, ptex).value;
    if (OUTPUT_ATTRIBUTES > 1) subdiv_attribute1 = ATTRIBUTES <= 1 ? vec4(1.0) : sample_channel(FIRST_ATTRIBUTE_CHANNEL + 1, ATTRIBUTE_BASIS, ptex).value;
#endif
}
