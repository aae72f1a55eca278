// A bicubic g plus a sparse biquintic h; see `tables/methods/perturbation.rs`.
// A part is g's four points, then the side's four of h; `docs/formulas.md` has the symbols.
#define MASKS PERTURBED_MASKS
#define MASK_POINTS PERTURBED_MASK_POINTS
#define PART_SIZE 8
#define P_A 4
#define P_B 5
#define R_A 6
#define R_B 7
#define SURVEY_QUARTERS

#ifdef PART_CODE
// One end of an edge: T − V, E − T and the cosine.
struct End {
    vec3 step;
    vec3 m;
    float c;
};

// For an end with c ≠ 0. `d` runs from its T to the other's.
vec3 edge_term(End a, End b, vec3 d) {
    return 0.15 * (3.0 * a.m - 2.0 * a.c * d + (b.c != 0.0 ? b.c : a.c) * a.step) / a.c;
}

vec3 inner_term(End a, End b, vec3 d, vec3 pa, vec3 pb) {
    if (a.c == 0.0) return pb - 0.06 * (b.c * a.step + 3.0 * b.m);
    if (b.c == 0.0) return (1.0 - 0.4 * a.c) * pa + 0.06 * (a.c * (2.0 * d - a.step - b.step) - 6.0 * a.m);
    return (1.0 - 0.6 * a.c - 0.4 * b.c) * pa + 0.6 * a.c * pb
         + 0.06 * (a.c * (4.0 * d - b.step) - 2.0 * b.c * (a.step + d) - 6.0 * a.m - 3.0 * b.m);
}

void assemble(Patch p, int i, out vec3 part[PART_SIZE]) {
    int l = next_side(SIDES, i);
    [[unroll]] for (int k = 0; k < PART_SIZE; ++k) part[k] = k < 4 ? CORNER(i, min(k, 3)) : vec3(0.0);
    End a = End(CORNER(i, PERTURBED_AHEAD) - CORNER(i, PERTURBED_POSITION), CORNER(i, PERTURBED_MISMATCH_AHEAD), CONSTANT(i, PERTURBED_COSINE));
    End b = End(CORNER(l, PERTURBED_BEHIND) - CORNER(l, PERTURBED_POSITION), CORNER(l, PERTURBED_MISMATCH_BEHIND), CONSTANT(l, PERTURBED_COSINE));
    if (CONSTANT(i, PERTURBED_IS_SMOOTH_AHEAD) == 0.0 || (a.c == 0.0 && b.c == 0.0)) return;
    vec3 d = CORNER(l, PERTURBED_BEHIND) - CORNER(i, PERTURBED_AHEAD);
    part[P_A] = a.c != 0.0 ? edge_term(a, b, d) : edge_term(b, a, -d);
    part[P_B] = b.c != 0.0 ? edge_term(b, a, -d) : part[P_A];
    part[R_A] = inner_term(a, b, d, part[P_A], part[P_B]);
    part[R_B] = inner_term(b, a, -d, part[P_B], part[P_A]);
}
#endif

#ifdef EVALUATE_CODE
#include "bezier_net.glsl"

SurfacePoint evaluate(Patch p, vec2 uv) {
    SurfacePoint g = surface_point(bicubic(own_net(), BEZIER, uv));
    vec3 h = vec3(0.0);
    mat2x3 slopes = mat2x3(0.0);
    [[unroll]] for (int i = 0; i < 4; ++i) {
        vec2 ahead = side_vector(4, i), inwards = side_vector(4, (i + 1) % 4), from = uv - domain_corner(4, i);
        float t = dot(from, ahead), s = 1.0 - t, y = dot(from, inwards), x = 1.0 - y;
        // Quintic Bernstein polynomials 2 and 3 along the side, and 0 and 1 across it.
        vec2 along = 10.0 * s * s * t * t * vec2(s, t);
        vec2 along_slope = 10.0 * s * t * vec2(s * (2.0 * s - 3.0 * t), t * (3.0 * s - 2.0 * t));
        vec2 across = x * x * x * x * vec2(x, 5.0 * y), across_slope = 5.0 * x * x * x * vec2(-x, x - 4.0 * y);
        mat2x3 edge = mat2x3(PART(i, P_A), PART(i, P_B)), inner = mat2x3(PART(i, R_A), PART(i, R_B));
        mat2x3 rows = mat2x3(edge * along, inner * along);
        h += rows * across;
        slopes += outerProduct(mat2x3(edge * along_slope, inner * along_slope) * across, ahead);
        slopes += outerProduct(rows * across_slope, inwards);
    }
    return SurfacePoint(g.p + h, g.du + slopes[0], g.dv + slopes[1], 1.0);
}
#endif
