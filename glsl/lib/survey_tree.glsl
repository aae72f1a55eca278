// Surveys a tree. Each node is measured from its limit points, which shows what a cell's triangles
// miss of a crease or an irregular vertex inside it. The largest leaves are measured in full, and
// the many small ones at their midpoints.
#include "tree.glsl"

// A small leaf's second derivatives are taken to be at most this many times their mean.
const float SMALL_LEAF_VARIATION = SIDES == 4 ? 2.0 : 3.0;

// A crease's error and that of the surface under it are taken apart, but partly add up.
const float CREASE_MARGIN = 1.11;

// Bit 3 j + i stands for the point (i, j) / 2 of a cell.
const uint ALL_POINTS = SIDES == 4 ? 0x1ff : 0x5f;

vec2 point_uv(int slot) { return 0.5 * vec2(slot % 3, slot / 3); }

// A crease's rounding is narrower than the samples' steps. A chord from the crease misses most of
// its depth until cells are as narrow as it is.
void add_creases(inout Survey s, Net net, uint link) {
    [[unroll]] for (int side = 0; side < 4; ++side) {
        uint sharpness = side_sharpness(leaf_basis(link), side);
        if (sharpness == 0 || sharpness > 5) continue;
        ivec4 slots = CORNER_SLOTS[side];
        int along = slots.y - slots.x, inwards = slots.z - slots.x;
        float depth = 0.0;
        [[unroll]] for (int i = 0; i < 2; ++i) {
            int on = slots.w + i * along;
            vec3 outer = net.p[on - inwards].xyz, inner = net.p[on + inwards].xyz;
            depth = max(depth, length(as_seen(s, outer + inner - 2.0 * net.p[on].xyz)));
            add_normal(s, (net.p[slots.w + along] - net.p[slots.w]).xyz, inner - outer);
        }
        s.margin = CREASE_MARGIN;
        depth /= float(6 << sharpness);
        vec4 terms = vec4(side % 2, 1 - side % 2, 0.0, 1.0);
        [[unroll]] for (int k = 0; k < MEASURE_LEVELS; ++k) {
            // A cell's width, in widths of the rounding.
            float width = exp2(float(int(sharpness) + link_depth(link) - k));
            s.errors[k] = max(s.errors[k], terms * depth * min(0.8, 0.39 * sqrt(width) * min(width, 1.0)));
        }
    }
}

// Also adds the leaf's creases.
Net load_local(inout Survey s, Patch p, uint link) {
    Net net = load_leaf(p.data.y, link, true, 0);
    [[unroll]] for (int i = 0; i < 16; ++i) net.p[i].xyz = localise(s, net.p[i].xyz);
    // Whether a side's three bits differ, as they do for all semi-sharp codes.
    uint basis = leaf_basis(link);
    if (SIDES == 4 && CREASED_LEAVES && basis != BEZIER && basis != (basis & 01111) * 7) add_creases(s, net, link);
    return net;
}

bool is_large(uint link) { return link_depth(link) + int(leaf_basis(link) == BEZIER) <= 1; }

void survey_large_leaves(inout Survey s, Patch p) {
    uvec4 links = is_leaf(p.data.x) ? uvec4(p.data.x, 0, 0, 0) : table(p.data.x);
    uint leaves = 0;
    [[unroll]] for (int i = 0; i < 4; ++i) leaves |= uint(is_leaf(links[i]) && is_large(links[i])) << i;
    for (; leaves != 0; leaves &= leaves - 1) {
        uint link = pick(links, findLSB(leaves));
        Net net = load_local(s, p, link);
        Lattice lattice;
        [[unroll]] for (int i = 0; i < SAMPLES; ++i) lattice.p[i] = sample_leaf(SIDES, net, link, lattice_uv(i)).value.xyz;
        add_piece(s, link_depth(link), lattice);
    }
}

void add_small_leaf(inout Survey s, int depth, vec3 points[9]) {
    vec4 errors = midpoint_errors(s, points);
    add_polynomial(s, depth, errors, SMALL_LEAF_VARIATION * errors);
    float farthest = 0.0;
    [[unroll]] for (int corner = 0; corner < SIDES; ++corner) {
#define AT(uv) points[int(2.0 * (uv).x) + 3 * int(2.0 * (uv).y)]
        vec2 uv = domain_corner(SIDES, corner);
        vec3 here = AT(uv), ahead = AT(uv + 0.5 * side_vector(SIDES, corner));
        add_normal(s, ahead - here, AT(uv - 0.5 * side_vector(SIDES, (corner + SIDES - 1) % SIDES)) - here);
        farthest = max(farthest, dot(here, here));
#undef AT
    }
    s.radius = max(s.radius, BULGE * sqrt(farthest));
}

// Visits leaves until they have given all of the node's corners and midpoints.
void survey_node(inout Survey s, Patch p, uint node, int depth) {
    vec3 points[9];
    [[unroll]] for (int i = 0; i < 9; ++i) points[i] = vec3(0.0);
    uint missing = ALL_POINTS;
    // A triangle's middle child has no point of its own, so it is visited last, by its centre.
    for (uint middle = SIDES == 3 ? 1 : 0; missing + middle != 0;) {
        middle = missing == 0 ? 0 : middle;
        vec2 wanted = missing == 0 ? vec2(0.375) : point_uv(findLSB(missing));
        Leaf leaf = descend(SIDES, node, wanted);
        Net net = load_local(s, p, leaf.link);
        vec3 own[9];
        [[unroll]] for (int i = 0; i < 9; ++i) own[i] = sample_leaf(SIDES, net, leaf.link, point_uv(i)).value.xyz;
        if (!is_large(leaf.link)) add_small_leaf(s, link_depth(leaf.link), own);
        [[unroll]] for (int corner = 0; corner < SIDES; ++corner) {
            vec2 uv = domain_corner(SIDES, corner), at = 2.0 * wanted + (uv - leaf.uv) * (2.0 / leaf.scale);
            // A small leaf's other corners are at least 2⁻⁹ from any of the node's points.
            int slot = all(lessThan(abs(at - round(at)), vec2(1e-4))) ? int(round(at.x + 3.0 * at.y)) : 9;
            // A chain of selections keeps the array in registers.
            [[unroll]] for (int i = 0; i < 9; ++i) points[i] = i == slot ? own[2 * int(uv.x) + 6 * int(uv.y)] : points[i];
            missing &= ~(1u << slot);
        }
    }
    add_cell(s, depth, midpoint_errors(s, points));
    if (depth > 0) return;
    vec2 lengths = vec2(distance(points[0], points[2]), distance(points[0], points[6]));
    vec2 others = SIDES == 4 ? vec2(distance(points[6], points[8]), distance(points[2], points[8]))
                             : max(lengths.yx, distance(points[2], points[6]));
    s.lengths = max(s.lengths, max(lengths, others));
}

void survey_patch(inout Survey s, Patch p) {
    survey_large_leaves(s, p);
    uint node = p.data.x;
    for (bool last = is_leaf(node); !last; ++node) {
        uint link = table(node).x;
        survey_node(s, p, node, link_depth(link) - 1);
        last = (link & LAST_NODE) != 0;
    }
}
