// Loop and Schaefer's geometry patch with its two tangent patches; see `tables/methods/acc.rs`.
// A corner is v, g+, g−, f, T+, T− and (c, 0, 0). A part adds X1 and X2 of the side in place of c.
#define SIDES 4
#define MASKS 6
#define MASK_POINTS 4
#define PART_SIZE 8

#ifdef PART_CODE
void assemble(Patch p, int i, out vec3 part[PART_SIZE]) {
    int l = next_side(SIDES, i);
    [[unroll]] for (int k = 0; k < 6; ++k) part[k] = CORNER(i, k);
    float ci = CORNER(i, 6).x, cl = CORNER(l, 6).x;
    vec3 u0 = CORNER(i, 4), u1 = 3.0 * (CORNER(l, 2) - CORNER(i, 1)), u2 = -CORNER(l, 5);
    part[6] = (2.0 * ci * u1 - cl * u0) / 3.0 + 3.0 * (CORNER(i, 3) - CORNER(i, 1));
    part[7] = (ci * u2 - 2.0 * cl * u1) / 3.0 + 3.0 * (CORNER(l, 3) - CORNER(l, 2));
}
#endif

#ifdef EVALUATE_CODE
#include "bezier_net.glsl"

// The inward derivative along side i, with `b` the Bernstein weights in the side's direction.
#define INWARD(i, b) (mat4x3(PART(i, 5), PART(i, 6), PART(i, 7), PART((i + 1) % 4, 4)) * b)

Frame evaluate(Patch p, vec2 uv) {
    Net net = bezier_net();
    vec4 u = bernstein(uv.x).value, v = bernstein(uv.y).value;
    vec3 middle_u = vec3(0.0), middle_v = vec3(0.0);
    [[unroll]] for (int m = 0; m < 4; ++m) {
        middle_u += 3.0 * v[m] * (net.p[4 * m + 2] - net.p[4 * m + 1]).xyz;
        middle_v += 3.0 * u[m] * (net.p[8 + m] - net.p[4 + m]).xyz;
    }
    vec3 du = mix(mix(INWARD(3, v.wzyx), middle_u, uv.x), mix(middle_u, -INWARD(1, v), uv.x), uv.x);
    vec3 dv = mix(mix(INWARD(0, u), middle_v, uv.y), mix(middle_v, -INWARD(2, u.wzyx), uv.y), uv.y);
    return Frame(bicubic(net, BEZIER, uv).value.xyz, du, dv, 1.0);
}
#endif
