// How the survey reads a bicubic piece.

// Beside a semi-sharp side the surface is another polynomial, in a strip 2^-sharpness wide.
float strip_width(uint basis, int side) {
    uint sharpness = side_sharpness(basis, side);
    return sharpness == 0 || sharpness > SHARPEST_DIRECT ? 0.0 : ldexp(1.0, -int(sharpness));
}

// One of the 3 × 3 rectangles that the strips cut a piece into.
Region piece_region(Piece piece, int quadrant, int part) {
    vec2 low = vec2(strip_width(piece.basis, 3), strip_width(piece.basis, 0));
    vec2 high = 1.0 - vec2(strip_width(piece.basis, 1), strip_width(piece.basis, 2));
    ivec2 at = ivec2(part % 3, part / 3);
    bvec2 first = equal(at, ivec2(0)), last = equal(at, ivec2(2));
    vec2 a = mix(mix(low, high, last), vec2(0.0), first), b = mix(mix(high, low, first), vec2(1.0), last);
    return within(quadrant, piece.origin + piece.size * a, piece.origin + piece.size * b);
}

// A bit for each of those rectangles that has a part in the quadrant.
uint piece_parts(Piece piece, int quadrant) {
#ifdef IS_TREE
    uint columns = 0, rows = 0;
    [[unroll]] for (int i = 0; i < 3; ++i) {
        Region r = piece_region(piece, quadrant, 4 * i);
        columns |= uint(r.near.x < r.far.x) << i;
        rows |= uint(r.near.y < r.far.y) << (3 * i);
    }
    return columns * rows;
#else
    return 1u << 4;
#endif
}

// The weights of a stretch's four Bézier points, from its values and slopes at both ends.
mat4 bezier_weights(uint basis, int start_side, int end_side, float from, float to) {
    Cubic a = cubic(basis, start_side, end_side, from), b = cubic(basis, start_side, end_side, to);
    float third = (to - from) / 3.0;
    return mat4(a.value, a.value + third * a.slope, b.value - third * b.slope, b.value);
}

Net reweighed(Net net, mat4 along_u, mat4 along_v) {
    Net rows;
    [[unroll]] for (int k = 0; k < 16; ++k) {
        int first = k / 4 * 4;
        rows.p[k].xyz = mat4x3(net.p[first].xyz, net.p[first + 1].xyz, net.p[first + 2].xyz, net.p[first + 3].xyz) * along_u[k % 4];
    }
    [[unroll]] for (int k = 0; k < 16; ++k) {
        int i = k % 4;
        net.p[k].xyz = mat4x3(rows.p[i].xyz, rows.p[i + 4].xyz, rows.p[i + 8].xyz, rows.p[i + 12].xyz) * along_v[k / 4];
    }
    return net;
}

#define B(i, j) net.p[4 * (j) + (i)].xyz

// `whole` says that the region is not part of a larger one, which has given its bounds already.
Bends region_bends(Piece piece, int quadrant, Region r, bool whole, inout Bounds bounds) {
    vec2 from = (mirrored(quadrant, r.near) - piece.origin) / piece.size;
    vec2 to = (mirrored(quadrant, r.far) - piece.origin) / piece.size;
    Net net = reweighed(piece.net, bezier_weights(piece.basis, 3, 1, from.x, to.x), bezier_weights(piece.basis, 0, 2, from.y, to.y));
    if (whole) {
        add_hull(bounds, net, 16);
        // At the corners, in the middles of the sides, and in the middle.
        [[unroll]] for (int k = 0; k < 9; ++k) {
            int i = k % 3, j = k / 3;
            vec3 du = j == 1 ? B(i + 1, 1) + B(i + 1, 2) - B(i, 1) - B(i, 2) : B(i + 1, j / 2 * 3) - B(i, j / 2 * 3);
            vec3 dv = i == 1 ? B(1, j + 1) + B(2, j + 1) - B(1, j) - B(2, j) : B(i / 2 * 3, j + 1) - B(i / 2 * 3, j);
            add_normal(bounds, cross(du, dv) * (quadrant % 2 == 0 ? 1.0 : -1.0));
        }
    }
    Bends bends;
    vec2 inverse = 1.0 / (r.far - r.near);
    [[unroll]] for (int k = 0; k < 4; ++k) {
        int i = k % 2 * 3, j = k / 2 * 3, di = 1 - k % 2 * 2, dj = 1 - k / 2 * 2;
        vec3 p = B(i, j), along_u = B(i + di, j), along_v = B(i, j + dj);
        bends.at[k] = Bend(p, 6.0 * inverse.x * inverse.x * (p + B(i + 2 * di, j) - 2.0 * along_u),
                           9.0 * inverse.x * inverse.y * (p + B(i + di, j + dj) - along_u - along_v),
                           6.0 * inverse.y * inverse.y * (p + B(i, j + 2 * dj) - 2.0 * along_v));
    }
    return bends;
}

#undef B

// A piece's longest side, from a region of it.
float piece_length(Piece piece, Region r, Bends b) {
    vec2 sides = max(vec2(distance(b.at[0].p, b.at[1].p), distance(b.at[0].p, b.at[2].p)),
                     vec2(distance(b.at[2].p, b.at[3].p), distance(b.at[1].p, b.at[3].p))) / (r.far - r.near);
    return piece.size * max(sides.x, sides.y);
}

// A kind that has no net of its own is sampled at thirds, and taken as the bicubic through those.
const int SAMPLES = 16;

vec2 sample_uv(int index) { return vec2(index % 4, index / 4) / 3.0; }

Net net_through(Net samples) {
    const mat4 weights = mat4(6, 0, 0, 0, -5, 18, -9, 2, 2, -9, 18, -5, 0, 0, 0, 6) / 6.0;
    return reweighed(samples, weights, weights);
}
