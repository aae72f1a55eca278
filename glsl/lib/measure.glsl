// What a pose leaves of each patch for views to use.
#ifndef MEASURE_GLSL
#define MEASURE_GLSL

const uint SPHERE_TEXEL = 0;
const uint MEASURE_TEXEL = 1;
const uint SUMMARY_TEXEL = 2;

uint measure_texel(uint id, uint which) { return states.measures + MEASURE_TEXELS * id + which; }

vec4 bounding_sphere(uint id) { return state_vector(measure_texel(id, SPHERE_TEXEL)); }

Measure load_measure(uint id) { return read_measure(state(measure_texel(id, MEASURE_TEXEL))); }

// Along u and v, in radii.
vec2 patch_lengths(uint id) { return unpackHalf2x16(load_measure(id).lengths); }

const float RIGHT_ANGLE = 1.5707964;

// The axis, and the half angle in right angles; 1 if the normals span a hemisphere.
vec4 normal_cone(uint id) { return unpackSnorm4x8(load_measure(id).cone); }

// Segments along u and v for an error of one radius, seen from any side. They grow as one over the
// error's root. Even segments need more than graded ones: as many as the worst stretch of their length.
struct Summary {
    vec2 graded;
    vec2 in_halves;
    vec2 in_quarters;
    vec2 at_worst;
};

uvec4 pack_summary(Summary s) {
    return uvec4(packHalf2x16(s.graded), packHalf2x16(s.in_halves), packHalf2x16(s.in_quarters), packHalf2x16(s.at_worst));
}

Summary load_summary(uint id) {
    uvec4 words = state(measure_texel(id, SUMMARY_TEXEL));
    return Summary(unpackHalf2x16(words.x), unpackHalf2x16(words.y), unpackHalf2x16(words.z), unpackHalf2x16(words.w));
}

#endif
