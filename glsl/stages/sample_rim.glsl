// Samples the nodes of `rim.glsl` that a patch owns. Needs the kind's `evaluate`.
#include "../lib/channel.glsl"
#include "../lib/site.glsl"

void sample_node(Patch p, vec2 uv, uint node, bool owned) {
    SurfacePoint f = DISPLACED ? evaluate_site(p, inner_site(uv)).own : evaluate(p, uv);
    if (owned) store_vector(states.rim_points + node, vec4(f.p, f.weight));
    if (!DISPLACED) return;
    ivec3 direction = ivec3(round(normal_of(f) * DIRECTION_UNIT));
    [[unroll]] for (int axis = 0; axis < 3; ++axis) {
        imageAtomicAdd(work_image, int(direction_word(node) + axis), uint(direction[axis]));
    }
    if (DISPLACED_BY_TANGENT && owned) store_vector(states.rim_tangents + node, texture_tangent(f, uv_at(p, uv)));
}

// Lists the nodes to visit as bits, `EDGE_DEGREE` for each side. Without displacement, only the
// owner has anything to give.
uint nodes_to_sample(uvec4 words) {
    uint nodes = 0;
    [[unroll]] for (int side = 0; side < SIDES; ++side) {
        SideWord word = unpack_side_word(words[side]);
#ifdef IS_TREE
        word.owns_edge = false;
#endif
        uint owned = uint(word.owns_corner) | (word.owns_edge ? (1u << EDGE_DEGREE) - 2 : 0);
        nodes |= (DISPLACED ? (1u << EDGE_DEGREE) - 1 : owned) << (side * EDGE_DEGREE);
    }
    return nodes;
}

void sample_rim(Patch p) {
    uvec4 words = side_words(p.id);
    for (uint nodes = nodes_to_sample(words); nodes != 0; nodes &= nodes - 1) {
        int side = findLSB(nodes) / EDGE_DEGREE, step = findLSB(nodes) % EDGE_DEGREE;
        uint word = pick(words, side);
        uvec2 halves = side_halves(word);
        bool split = is_split(word);
        for (int part = 0; part < (split && DISPLACED ? 2 : 1); ++part) {
            uint own = part == 0 ? halves.x : halves.y;
            uint node = rim_node(load_edge(edge_of(own)), is_reversed(own) ? EDGE_DEGREE - step : step);
            float along = (float(part) + float(step) / float(EDGE_DEGREE)) * (split ? 0.5 : 1.0);
            bool owned = part == 0 && (step == 0 ? unpack_side_word(word).owns_corner : unpack_side_word(word).owns_edge);
            sample_node(p, on_side(SIDES, side, along), node, owned);
        }
    }
}
