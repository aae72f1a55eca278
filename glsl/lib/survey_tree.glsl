// Surveys a tree: each leaf as a polynomial, and each node from its limit points, which shows
// what a cell's triangles miss of a crease or an irregular vertex inside it.
#include "tree.glsl"

// A chain of selections keeps the array in registers.
void put(inout vec3 points[9], inout uint missing, vec2 uv, vec3 value) {
    int slot = int(2.0 * uv.x) + 3 * int(2.0 * uv.y);
    [[unroll]] for (int i = 0; i < 9; ++i) points[i] = i == slot ? value : points[i];
    missing &= ~(1u << slot);
}

void survey_patch(inout Survey s, Patch p) {
    bool lone_leaf = is_leaf(p.data.x);
    for (uint node = p.data.x;; ++node) {
        uvec4 links = lone_leaf ? uvec4(node, 0, 0, 0) : table(node);
        vec3 points[9] = vec3[](vec3(0), vec3(0), vec3(0), vec3(0), vec3(0), vec3(0), vec3(0), vec3(0), vec3(0));
        uint missing = SIDES == 4 ? 0x1ff : 0x5f;
        uint leaves = (links.x >> 31) | (links.y >> 31) << 1 | (links.z >> 31) << 2 | (links.w >> 31) << 3;
        for (; leaves != 0; leaves &= leaves - 1) {
            int child = findLSB(leaves);
            uint link = pick(links, child);
            Net net = load_leaf(p.data.y, link, true, 0);
            [[unroll]] for (int i = 0; i < 16; ++i) net.p[i].xyz = localise(s, net.p[i].xyz);
            Lattice lattice;
            [[unroll]] for (int i = 0; i < SAMPLES; ++i) {
                lattice.p[i] = sample_leaf(SIDES, net, link, lattice_uv(i)).value.xyz;
            }
            add_piece(s, link_depth(link), lattice);
            [[unroll]] for (int corner = 0; corner < SIDES; ++corner) {
                vec2 uv = domain_corner(SIDES, corner);
                put(points, missing, child_to_parent(SIDES, child, uv), at(lattice, int(uv.x) * STEPS, int(uv.y) * STEPS));
            }
        }
        if (lone_leaf) break;
        while (missing != 0) {
            int slot = findLSB(missing);
            vec2 uv = 0.5 * vec2(slot % 3, slot / 3);
            put(points, missing, uv, localise(s, sample_tree(SIDES, uvec2(node, p.data.y), uv, true, 0).value.xyz));
        }
        add_node(s, link_depth(links.x) - 1, points);
        if ((links.x & LAST_NODE) != 0) break;
    }
}
