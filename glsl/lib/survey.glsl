// Fills a patch's record of `measure.glsl` from second differences of its polynomial pieces.
// Needs `SIDES`.
#include "basis.glsl"
#include "domain.glsl"
#include "measure.glsl"

// A piece is sampled on a lattice of this many steps a side, which determines its polynomial.
#define STEPS (SIDES == 4 ? 3 : 4)
#define SAMPLES (SIDES == 4 ? 16 : 15)

// Between its samples, a smooth piece reaches at most this much further from the patch's middle.
const float BULGE = 1.15;

struct Lattice {
    vec3 p[SAMPLES];
};

int lattice_index(int i, int j) { return SIDES == 4 ? 4 * j + i : j * (11 - j) / 2 + i; }

vec2 lattice_uv(int index) {
    int j = SIDES == 4 ? index / 4 : int(index >= 5) + int(index >= 9) + int(index >= 12) + int(index >= 14);
    return vec2(index - lattice_index(0, j), j) / float(STEPS);
}

vec3 at(Lattice net, int i, int j) { return net.p[lattice_index(i, j)]; }

// Samples are taken from `centre`, in units of about the patch's size, so squares stay in range.
struct Survey {
    vec3 centre;
    float scale;
    vec3 axis;
    // Along the line of sight. Its squared length is the share of an error that way that is unseen.
    vec3 sight;
    float radius;
    // The least and the greatest, between a normal and the axis.
    vec2 cosines;
    vec2 lengths;
    // A factor on all the errors.
    float margin;
    // Of edges along u and v, of the twist alone, and of the worse diagonal.
    vec4 errors[MEASURE_LEVELS];
};

Survey begin_survey(Frame middle) {
    // A patch may stand still at its middle; its distance from the origin then sets the floor.
    float size = max(max(largest(middle.du), largest(middle.dv)), 1e-7 * largest(middle.p));
    Survey s;
    s.centre = middle.p;
    s.scale = size > 0.0 ? rescale(size) : 1.0;
    s.axis = normal_of(middle);
    s.sight = vec3(0.0);
    s.radius = 0.0;
    s.cosines = vec2(1.0, -1.0);
    s.lengths = vec2(0.0);
    s.margin = 1.0;
    [[unroll]] for (int k = 0; k < MEASURE_LEVELS; ++k) s.errors[k] = vec4(0.0);
    return s;
}

vec3 localise(Survey s, vec3 p) { return (p - s.centre) * s.scale; }

// Lines of sight fan out over a near patch, so less of an error along the middle one is hidden.
void look_from(inout Survey s, vec4 eye) {
    vec3 sight = s.centre * eye.w - eye.xyz;
    float seen = min(3.0 * eye.w / (s.scale * safe_length(sight)) + 0.05, 1.0);
    // A cone about the line of sight is the tightest for culling in this view, and true in any.
    s.axis = unit(sight);
    s.sight = sqrt(1.0 - seen) * s.axis;
}

vec3 as_seen(Survey s, vec3 p) { return p - dot(p, s.sight) * s.sight; }

// How far one cell's edges stray where these are the second derivatives: an eighth of the
// derivative along each.
vec4 cell_errors(vec3 uu, vec3 uv, vec3 vv) {
#if SIDES == 4
    vec3 both = uu + vv;
    float diagonal = dot(both, both) + 4.0 * dot(uv, uv) + 4.0 * abs(dot(both, uv));
    return sqrt(vec4(dot(uu, uu), dot(vv, vv), 4.0 * dot(uv, uv), diagonal)) / 8.0;
#else
    // The tessellator's rings have edges along the sides, and diagonals that lean from them.
    float worst = 0.0;
    const vec2 steps[6] = vec2[](vec2(1, 0), vec2(0, 1), vec2(-1, 1), vec2(2, 2) / 3.0, vec2(-4, 2) / 3.0, vec2(2, -4) / 3.0);
    [[unroll]] for (int i = 0; i < 6; ++i) {
        vec2 d = steps[i];
        vec3 bend = d.x * d.x * uu + 2.0 * d.x * d.y * uv + d.y * d.y * vv;
        worst = max(worst, dot(bend, bend));
    }
    return vec4(sqrt(worst) / 8.0);
#endif
}

void add_normal(inout Survey s, vec3 du, vec3 dv) {
    vec3 n = cross(du, dv);
    float cosine = dot(n, s.axis) * inversesqrt(max(dot(n, n), 1e-36));
    s.cosines = vec2(min(s.cosines.x, cosine), max(s.cosines.y, cosine));
}

// The error of a cell at `depth` also bounds that of the larger cells around it from below.
void add_cell(inout Survey s, int depth, vec4 errors) {
    [[unroll]] for (int k = 0; k < MEASURE_LEVELS; ++k) {
        s.errors[k] = max(s.errors[k], k <= depth ? errors : vec4(0.0));
    }
}

// `inner` are a piece's errors as one cell. `outer` are the same from the second derivatives at
// its corners, which ever smaller cells approach.
void add_polynomial(inout Survey s, int depth, vec4 inner, vec4 outer) {
    [[unroll]] for (int k = 0; k < MEASURE_LEVELS; ++k) {
        float cell = exp2(float(min(depth - k, 0)));
        vec4 errors = mix(max(inner, outer), inner, cell) * cell * cell;
        s.errors[k] = max(s.errors[k], errors);
    }
}

#if SIDES == 4
#include "survey_quad.glsl"
#else
#include "survey_triangle.glsl"
#endif

// Adds one polynomial piece, `depth` halvings smaller than the patch, and returns its errors as
// one cell. A turned triangle has the same normals and second derivatives.
vec4 add_piece(inout Survey s, int depth, Lattice net) {
    add_normals(s, net);
    if (depth <= 1) s.lengths = max(s.lengths, piece_lengths(net) * float(depth + 1));
    // Last, so that the lattice as seen takes the registers of the true one.
    float farthest = 0.0;
    [[unroll]] for (int i = 0; i < SAMPLES; ++i) {
        farthest = max(farthest, dot(net.p[i], net.p[i]));
        net.p[i] = as_seen(s, net.p[i]);
    }
    s.radius = max(s.radius, BULGE * sqrt(farthest));
    vec4 inner = vec4(0.0), outer = vec4(0.0);
    piece_errors(net, inner, outer);
    add_polynomial(s, depth, inner, outer);
    return inner;
}

// A cell's errors, from its 3 × 3 corners and midpoints, row by row.
vec4 midpoint_errors(Survey s, vec3 p[9]) {
    [[unroll]] for (int i = 0; i < 9; ++i) p[i] = as_seen(s, p[i]);
#if SIDES == 4
#define SQUARE(a, b) dot(a - (b), a - (b))
    vec4 squares = vec4(0.0);
    [[unroll]] for (int i = 0; i < 3; ++i) {
        squares.x = max(squares.x, SQUARE(p[3 * i] + p[3 * i + 2], 2.0 * p[3 * i + 1]));
        squares.y = max(squares.y, SQUARE(p[i] + p[i + 6], 2.0 * p[i + 3]));
    }
    squares.z = SQUARE(p[0] + p[8], p[2] + p[6]) / 4.0;
    squares.w = max(SQUARE(p[0] + p[8], 2.0 * p[4]), SQUARE(p[2] + p[6], 2.0 * p[4]));
#undef SQUARE
    return 0.5 * sqrt(squares);
#else
    return cell_errors(4.0 * (p[0] + p[2] - 2.0 * p[1]), 4.0 * (p[0] + p[4] - p[1] - p[3]), 4.0 * (p[0] + p[6] - 2.0 * p[3]));
#endif
}

// Lattice cells miss the normals at the very border, and the axis is stored in 8 bits.
uint pack_cone(Survey s) {
    vec2 angles = acos(clamp(s.cosines, -1.0, 1.0));
    float angle = angles.x + 0.1 * (angles.x - angles.y) + 0.025;
    return packSnorm4x8(vec4(s.axis, angle < 1.5 ? angle / RIGHT_ANGLE + 0.004 : 1.0));
}

// Returns the record's texels.
void end_survey(Survey s, out uvec4 texels[MEASURE_TEXELS]) {
    float radius = max(s.radius, 1e-6);
    // Rounding can put a point of a far, tiny patch outside the exact sphere.
    texels[0] = floatBitsToUint(vec4(s.centre, radius / s.scale + 1e-6 * largest(s.centre)));
    uvec2 words[MEASURE_LEVELS + 1];
    vec4 finer = vec4(1e-12);
    [[unroll]] for (int k = MEASURE_LEVELS - 1; k >= 0; --k) {
        finer = max(finer, s.errors[k] * (s.margin / radius));
        words[k] = uvec2(packHalf2x16(log2(finer.xy)), packHalf2x16(log2(finer.zw)));
    }
    words[MEASURE_LEVELS] = uvec2(packHalf2x16(s.lengths / radius), pack_cone(s));
    [[unroll]] for (int i = 0; i < 4; ++i) texels[1 + i] = uvec4(words[2 * i], words[2 * i + 1]);
}
