// A patch's knots in a view. The kernels leave, per instance, the most that any patch asks of each
// edge, so both sides of an edge read the same.
#ifndef FACTORS_GLSL
#define FACTORS_GLSL
#include "knots.glsl"
#include "tables.glsl"

// Per instance: a need and a list for each edge, the same for each patch, and with displacement
// each patch's footprint.
uint edge_need_word(uint instance, uint edge) {
    return states.need_words + instance * states.need_stride + NEED_WORDS * edge;
}

uint patch_need_word(uint instance, uint id) { return edge_need_word(instance, states.edge_count + id); }

uint list_word(uint need_word) { return need_word + 1; }

uint footprint_word(uint instance, uint id) { return patch_need_word(instance, states.patch_count) + id; }

// The logarithm of the step between points near a vertex: that of the vertex's owner.
float vertex_log_step(uint instance, uint vertex) {
    return uintBitsToFloat(work(footprint_word(instance, vertex_owner(vertex).id)));
}

// If the tiles did not all fit their list, none is drawn and every grid is cut to a size that fits.
bool tiles_overflowed() { return work(TILES_WANTED_WORD) > states.tile_capacity; }

Knots knots_within(uint need, uint list, bool cut) {
    return knots_for(cut ? min(need, ALWAYS_FITS * ONE_SEGMENT) : need, cut ? 0 : list);
}

// A side of a patch: one edge, or for a transition two. The second has no segments otherwise.
struct Side {
    uint word;
    Knots first;
    Knots second;
};

uint side_segments(Side side) { return side.first.count + side.second.count; }

// `slack` is how many times as long as they are the side's segments could be.
Side load_side(uint instance, uint word, bool cut, out float slack) {
    uvec2 halves = side_halves(word);
    uint at = edge_need_word(instance, edge_of(halves.x)), need = work(at);
    Side side = Side(word, knots_within(need, work(list_word(at)), cut), Knots(0, false, 0));
    slack = float(side.first.count * ONE_SEGMENT) / float(max(need, ONE_SEGMENT));
    if (is_split(word)) {
        at = edge_need_word(instance, edge_of(halves.y));
        need = work(at);
        side.second = knots_within(need, work(list_word(at)), cut);
        slack = min(slack, float(side.second.count * ONE_SEGMENT) / float(max(need, ONE_SEGMENT)));
    }
    return side;
}

// A patch's inside: its columns and its rows.
struct Grid {
    Knots u;
    Knots v;
};

// A graded patch lists its knots along u, and then those along v.
Grid load_grid(uint instance, uint id, bool cut) {
    uint at = patch_need_word(instance, id), list = work(list_word(at));
    InnerNeeds needs = unpack_inner_needs(work(at));
    Knots u = knots_within(needs.u, list, cut);
    return Grid(u, knots_within(needs.v, list == 0 ? 0 : list + u.count - 1, cut));
}

bool is_graded() { return view_rate() == RATE_KIND_ERROR_PIXELS; }

// The most segments that a patch drawn whole has, inside or on a side. A graded one leaves room for
// the stitch to double them.
uint most_whole() { return is_graded() ? HARDWARE_SEGMENTS / 2 : HARDWARE_SEGMENTS; }

#endif
