// What the tessellator gets: a whole patch, or one of the n × n tiles of a patch that needs more
// than it can do. The control shader describes each side; the evaluation shader locates points.
#ifndef TILE_GLSL
#define TILE_GLSL
#include "domain.glsl"
#include "factors.glsl"
#include "rim.glsl"

// A side of a tile, from its first corner on.
struct TileSide {
    // The patch's side that the corner is on, if it is on one.
    uint word;
    uvec2 spacings;
    int patch_side;
    uint first_point;
    bool starts_on_rim;
    bool follows_rim;
    uint segments;
};

uvec4 pack_side(TileSide s) {
    uint flags = uint(s.starts_on_rim) | uint(s.follows_rim) << 1;
    return uvec4(s.word, s.spacings, flags | uint(s.patch_side) << 2 | s.segments << 4 | s.first_point << 12);
}

TileSide unpack_side(uvec4 bits) {
    return TileSide(bits.x, bits.yz, int(bits.w >> 2 & 3), bits.w >> 12, (bits.w & 1) != 0,
                    (bits.w & 2) != 0, bits.w >> 4 & 255);
}

struct Site {
    vec2 uv;
    bool on_rim;
    int side;
    RimPlace rim;
};

// Point k of a patch's side. On a transition it is a point of one of the finer patches' edges.
Site rim_site(int sides, TileSide s, uint k) {
    uvec2 pieces = side_pieces(s.word);
    bool split = side_has(s.word, SPLIT), second = split && k >= segment_count(s.spacings.x);
    uint word = second ? pieces.y : pieces.x, spacing = second ? s.spacings.y : s.spacings.x;
    k -= second ? segment_count(s.spacings.x) : 0;
    bool reversed = side_has(word, REVERSED);
    float t = spaced(spacing, reversed ? segment_count(spacing) - k : k);
    float along = reversed ? 1.0 - t : t;
    along = split ? 0.5 * (along + float(second)) : along;
    Edge edge = load_edge(edge_of(word));
    // Rounding would open a collapsed edge into a slit.
    return Site(on_side(sides, s.patch_side, along), true, s.patch_side, RimPlace(edge, edge.is_collapsed ? 0.0 : t));
}

// The side that a point of the n × n lattice lies on, and its steps along it. A corner belongs to
// the side that leaves it.
bool lattice_side(int sides, ivec2 at, int n, out int side, out int steps) {
    bool far_side = sides == 4 ? at.x == n : at.x + at.y == n;
    side = at.y == 0 && at.x < n ? 0 : far_side && at.y < n ? 1 : at.x == 0 ? sides - 1 : 2;
    steps = side == 0 ? at.x : side == 1 ? at.y : side == sides - 1 ? n - at.y : n - at.x;
    return at.x == 0 || at.y == 0 || far_side || at.y == n;
}

// Half of a triangle's tiles are turned round.
ivec2 tile_corner(int sides, int tile, int n, int corner) {
    ivec2 at = ivec2(tile % n, tile / n), offset = ivec2(domain_corner(sides, corner));
    return sides == 3 && at.x + at.y >= n ? n - at - offset : at + offset;
}

// Corners on the rim move to the nearest point before them, so that the rim keeps its points.
TileSide tile_side(int sides, uint instance, uint id, int tile, int n, int side, uvec2 inner, out vec2 uv) {
    ivec2 start = tile_corner(sides, tile, n, side), end = tile_corner(sides, tile, n, next_side(sides, side));
    TileSide s;
    int steps;
    s.starts_on_rim = lattice_side(sides, start, n, s.patch_side, steps);
    s.follows_rim = s.starts_on_rim && end - start == ivec2(side_vector(sides, s.patch_side));
    s.word = pick(side_words(id), s.patch_side);
    s.spacings = side_spacings(instance, s.word, MAX_NEED);
    uint total = side_segments(s.spacings);
    s.first_point = s.starts_on_rim ? total * steps / n : 0;
    uint across = (segment_count(start.y == end.y ? inner.x : inner.y) + n - 1) / n;
    s.segments = s.follows_rim ? total * (steps + 1) / n - s.first_point : across;
    uv = s.starts_on_rim ? rim_site(sides, s, s.first_point).uv : vec2(start) / float(n);
    return s;
}

// Point k of n on a line between two tiles, the same from either end.
vec2 between_tiles(vec2 a, vec2 b, uint k, uint n) {
    if (k == 0) return a;
    bool forward = a.x < b.x || (a.x == b.x && a.y < b.y);
    return between(forward ? a : b, forward ? b : a, float(forward ? k : n - k) / float(n));
}

// The side of the tessellator's domain that a point is on, and how far along.
bool border_side(int sides, vec3 c, out int side, out float along) {
    bool far_side = sides == 4 ? c.x == 1.0 : c.z == 0.0;
    side = c.y == 0.0 && c.x < 1.0 ? 0 : far_side && c.y < 1.0 ? 1 : c.x == 0.0 ? sides - 1 : 2;
    along = side == 0 ? c.x : side == 1 ? c.y : side == sides - 1 ? 1.0 - c.y : 1.0 - c.x;
    return c.x == 0.0 || c.y == 0.0 || far_side || c.y == 1.0;
}

#endif
