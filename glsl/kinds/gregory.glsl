// A 20-point Gregory patch; see `tables/methods/gregory.rs`. A corner is p, e+, e−, r+, r− and
// (c, smooth ahead, smooth behind). A part is p, e+, e−, f+ and f− − f+.
#define SIDES 4
#define MASKS 5
#define MASK_POINTS 3
#define PART_SIZE 5
#define SURVEY_QUARTERS

#ifdef PART_CODE
// The inner point beside `edge`, which makes the tangent plane continuous across a smooth side.
vec3 face_point(vec3 corner, vec3 edge, vec3 far_edge, vec3 inwards, float c, float far_c, float is_smooth) {
    return edge + inwards + is_smooth * (far_c * (corner - edge) + 2.0 * c * (far_edge - edge)) / 3.0;
}

void assemble(Patch p, int i, out vec3 part[PART_SIZE]) {
    int next = next_side(SIDES, i), previous = (i + 3) % 4;
    vec3 constants = CORNER(i, 5);
    [[unroll]] for (int k = 0; k < 3; ++k) part[k] = CORNER(i, k);
    part[3] = face_point(part[0], part[1], CORNER(next, 2), CORNER(i, 3), constants.x, CORNER(next, 5).x, constants.y);
    part[4] = face_point(part[0], part[2], CORNER(previous, 1), CORNER(i, 4), constants.x, CORNER(previous, 5).x, constants.z) - part[3];
}
#endif

#ifdef EVALUATE_CODE
#include "bezier_net.glsl"

Frame evaluate(Patch p, vec2 uv) {
    Net net = bezier_net();
    vec4 u = bernstein(uv.x).value, v = bernstein(uv.y).value;
    // The inner points move with (u, v), and the true derivatives include that.
    mat2x3 drift = mat2x3(0.0);
    [[unroll]] for (int i = 0; i < 4; ++i) {
        vec2 ahead = side_vector(4, i), inwards = side_vector(4, (i + 1) % 4), from = uv - domain_corner(4, i);
        float a = dot(from, ahead), b = dot(from, inwards);
        // At the corner itself the point has no weight, so any finite value will do.
        float inverse = 1.0 / max(a + b, 1e-12);
        int slot = CORNER_SLOTS[i].w;
        net.p[slot].xyz += b * inverse * PART(i, 4);
        float weight = u[slot % 4] * v[slot / 4] * inverse;
        drift += outerProduct(PART(i, 4), weight * inverse * (a * inwards - b * ahead));
    }
    Frame f = frame_of(bicubic(net, BEZIER, uv));
    return Frame(f.p, f.du + drift[0], f.dv + drift[1], 1.0);
}
#endif
