// Quadtrees over a face, as `tables/methods/quadtree.rs` packs them. A node is a texel of four
// links; a link to another node counts from the texel that holds it.
#ifndef TREE_GLSL
#define TREE_GLSL
#include "basis.glsl"
#include "domain.glsl"
#include "tables.glsl"

const uint LEAF = 1u << 31;
const uint LAST_NODE = 1u << 30;

bool is_leaf(uint link) { return (link & LEAF) != 0; }
int link_depth(uint link) { return int(link >> 26 & 15); }
// End caps are `BEZIER`. A regular triangle is 0.
uint leaf_basis(uint link) { return link >> 14 & 0xfff; }

struct Leaf {
    uint link;
    vec2 uv;
    // The leaf's parameters per unit of the root's; negative in a turned triangle.
    float scale;
};

// `root` is a leaf's link or a node's texel.
Leaf descend(int sides, uint root, vec2 uv) {
    Leaf leaf = Leaf(root, uv, 1.0);
    uint node = 0;
    while (!is_leaf(leaf.link)) {
        node += leaf.link & 0x3ffffff;
        int child = enter_child(sides, leaf.uv);
        leaf.link = pick(table(node), child);
        leaf.scale *= sides == 3 && child == 3 ? -2.0 : 2.0;
    }
    return leaf;
}

// Reads the posed points, or else the table of `values`.
Net load_leaf(uint first_leaf, uint link, bool posed, uint values) {
    Net net;
    [[unroll]] for (int j = 0; j < 4; ++j) {
        uvec4 row = point_indices(first_leaf + 4 * (link & 0x3fff) + j);
        [[unroll]] for (int i = 0; i < 4; ++i) {
            net.p[4 * j + i] = posed ? state_vector(row[i]) : table_vector(values + row[i]);
        }
    }
    return net;
}

Sample sample_leaf(int sides, Net net, uint link, vec2 uv) {
    if (sides == 3) return quartic(net, barycentric(uv));
    return bicubic(net, leaf_basis(link), uv);
}

// `tree` is the root and the first leaf.
Sample sample_tree(int sides, uvec2 tree, vec2 uv, bool posed, uint values) {
    Leaf leaf = descend(sides, tree.x, uv);
    Sample s = sample_leaf(sides, load_leaf(tree.y, leaf.link, posed, values), leaf.link, leaf.uv);
    return Sample(s.value, s.du * leaf.scale, s.dv * leaf.scale);
}

#endif
