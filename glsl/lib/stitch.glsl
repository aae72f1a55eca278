// Joins a tile's grid to the points of a side, which were graded for the neighbour too.
//
// The tessellator pairs the two rows by number, not by position. Where that would make long,
// leaning triangles, the side gets more *slots* than it has points, and some slots repeat a point.
// Any pairing is watertight. The error bound assumes that of Direct3D 11's reference tessellator.
#ifndef STITCH_GLSL
#define STITCH_GLSL
#include "tile.glsl"

// A link may be this many times as long as a segment beside it. Curvature is rarely at its
// estimate along all of a link, and equal rows must pass in spite of rounding.
const float LONGEST_LINK = 1.02;

// One side of a tile that lies on the rim, in the side's direction.
struct Seam {
    Knots inner;
    TileSpan span;
    bool backwards;
    Side side;
    uvec2 halves;
    float slack;
    // The side's segments that are this tile's.
    uint first;
    uint count;
};

struct Stitch {
    uint slots;
    // Bit k says whether slot k + 1 moves on to the next point.
    uvec2 advances;
};

uint advances_before(uvec2 advances, uint slot) {
    uvec2 bits = uvec2(min(slot, 32), slot - min(slot, 32));
    return bitCount(bitfieldExtract(advances.x, 0, int(bits.x))) + bitCount(bitfieldExtract(advances.y, 0, int(bits.y)));
}

Stitch one_slot_each(uint segments) { return Stitch(max(segments, 1), uvec2(segments == 0 ? 0 : ~0u)); }

uint inner_cells(Seam seam) { return max(seam.span.drawn, 2); }

float inner_at(Seam seam, uint k) {
    float x = float(k) / float(inner_cells(seam));
    float t = span_parameter(seam.inner, seam.span, seam.backwards ? 1.0 - x : x);
    return seam.backwards ? 1.0 - t : t;
}

// Point k of the whole side: a link at a tile's end may lie along the next tile's segment.
float outer_at(Seam seam, uint k) { return side_point(seam.side, seam.halves, min(k, side_segments(seam.side))).along; }

// The inner point that outer segment k makes a triangle with. The reference tessellator mirrors a
// side about its middle, and orders each half as if it had halved a power of two's segments from
// the corner on. Of a middle segment's two choices this is the first.
uint apex(uint k, uint slots, uint cells) {
    bool second_half = 2 * k >= slots;
    k = second_half ? slots - 1 - k : k;
    uvec2 halves = uvec2(slots, cells) / 2, whole = uvec2(1) << findMSB(max(halves, 1)), split = max(halves, 1) - whole;
    // The segment's start, in halves of the outer row's whole segments; then the same in the inner row's.
    uint start = k < 2 * split.x ? k : 2 * (k - split.x);
    start = start * whole.y >> findMSB(whole.x);
    uint inner = k == halves.x ? halves.y : 1 + (start < 2 * split.y ? start : start / 2 + split.y);
    return second_half ? cells - inner : inner;
}

// Gives each slot the point nearest the inner points that it is linked to. Returns the longest
// link, in units of what the bound allows there.
float fill_slots(Seam seam, uint slots, out uvec2 advances) {
    uint cells = inner_cells(seam), used = 0;
    float before = outer_at(seam, max(seam.first, 1) - 1), here = outer_at(seam, seam.first), next = outer_at(seam, seam.first + 1);
    float longest = 0.0;
    advances = uvec2(0);
    for (uint k = 0; k <= min(slots, HARDWARE_SEGMENTS); ++k) {
        uint first = k == 0 ? 1 : apex(k - 1, slots, cells);
        uint last = k == slots ? cells - 1 : cells - apex(slots - 1 - k, slots, cells);
        vec2 first_cell = vec2(inner_at(seam, first), inner_at(seam, first + 1));
        vec2 last_cell = vec2(inner_at(seam, last - 1), inner_at(seam, last));
        bool nearer = here + next < first_cell.x + max(first_cell.y, last_cell.y);
        if (k > 0 && used < seam.count && (nearer || seam.count - used > slots - k)) {
            advances |= uvec2(k <= 32, k > 32) << ((k - 1) & 31);
            before = here;
            here = next;
            ++used;
            next = outer_at(seam, seam.first + used + 1);
        }
        vec2 links = vec2(here - first_cell.x, last_cell.y - here);
        vec2 allowed = max(seam.slack * vec2(here - before, next - here), vec2(first_cell.y - first_cell.x, last_cell.y - last_cell.x));
        links /= max(allowed, 1e-9);
        longest = max(longest, max(links.x, links.y));
    }
    return longest;
}

// The fewest slots tried whose links are short enough, or else the best.
Stitch stitch(Seam seam, bool wanted) {
    Stitch best = one_slot_each(seam.count);
    // With one inner point or one outer segment there is only one way to link them.
    float shortest = wanted && is_graded() && inner_cells(seam) > 2 && seam.count > 1 && seam.count <= HARDWARE_SEGMENTS ? 1e30 : 0.0;
    uint most = max(inner_cells(seam), seam.count);
    for (int attempt = 0; attempt < 4 && shortest > LONGEST_LINK; ++attempt) {
        uint slots = attempt == 0 ? seam.count : attempt == 1 ? max(most, seam.count + 2) : most << (attempt - 1);
        Stitch tried = Stitch(min(slots, HARDWARE_SEGMENTS), uvec2(0));
        float longest = fill_slots(seam, tried.slots, tried.advances);
        if (longest < shortest) {
            best = tried;
            shortest = longest;
        }
    }
    return best;
}

// The side's points at which tile `index` of `count` starts and ends: the nearest to the grid's
// lines there that leave no tile more segments than the tessellator has.
uvec2 rim_joints(Seam seam, uint count, uint index) {
    uint total = side_segments(seam.side), joint = 0, start = 0;
    for (uint tile = 1; tile <= index + 1 && tile < count; ++tile) {
        float t = knot(seam.inner, tile_start(seam.inner.count, count, seam.backwards ? count - tile : tile));
        t = seam.backwards ? 1.0 - t : t;
        uint most = min(joint + HARDWARE_SEGMENTS, total);
        joint = max(joint, total - min(total, HARDWARE_SEGMENTS * (count - tile)));
        [[dont_unroll]] for (uint step = HARDWARE_SEGMENTS; step > 0; step /= 2) {
            uint tried = min(joint + step, most);
            float middle = side_point(seam.side, seam.halves, max(tried, 1) - 1).along + side_point(seam.side, seam.halves, tried).along;
            joint = middle < 2.0 * t ? tried : joint;
        }
        start = tile == index ? joint : start;
    }
    return uvec2(start, index + 1 >= count ? total : joint);
}

#endif
