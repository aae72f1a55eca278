// What the graphics stages share.
#include "../bindings.glsl"

// Mirrors `DrawConstants` in `vulkan/surface/draw.rs`.
layout(push_constant) uniform Draw {
    mat4 view_projection;
    // Homogeneous: w is 0 for a parallel projection.
    vec4 eye;
    uint first_patch;
    uint patch_count;
    // Each instance is drawn as `chunks` Vulkan instances of `chunk` patches.
    uint chunk;
    uint chunks;
    uint first_instance;
    uint instance_count;
    uint flags;
    uint kind;
    vec4 user;
} draw;

const uint CULL_FRUSTUM = 1;
const uint CULL_BACK = 2;
const uint BASE_NORMALS = 8;

bool draw_has(uint flag) { return (draw.flags & flag) != 0; }

// Mirrors `Shading` in `vulkan/pipeline/desc.rs`.
const int HEADLIGHT = 1;
const int NORMALS = 2;
const int LEVELS = 3;
const int REFLECTION_LINES = 5;

// Towards or away from the eye.
vec3 camera_axis() { return normalize(draw.eye.w == 0.0 ? draw.eye.xyz : transpose(draw.view_projection)[3].xyz); }

// For the headlight, a reflection that takes the camera's axis to z.
vec3 shading_normal(vec3 normal) {
    if (SHADING != HEADLIGHT) return normal;
    vec3 mirror = camera_axis();
    mirror.z += mirror.z < 0.0 ? -1.0 : 1.0;
    return normal - mirror * (dot(mirror, normal) / abs(mirror.z));
}
