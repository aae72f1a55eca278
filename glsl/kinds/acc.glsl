// Loop and Schaefer's geometry patch with its two tangent patches; see `tables/methods/acc.rs`.
// A part is an `AccCorner`'s masks, then X1 and X2 of the side; `docs/formulas.md` has the symbols.
#define MASKS ACC_MASKS
#define MASK_POINTS ACC_MASK_POINTS
#define PART_SIZE 8
#define NET_BASIS(p) BEZIER
#define X1 6
#define X2 7

#ifdef PART_CODE
void assemble(Patch p, int i, out vec3 part[PART_SIZE]) {
    int l = next_side(SIDES, i);
    [[unroll]] for (int k = 0; k < MASKS; ++k) part[k] = CORNER(i, k);
    float ci = CONSTANT(i, ACC_COSINE), cl = CONSTANT(l, ACC_COSINE);
    vec3 u0 = CORNER(i, ACC_TANGENT_AHEAD), u1 = 3.0 * (CORNER(l, ACC_BEHIND) - CORNER(i, ACC_AHEAD)), u2 = -CORNER(l, ACC_TANGENT_BEHIND);
    part[X1] = (2.0 * ci * u1 - cl * u0) / 3.0 + 3.0 * (CORNER(i, ACC_INNER) - CORNER(i, ACC_AHEAD));
    part[X2] = (ci * u2 - 2.0 * cl * u1) / 3.0 + 3.0 * (CORNER(l, ACC_INNER) - CORNER(l, ACC_BEHIND));
}
#endif

#ifdef EVALUATE_CODE
#include "bezier_net.glsl"

// The inward derivative along side i, with `b` the Bernstein weights in the side's direction.
#define INWARD(i, b) (mat4x3(PART(i, ACC_TANGENT_BEHIND), PART(i, X1), PART(i, X2), PART((i + 1) % 4, ACC_TANGENT_AHEAD)) * b)

SurfacePoint evaluate(Patch p, vec2 uv) {
    Net net = own_net();
    vec4 u = bernstein(uv.x).value, v = bernstein(uv.y).value;
    vec3 middle_u = vec3(0.0), middle_v = vec3(0.0);
    [[unroll]] for (int m = 0; m < 4; ++m) {
        middle_u += 3.0 * v[m] * (net.p[4 * m + 2] - net.p[4 * m + 1]).xyz;
        middle_v += 3.0 * u[m] * (net.p[8 + m] - net.p[4 + m]).xyz;
    }
    vec3 du = mix(mix(INWARD(3, v.wzyx), middle_u, uv.x), mix(middle_u, -INWARD(1, v), uv.x), uv.x);
    vec3 dv = mix(mix(INWARD(0, u), middle_v, uv.y), mix(middle_v, -INWARD(2, u.wzyx), uv.y), uv.y);
    return SurfacePoint(bicubic(net, BEZIER, uv).value.xyz, du, dv, 1.0);
}
#endif
