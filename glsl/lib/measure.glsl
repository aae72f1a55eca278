// What a pose leaves of each patch for views to use: its bounds, and how far flat triangles stray
// from it at 1, 2, 4, ... 64 segments a side.
#ifndef MEASURE_GLSL
#define MEASURE_GLSL

const int MEASURE_LEVELS = 7;
const uint MEASURE_TEXELS = 5;

// Texel 0 is a bounding sphere. Then come two words for each level: as halves, the logarithms of
// four errors in radii: of edges along u, of edges along v, of the twist alone, and of the worse
// diagonal. The last two words are the lengths and the normal cone.
uint measure_texel(uint id) { return states.measures + MEASURE_TEXELS * id; }

vec4 bounding_sphere(uint id) { return state_vector(measure_texel(id)); }

vec4 log_errors(uint id, int level) {
    uvec4 words = state(measure_texel(id) + 1 + level / 2);
    uvec2 pair = level % 2 == 0 ? words.xy : words.zw;
    return vec4(unpackHalf2x16(pair.x), unpackHalf2x16(pair.y));
}

// Along u and v, in radii.
vec2 patch_lengths(uint id) { return unpackHalf2x16(state(measure_texel(id) + 4).z); }

const float RIGHT_ANGLE = 1.5707964;

// The axis, and the half angle in right angles; 1 if the normals span a hemisphere.
vec4 normal_cone(uint id) { return unpackSnorm4x8(state(measure_texel(id) + 4).w); }

#endif
