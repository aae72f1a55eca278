// A patch's segment counts. `needs.comp` leaves, per instance, the most that any patch asks of
// each edge, so both sides of an edge read the same number.
#ifndef FACTORS_GLSL
#define FACTORS_GLSL
#include "spacing.glsl"
#include "tables.glsl"

// Per instance: a word per edge; a word per patch; and with displacement another per patch.
uint edge_need_word(uint instance, uint edge) {
    return states.need_words + instance * states.need_stride + edge;
}

uint patch_need_word(uint instance, uint id) { return edge_need_word(instance, states.edge_count + id); }

uint footprint_word(uint instance, uint id) { return patch_need_word(instance, states.patch_count + id); }

// If the tiles did not all fit their list, none is drawn and every need is cut.
bool tiles_overflowed() { return work(TILES_WANTED_WORD) > states.tile_capacity; }

// The spacing of each piece of a side; the second is 0 unless it is a transition.
uvec2 side_spacings(uint instance, uint word, uint most) {
    uvec2 pieces = side_pieces(word);
    uint first = spacing_for(min(work(edge_need_word(instance, edge_of(pieces.x))), most));
    if (!side_has(word, SPLIT)) return uvec2(first, 0);
    return uvec2(first, spacing_for(min(work(edge_need_word(instance, edge_of(pieces.y))), most)));
}

// A transition's factor is the sum of its halves'.
uint side_segments(uvec2 spacings) { return segment_count(spacings.x) + segment_count(spacings.y); }

uvec2 inner_spacings(uint instance, uint id, uint most) {
    uint needs = work(patch_need_word(instance, id));
    return uvec2(spacing_for(min(needs & 0xffff, most)), spacing_for(min(needs >> 16, most)));
}

// Tiles along each axis; 1 if the tessellator can take the patch whole.
uint tiles_across(uint instance, Patch p) {
    uvec2 inner = inner_spacings(instance, p.id, MAX_NEED);
    uint most = max(segment_count(inner.x), segment_count(inner.y));
    uvec4 words = side_words(p.id);
    for (int side = 0; side < side_count(p); ++side) {
        most = max(most, side_segments(side_spacings(instance, pick(words, side), MAX_NEED)));
    }
    return (most + HARDWARE_SEGMENTS - 1) / HARDWARE_SEGMENTS;
}

#endif
