// What the tessellator gets: a whole patch, or one *tile* of a grid that is too fine for it. A tile
// is a block of the grid's columns and rows, so cutting a patch into tiles moves no point.
#ifndef TILE_GLSL
#define TILE_GLSL
#include "domain.glsl"
#include "factors.glsl"

// A triangle can be drawn as a square whose top, side 2, is collapsed to its last corner.
#if SIDES == 4 || defined(IN_SQUARE)
#define DOMAIN_SIDES 4
#else
#define DOMAIN_SIDES 3
#endif

struct Tile {
    // Along u and v. No tiles at all means that nothing is drawn.
    uvec2 count;
    uvec2 index;
};

// Where tile `index` of `count` starts among `segments`.
uint tile_start(uint segments, uint count, uint index) { return segments * index / count; }

// Between the tiles of a graded grid lies a cell of no width on either side. The rim's points need
// not line up with the grid there, and the stitch takes up the difference in those cells.
TileSpan tile_span(Knots knots, uint count, uint index) {
    uint first = tile_start(knots.count, count, index), cells = tile_start(knots.count, count, index + 1) - first;
    bool before = is_graded() && index > 0, after = is_graded() && index + 1 < count;
    uint drawn = cells + uint(before) + uint(after);
    return TileSpan(first, cells, before, count > 1 ? max(drawn, 2) : drawn);
}

// The parameter at the tessellator's coordinate x, which is only near k / n. The tessellator
// halves a lone inner segment.
float span_parameter(Knots knots, TileSpan span, float x) {
    uint k = uint(round(x * float(span.drawn)));
    return span.drawn < 2 ? x : knot(knots, span.first + min(k - min(k, uint(span.padded)), span.cells));
}

// Point k of a side. On a transition it is a point of one of the finer patches' edges.
struct SidePoint {
    // The `SideWord` of its edge.
    uint word;
    // In the edge's direction, and along the whole side in the side's.
    float t;
    float along;
};

SidePoint side_point(Side side, uvec2 halves, uint k) {
    bool split = is_split(side.word), second = split && k >= side.first.count;
    uint word = second ? halves.y : halves.x;
    Knots knots = second ? side.second : side.first;
    k -= second ? side.first.count : 0;
    float t = knot(knots, is_reversed(word) ? knots.count - k : k), along = is_reversed(word) ? 1.0 - t : t;
    return SidePoint(word, t, split ? 0.5 * (along + float(second)) : along);
}

#endif
