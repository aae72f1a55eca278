// What the graphics stages share.
#include "../bindings.glsl"

layout(push_constant) uniform DrawBlock { DrawConstants draw; };

DrawFlags draw_flags() { return unpack_draw_flags(draw.flags); }

// Towards or away from the eye.
vec3 camera_axis() { return normalize(draw.eye.w == 0.0 ? draw.eye.xyz : transpose(draw.view_projection)[3].xyz); }

// For the headlight, a reflection that takes the camera's axis to z.
vec3 shading_normal(vec3 normal) {
    if (SHADING != SHADING_KIND_HEADLIGHT) return normal;
    vec3 mirror = camera_axis();
    mirror.z += mirror.z < 0.0 ? -1.0 : 1.0;
    return normal - mirror * (dot(mirror, normal) / abs(mirror.z));
}
