// Descriptor set 0, the specialisation constants, and the accessors through which `lib/` and
// `kinds/` reach them.
//
// Everything is a texel buffer: views can narrow the indices, and pass a storage buffer's limit.
#extension GL_EXT_control_flow_attributes : require

#include "lib/params.glsl"

// Mirrors `Constants` in `vulkan/shaders/constants.rs`.
layout(constant_id = 0) const int EDGE_DEGREE = 3;
layout(constant_id = 1) const int DISPLACEMENT = 0;
layout(constant_id = 2) const int UV_BASIS = 0;
layout(constant_id = 3) const int ATTRIBUTE_BASIS = 0;
layout(constant_id = 4) const int ATTRIBUTES = 0;
layout(constant_id = 5) const bool POLYGONS = false;
layout(constant_id = 6) const bool RATIONAL = false;
layout(constant_id = 7) const bool MOTION = false;
layout(constant_id = 8) const bool OUTPUT_UV = false;
layout(constant_id = 9) const bool OUTPUT_TANGENT = false;
layout(constant_id = 10) const bool OUTPUT_PTEX = false;
layout(constant_id = 11) const int SHADING = 0;
layout(constant_id = 12) const int OUTPUT_ATTRIBUTES = 0;
layout(constant_id = 13) const bool OUTPUT_MOTION = false;
layout(constant_id = 14) const bool TRANSITIONS = true;
layout(constant_id = 15) const bool CREASED_LEAVES = true;
layout(constant_id = 16) const bool TILES = false;

layout(set = 0, binding = 0, std140) uniform Params {
    TableLayout tables;
    StateLayout states;
    Tessellation tessellation;
};
layout(set = 0, binding = 1) uniform usamplerBuffer table_texels;
layout(set = 0, binding = 2) uniform usamplerBuffer table_words;
layout(set = 0, binding = 3) uniform usamplerBuffer index_texels;
layout(set = 0, binding = 4) uniform usamplerBuffer state_texels;
layout(set = 0, binding = 5) uniform usamplerBuffer work_words;
layout(set = 0, binding = 6) uniform sampler2D displacement_map;

// The topology's tables.
uvec4 table(uint at) { return texelFetch(table_texels, int(at)); }
vec4 table_vector(uint at) { return uintBitsToFloat(table(at)); }
uint table_word(uint at) { return texelFetch(table_words, int(at)).x; }
uvec4 point_indices(uint at) { return texelFetch(index_texels, int(at)); }

// What each pose and view computes. Points come first in the state.
uvec4 state(uint at) { return texelFetch(state_texels, int(at)); }
vec4 state_vector(uint at) { return uintBitsToFloat(state(at)); }
vec3 point(uint index) { return state_vector(index).xyz; }
uint work(uint at) { return texelFetch(work_words, int(at)).x; }

vec2 displacement_size() { return vec2(textureSize(displacement_map, 0)); }
vec3 displacement_texel(vec2 st, float mip) { return textureLod(displacement_map, st, mip).xyz; }
