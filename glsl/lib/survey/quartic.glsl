// How the survey reads a quartic triangle. The pieces do not line up with the square's grid, so
// each stands for the rectangle around it.

vec2 to_square(vec2 uv) { return vec2(uv.x / max(1.0 - uv.y, 1e-9), uv.y); }

Region piece_region(Piece piece, int quadrant, int part) {
    vec2 a = to_square(piece.origin), b = to_square(piece.origin + vec2(piece.size, 0.0));
    vec2 c = to_square(piece.origin + vec2(0.0, piece.size));
    return within(quadrant, min(min(a, b), c), max(max(a, b), c));
}

uint piece_parts(Piece piece, int quadrant) { return uint(!is_empty(piece_region(piece, quadrant, 0))); }

// The place in a `Net` of the point with j steps along u and k along v.
const int QUARTIC_SLOTS[25] = int[](0, 1, 12, 6, 4, 2, 3, 7, 5, -1, 14, 11, 13, -1, -1, 9, 10, -1, -1, -1, 8, -1, -1, -1, -1);
#define B(j, k) net.p[QUARTIC_SLOTS[5 * (k) + (j)]].xyz

// Two of de Casteljau's four steps leave a quadratic, which has the quartic's derivatives there.
#define LEFT(j, k) (l.x * (l.x * B(j, k) + 2.0 * (l.y * B(j + 1, k) + l.z * B(j, k + 1))) \
    + l.y * (l.y * B(j + 2, k) + 2.0 * l.z * B(j + 1, k + 1)) + l.z * l.z * B(j, k + 2))

// `whole` says that the region is not part of a larger one, which has given its bounds already.
Bends region_bends(Piece piece, int quadrant, Region r, bool whole, inout Bounds bounds) {
    Net net = piece.net;
    if (whole) add_hull(bounds, net, 15);
    Bends bends;
    [[unroll]] for (int k = 0; k < 4; ++k) {
        vec2 square = mirrored(quadrant, mix(r.near, r.far, bvec2(k % 2, k / 2)));
        vec3 l = max(barycentric((from_square(square) - piece.origin) / piece.size), 0.0);
        l /= l.x + l.y + l.z;
        vec3 aa = LEFT(0, 0), ab = LEFT(1, 0), ac = LEFT(0, 1), bb = LEFT(2, 0), bc = LEFT(1, 1), cc = LEFT(0, 2);
        vec3 a = mat3(aa, ab, ac) * l, b = mat3(ab, bb, bc) * l, c = mat3(ac, bc, cc) * l;
        if (whole) add_normal(bounds, cross(b - a, c - a));
        mat3 second = 12.0 / (piece.size * piece.size) * mat3(aa + bb - 2.0 * ab, aa + bc - ab - ac, aa + cc - 2.0 * ac);
        // The grid's lines run along (width, 0) and (−s, 1), and are straight in the triangle's parameters.
        float s = square.x, width = 1.0 - square.y;
        bends.at[k] = Bend(mat3(a, b, c) * l, width * width * second[0], width * (second[1] - s * second[0]),
                           second * vec3(s * s, -2.0 * s, 1.0));
    }
    return bends;
}

#undef LEFT

float piece_length(Piece piece, Region r, Bends b) {
    Net net = piece.net;
    return max(max(distance(B(0, 0), B(4, 0)), distance(B(0, 0), B(0, 4))), distance(B(4, 0), B(0, 4)));
}

#undef B

// A kind that has no net of its own is sampled at quarters, in a `Net`'s order, and taken as the
// quartic through those.
const int SAMPLES = 15;

vec2 sample_uv(int index) {
    int corner = index < 12 ? index / 4 : index - 12, slot = index < 12 ? index % 4 : NET_SLOT_MIDDLE;
    int next = next_side(3, corner);
    vec2 here = domain_corner(3, corner);
    float ahead = slot == NET_SLOT_MIDDLE ? 0.5 : slot == NET_SLOT_AHEAD || slot == NET_SLOT_INNER ? 0.25 : 0.0;
    float behind = slot == NET_SLOT_BEHIND || slot == NET_SLOT_INNER ? 0.25 : 0.0;
    return here + ahead * (domain_corner(3, next) - here) + behind * (domain_corner(3, next_side(3, next)) - here);
}

Net net_through(Net samples) {
    Net net = samples;
    [[unroll]] for (int i = 0; i < 3; ++i) {
        int next = (i + 1) % 3;
        vec4 a = samples.p[4 * i], b = samples.p[4 * i + NET_SLOT_AHEAD], c = samples.p[12 + i];
        vec4 d = samples.p[4 * next + NET_SLOT_BEHIND], e = samples.p[4 * next];
        net.p[4 * i + NET_SLOT_AHEAD] = (-13.0 * a + 48.0 * b - 36.0 * c + 16.0 * d - 3.0 * e) / 12.0;
        net.p[12 + i] = (13.0 * (a + e) - 64.0 * (b + d) + 120.0 * c) / 18.0;
        net.p[4 * next + NET_SLOT_BEHIND] = (-13.0 * e + 48.0 * d - 36.0 * c + 16.0 * b - 3.0 * a) / 12.0;
        net.p[4 * i + NET_SLOT_INNER] = vec4(0.0);
    }
    // At an inner sample its own point weighs 6/32, and each of the other two 3/32.
    mat3x4 missing;
    [[unroll]] for (int i = 0; i < 3; ++i) {
        missing[i] = samples.p[4 * i + NET_SLOT_INNER] - quartic(net, barycentric(sample_uv(4 * i + NET_SLOT_INNER))).value;
    }
    [[unroll]] for (int i = 0; i < 3; ++i) net.p[4 * i + NET_SLOT_INNER] = (32.0 / 3.0) * (missing[i] - missing * vec3(0.25));
    return net;
}
