// From a wanted number of segments to where the points lie.
//
// The tessellator always gets whole numbers and equal spacing. Vulkan leaves the positions of
// fractional spacing to the driver, so a coarse side could not repeat those of two finer ones.
#ifndef SPACING_GLSL
#define SPACING_GLSL

const uint EQUAL = 0;
const uint FRACTIONAL_EVEN = 1;

// A need is a number of segments in fixed point.
const uint ONE_SEGMENT = 64;
const uint MAX_NEED = 496 * ONE_SEGMENT;
// What every Vulkan tessellator can do.
const uint HARDWARE_SEGMENTS = 64;
// Two halves of this much fit one side in any spacing.
const uint ALWAYS_FITS = 31 * ONE_SEGMENT;

// A spacing is a segment's length, in units of 2^-22, above 9 bits of count. Integers make it the
// same in every pipeline.
const uint WHOLE = 1 << 22;

uint segment_count(uint spacing) { return spacing & 511; }

uint spacing_for(uint need) {
    uint mode = tessellation.spacing;
    need = max(need, mode == FRACTIONAL_EVEN ? 2 * ONE_SEGMENT : ONE_SEGMENT);
    uint count = (need + ONE_SEGMENT - 1) / ONE_SEGMENT;
    if (mode == EQUAL) need = count * ONE_SEGMENT;
    else count = mode == FRACTIONAL_EVEN ? count + (count & 1) : count | 1;
    return (WHOLE * ONE_SEGMENT / need) << 9 | count;
}

// Point k's parameter. What is left over goes to two short segments by the middle, which grow from
// nothing as the need rises.
float spaced(uint spacing, uint k) {
    uint count = segment_count(spacing), step = spacing >> 9;
    uint near = min(k, count - k);
    uint t = 2 * near == count ? WHOLE / 2 : 2 * near + 1 == count ? (WHOLE - step) / 2 : near * step;
    return float(near == k ? t : WHOLE - t) * (1.0 / float(WHOLE));
}

// The same for a coordinate that the tessellator placed evenly. A lone inner segment is split.
float respace(uint spacing, float x) {
    uint count = segment_count(spacing);
    return count < 2 ? x : spaced(spacing, uint(round(x * float(count))));
}

// An inner point of a triangle lies on a ring, between two points of the outer side.
vec2 respace_triangle(uint spacing, vec2 uv) {
    vec3 l = vec3(1.0 - uv.x - uv.y, uv);
    int side = l.z <= min(l.x, l.y) ? 0 : l.x <= l.y ? 1 : 2;
    l = side == 0 ? l : side == 1 ? l.yzx : l.zxy;
    float inset = respace(spacing, 1.5 * l.z), along = respace(spacing, l.y + 0.5 * l.z);
    l = vec3(1.0 - along - inset / 3.0, along - inset / 3.0, 2.0 * inset / 3.0);
    return side == 0 ? l.yz : side == 1 ? l.xy : l.zx;
}

#endif
