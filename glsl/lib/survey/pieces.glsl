// The pieces that reach into a quadrant. Needs the kind's `evaluate`.
#include "../tree.glsl"

Piece localised(Bounds bounds, Net net, uint basis, vec2 origin, float size, uint cap_error, uint level) {
    [[unroll]] for (int i = 0; i < 16; ++i) net.p[i] = vec4(localise(bounds, net.p[i].xyz), 0.0);
    return Piece(net, basis, origin, size, float(cap_error) / float(CAP_ERROR_UNITS), level);
}

#ifdef IS_TREE

// The first and the end of the quadrant's entries. A tree that is one leaf has no list.
uvec2 piece_range(Patch p, int quadrant) {
    uint root = is_leaf(p.source) ? 1 : unpack_node_link(p.source).offset;
    uvec4 ends = table(root - 1);
    uint first = pick(uvec4(0, ends.xyz), quadrant), count = min(pick(ends, quadrant) - first, MOST_LEAVES);
    return is_leaf(p.source) ? uvec2(0, 1) : root - 1 - ends.w + first + uvec2(0, count);
}

Piece load_piece(Patch p, int quadrant, uint index, Bounds bounds) {
    LeafEntry entry = is_leaf(p.source) ? LeafEntry(p.source, 0, 0, 0) : read_leaf_entry(table(index));
    LeafLink link = unpack_leaf_link(entry.link);
    Place place = unpack_place(entry.place);
    float size = place_size(place);
    return localised(bounds, load_leaf(p.detail, link, true, 0), leaf_basis(link), size * vec2(place.u, place.v),
                     place.flipped ? -size : size, link.is_cap ? link.detail : 0, patch_level(p) + place.depth);
}

#else

// A triangle's lower quadrants each meet its middle child too.
uvec2 piece_range(Patch p, int quadrant) {
#ifdef SURVEY_QUARTERS
    return uvec2(0, SIDES == 3 && quadrant < 2 ? 2 : 1);
#else
    return uvec2(0, 1);
#endif
}

Piece load_piece(Patch p, int quadrant, uint index, Bounds bounds) {
#ifdef MASKS
    uint cap_error = unpack_ring_detail(p.detail).cap_error;
#else
    const uint cap_error = 0;
#endif
#ifdef NET_BASIS
    return localised(bounds, own_net(), NET_BASIS(p), vec2(0.0), 1.0, cap_error, patch_level(p));
#else
#ifdef SURVEY_QUARTERS
    int child = SIDES == 4 ? quadrant : index == 1 ? 3 : min(quadrant, 2);
    vec2 origin = child_to_parent(SIDES, child, vec2(0.0));
    float size = SIDES == 3 && child == 3 ? -0.5 : 0.5;
#else
    const vec2 origin = vec2(0.0);
    const float size = 1.0;
#endif
    Net samples;
    [[unroll]] for (int i = 0; i < 16; ++i) samples.p[i] = vec4(bounds.centre, 0.0);
    [[dont_unroll]] for (int taken = 0; taken < SAMPLES; ++taken) {
        vec3 value = evaluate(p, origin + size * sample_uv(taken)).p;
        // A chain of selections keeps the array in registers.
        [[unroll]] for (int i = 0; i < SAMPLES; ++i) samples.p[i].xyz = i == taken ? value : samples.p[i].xyz;
    }
    Piece piece = localised(bounds, samples, BEZIER, origin, size, cap_error, patch_level(p));
    piece.net = net_through(piece.net);
    // The error is a share of the whole patch's side.
    piece.cap_error /= abs(size);
    return piece;
#endif
}

#endif
