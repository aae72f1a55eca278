// From a wanted number of segments to where the points lie.
//
// The tessellator always gets whole numbers and equal spacing, and a point's number then picks its
// parameter. Vulkan leaves the positions of fractional spacing to the driver, and has no grading.
#ifndef KNOTS_GLSL
#define KNOTS_GLSL

// The unit interval in fixed point. Integers make a knot the same in every pipeline.
const uint WHOLE = 1 << 22;

uint need_of(float segments) {
    float wanted = ceil(segments * float(ONE_SEGMENT));
    // A NaN, from points that a host's buffer held, fails the comparison.
    return wanted > float(ONE_SEGMENT) ? uint(min(wanted, float(MAX_NEED))) : ONE_SEGMENT;
}

// Even knots for a need, or those at `list` unless that is 0.
Knots knots_for(uint need, uint list) {
    uint spacing = view_spacing();
    need = max(need, spacing == SPACING_KIND_FRACTIONAL_EVEN ? 2 * ONE_SEGMENT : ONE_SEGMENT);
    uint count = (need + ONE_SEGMENT - 1) / ONE_SEGMENT;
    if (spacing == SPACING_KIND_EQUAL) need = count * ONE_SEGMENT;
    else count = spacing == SPACING_KIND_FRACTIONAL_EVEN ? count + (count & 1) : count | 1;
    return Knots(count, list != 0, list != 0 ? list : min(WHOLE * ONE_SEGMENT / need, WHOLE - 1));
}

// What is left over goes to two short segments by the middle, which grow from nothing as the need rises.
float even_knot(Knots knots, uint k) {
    uint count = knots.count, step = knots.source, near = min(k, count - k);
    uint t = 2 * near == count ? WHOLE / 2 : 2 * near + 1 == count ? (WHOLE - step) / 2 : near * step;
    return float(near == k ? t : WHOLE - t) * (1.0 / float(WHOLE));
}

// A list leaves out the two ends.
uint listed_knot_word(uint list, uint k) { return states.knot_words + list + k - 1; }

// Point k's parameter.
float knot(Knots knots, uint k) {
    if (k == 0 || k >= knots.count) return float(k != 0);
    return knots.listed ? uintBitsToFloat(work(listed_knot_word(knots.source, k))) : even_knot(knots, k);
}

#endif
