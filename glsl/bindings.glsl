// Descriptor set 0, and the accessors through which `lib/` and `kinds/` reach it.
//
// Everything is a texel buffer: views can narrow the indices, and pass a storage buffer's limit.
#extension GL_EXT_control_flow_attributes : require

#include "contract.glsl"
#include "lib/map.glsl"
#include "quirks.glsl"

layout(set = 0, binding = BINDING_PARAMS, std140) uniform ParamsBlock { Params params; };
#define tables params.tables
#define states params.states
#define tessellation params.tessellation

uint view_rate() { return hidden_uniform(tessellation.rate); }
uint view_spacing() { return hidden_uniform(tessellation.spacing); }

layout(set = 0, binding = BINDING_TABLE_TEXELS) uniform usamplerBuffer table_texels;
layout(set = 0, binding = BINDING_TABLE_WORDS) uniform usamplerBuffer table_words;
layout(set = 0, binding = BINDING_INDICES) uniform usamplerBuffer index_texels;
layout(set = 0, binding = BINDING_STATE) uniform usamplerBuffer state_texels;
layout(set = 0, binding = BINDING_DISPLACEMENT_MAP) uniform sampler2D displacement_map;

// The topology's tables.
uvec4 table(uint at) { return texelFetch(table_texels, int(at)); }
vec4 table_vector(uint at) { return uintBitsToFloat(table(at)); }
uint table_word(uint at) { return texelFetch(table_words, int(at)).x; }
uvec4 point_indices(uint at) { return texelFetch(index_texels, int(at)); }

// What each pose and view computes. Points come first in the state.
uvec4 state(uint at) { return texelFetch(state_texels, int(at)); }
vec4 state_vector(uint at) { return uintBitsToFloat(state(at)); }
vec3 point(uint index) { return state_vector(index).xyz; }

// Two descriptors of the same memory are not coherent, so a kernel reads work where it writes it.
#ifdef KERNEL
layout(set = 0, binding = BINDING_WRITABLE_WORK, r32ui) uniform uimageBuffer work_image;
uint work(uint at) { return imageLoad(work_image, int(at)).x; }
#else
layout(set = 0, binding = BINDING_WORK) uniform usamplerBuffer work_words;
uint work(uint at) { return texelFetch(work_words, int(at)).x; }
#endif

const bool DISPLACED = DISPLACEMENT != DISPLACEMENT_KIND_NONE;
const bool CUSTOM_DISPLACED = DISPLACEMENT == DISPLACEMENT_KIND_CUSTOM;
const bool DISPLACED_BY_TANGENT = CUSTOM_DISPLACED || DISPLACEMENT == DISPLACEMENT_KIND_TANGENT_VECTOR;

// In texels, of one tile.
vec2 displacement_size() { return vec2(textureSize(displacement_map, 0)) * params.displacement_place.tile_size; }

vec3 displacement_texel(vec2 st, float mip) {
    MapPlace place = params.displacement_place;
    vec2 at = image_coordinates(place, st);
    // Slopes on the rim of the tiles are taken half a texel beyond it, so the rim reaches that far.
    precise vec2 margin = place.texel_size * exp2(ceil(mip));
    vec3 texel = textureLod(displacement_map, at, mip).xyz;
    return is_beyond_tiles(place, at, margin) ? place.fallback.xyz : texel;
}
