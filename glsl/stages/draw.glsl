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
const uint DRAW_TILES = 4;
const uint BASE_NORMALS = 8;

bool draw_has(uint flag) { return (draw.flags & flag) != 0; }
