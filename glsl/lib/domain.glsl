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
float blend_corners(int sides, vec4 values, vec2 uv) {
    return sides == 4 ? mix(mix(values.x, values.y, uv.x), mix(values.w, values.z, uv.x), uv.y)
                      : values.x + uv.x * (values.y - values.x) + uv.y * (values.z - values.x);
}

// A triangle as a square whose top is collapsed to the triangle's last corner.
vec2 from_square(vec2 square) {
    precise vec2 uv = vec2(square.x * (1.0 - square.y), square.y);
    return uv;
}

// The side of that square, or of a quad, that a patch's side is.
int square_side(int sides, int side) { return sides == 3 && side == 2 ? 3 : side; }

// A triangle's point as (corner, next corner, centre) weights of the third that holds it.
int triangle_sector(vec2 uv, out vec3 weights) {
    precise vec3 l = vec3(1.0 - uv.x - uv.y, uv);
    int sector = l.z <= min(l.x, l.y) ? 0 : l.x <= l.y ? 1 : 2;
    l = sector == 0 ? l : sector == 1 ? l.yzx : l.zxy;
    precise vec3 result = vec3(l.xy - l.z, 3.0 * l.z);
    weights = result;
    return sector;
}

// The side of the tessellator's domain that a point is on, and how far along. A corner belongs to
// the side that leaves it.
bool border_side(int sides, vec3 c, out int side, out float along) {
    bool far_side = sides == 4 ? c.x == 1.0 : c.z == 0.0;
    side = c.y == 0.0 && c.x < 1.0 ? 0 : far_side && c.y < 1.0 ? 1 : c.x == 0.0 ? sides - 1 : 2;
    along = side == 0 ? c.x : side == 1 ? c.y : side == sides - 1 ? 1.0 - c.y : 1.0 - c.x;
    return c.x == 0.0 || c.y == 0.0 || far_side || c.y == 1.0;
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
SurfacePoint across_edge(int sides, SurfacePoint theirs, int their_side, int side) {
    mat2x3 slopes = mat2x3(theirs.du, theirs.dv);
    vec3 along = -(slopes * side_vector(sides, their_side));
    vec3 onward = -(slopes * side_vector(sides, next_side(sides, their_side)));
    vec2 a = side_vector(sides, side), b = side_vector(sides, next_side(sides, side));
    return SurfacePoint(theirs.p, along * b.y - onward * a.y, onward * a.x - along * b.x, theirs.weight);
}

#endif
