// A 20-point Gregory patch; see `tables/methods/gregory.rs`.
// A part is p, e+, e−, f+ and the step f− − f+.
#define MASKS GREGORY_MASKS
#define MASK_POINTS GREGORY_MASK_POINTS
#define PART_SIZE 5
#define INNER_STEP 4
#define SURVEY_QUARTERS

#ifdef PART_CODE
// The inner point beside `edge`, which makes the tangent plane continuous across a smooth side.
vec3 face_point(vec3 corner, vec3 edge, vec3 far_edge, vec3 inwards, float c, float far_c, float is_smooth) {
    return edge + inwards + is_smooth * (far_c * (corner - edge) + 2.0 * c * (far_edge - edge)) / 3.0;
}

void assemble(Patch p, int i, out vec3 part[PART_SIZE]) {
    int next = next_side(SIDES, i), previous = (i + 3) % 4;
    float cosine = CONSTANT(i, GREGORY_COSINE);
    [[unroll]] for (int k = 0; k < MASK_POINTS; ++k) part[k] = CORNER(i, k);
    part[NET_SLOT_INNER] = face_point(part[NET_SLOT_POSITION], part[NET_SLOT_AHEAD], CORNER(next, GREGORY_BEHIND), CORNER(i, GREGORY_INWARDS_AHEAD),
                                      cosine, CONSTANT(next, GREGORY_COSINE),
                                      CONSTANT(i, GREGORY_IS_SMOOTH_AHEAD));
    part[INNER_STEP] = face_point(part[NET_SLOT_POSITION], part[NET_SLOT_BEHIND], CORNER(previous, GREGORY_AHEAD), CORNER(i, GREGORY_INWARDS_BEHIND),
                                  cosine, CONSTANT(previous, GREGORY_COSINE),
                                  CONSTANT(i, GREGORY_IS_SMOOTH_BEHIND)) - part[NET_SLOT_INNER];
}
#endif

#ifdef EVALUATE_CODE
#include "bezier_net.glsl"

SurfacePoint evaluate(Patch p, vec2 uv) {
    Net net = own_net();
    vec4 u = bernstein(uv.x).value, v = bernstein(uv.y).value;
    // The inner points move with (u, v), and the true derivatives include that.
    mat2x3 drift = mat2x3(0.0);
    [[unroll]] for (int i = 0; i < 4; ++i) {
        vec2 ahead = side_vector(4, i), inwards = side_vector(4, (i + 1) % 4), from = uv - domain_corner(4, i);
        float a = dot(from, ahead), b = dot(from, inwards);
        // At the corner itself the point has no weight, so any finite value will do.
        float inverse = 1.0 / max(a + b, 1e-12);
        int slot = CORNER_SLOTS[i].w;
        net.p[slot].xyz += b * inverse * PART(i, INNER_STEP);
        float weight = u[slot % 4] * v[slot / 4] * inverse;
        drift += outerProduct(PART(i, INNER_STEP), weight * inverse * (a * inwards - b * ahead));
    }
    SurfacePoint f = surface_point(bicubic(net, BEZIER, uv));
    return SurfacePoint(f.p, f.du + drift[0], f.dv + drift[1], 1.0);
}
#endif
