// Quadtrees over a face, as `tables/methods/quadtree.rs` packs them.
#ifndef TREE_GLSL
#define TREE_GLSL
#include "basis.glsl"
#include "domain.glsl"
#include "tables.glsl"

bool is_leaf(uint link) { return unpack_node_link(link).is_leaf; }

struct Leaf {
    LeafLink link;
    vec2 uv;
    // The leaf's parameters per unit of the root's; negative in a turned triangle.
    float scale;
};

Leaf descend(int sides, uint root, vec2 uv) {
    uint link = root, node = 0;
    float scale = 1.0;
    // The bound on depth ends the loop even in tables whose upload was never submitted.
    [[dont_unroll]] for (uint depth = 0; depth < DEEPEST_LEAF && !is_leaf(link); ++depth) {
        node += unpack_node_link(link).offset;
        int child = enter_child(sides, uv);
        link = pick(table(node), child);
        scale *= sides == 3 && child == 3 ? -2.0 : 2.0;
    }
    return Leaf(unpack_leaf_link(link), uv, scale);
}

uint leaf_basis(LeafLink link) { return link.is_cap ? BEZIER : link.detail; }

// Reads the posed points, or else the table of `values`.
Net load_leaf(uint first_leaf, LeafLink link, bool posed, uint values) {
    Net net;
    [[unroll]] for (int j = 0; j < 4; ++j) {
        uvec4 row = point_indices(first_leaf + LEAF_INDEX_TEXELS * link.ordinal + j);
        [[unroll]] for (int i = 0; i < 4; ++i) {
            net.p[4 * j + i] = posed ? state_vector(row[i]) : table_vector(values + row[i]);
        }
    }
    return net;
}

Sample sample_tree(int sides, uint root, uint first_leaf, vec2 uv, bool posed, uint values) {
    Leaf leaf = descend(sides, root, uv);
    Net net = load_leaf(first_leaf, leaf.link, posed, values);
    Sample s = sides == 3 ? quartic(net, barycentric(leaf.uv)) : bicubic(net, leaf_basis(leaf.link), leaf.uv);
    return Sample(s.value, s.du * leaf.scale, s.dv * leaf.scale);
}

#endif
