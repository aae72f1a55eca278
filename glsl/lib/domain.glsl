// The unit square and the unit triangle, by their number of sides. Corners run counter-clockwise
// from (0, 0).
#ifndef DOMAIN_GLSL
#define DOMAIN_GLSL
#include "math.glsl"

int next_side(int sides, int side) { return side + 1 == sides ? 0 : side + 1; }

vec2 domain_corner(int sides, int corner) {
    return vec2(corner == 1 || (corner == 2 && sides == 4), corner >= 2);
}

vec2 domain_centre(int sides) { return vec2(sides == 4 ? 0.5 : 1.0 / 3.0); }

vec2 side_vector(int sides, int side) {
    return domain_corner(sides, next_side(sides, side)) - domain_corner(sides, side);
}

vec2 on_side(int sides, int side, float t) {
    return between(domain_corner(sides, side), domain_corner(sides, next_side(sides, side)), t);
}

// Blends a value at each corner; a triangle ignores the last.
vec2 blend_corners(int sides, vec2 a, vec2 b, vec2 c, vec2 d, vec2 uv) {
    return sides == 4 ? mix(mix(a, b, uv.x), mix(d, c, uv.x), uv.y)
                      : a + uv.x * (b - a) + uv.y * (c - a);
}

// Child c lies at corner c. A triangle's child 3 is the middle one, turned half round.
vec2 child_to_parent(int sides, int child, vec2 uv) {
    return 0.5 * (sides == 3 && child == 3 ? 1.0 - uv : domain_corner(sides, child) + uv);
}

// Moves `uv` into the child that holds it, without rounding.
int enter_child(int sides, inout vec2 uv) {
    bvec2 far = greaterThanEqual(uv, vec2(0.5));
    int child = sides == 4 ? (far.y ? (far.x ? 2 : 3) : (far.x ? 1 : 0))
                           : (far.x ? 1 : far.y ? 2 : uv.x + uv.y <= 0.5 ? 0 : 3);
    precise vec2 inside =
        sides == 3 && child == 3 ? 1.0 - 2.0 * uv : 2.0 * uv - domain_corner(sides, child);
    uv = inside;
    return child;
}

// A neighbour's derivatives on a smooth edge, in this patch's axes. Seen from here, the
// neighbour's side and the one after it point the opposite way to ours.
Frame across_edge(int sides, Frame theirs, int their_side, int side) {
    mat2x3 slopes = mat2x3(theirs.du, theirs.dv);
    vec3 along = -(slopes * side_vector(sides, their_side));
    vec3 onward = -(slopes * side_vector(sides, next_side(sides, their_side)));
    vec2 a = side_vector(sides, side), b = side_vector(sides, next_side(sides, side));
    return Frame(theirs.p, along * b.y - onward * a.y, onward * a.x - along * b.x, theirs.weight);
}

#endif
