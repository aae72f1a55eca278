// Bézier patches that the caller gave; see `tables/explicit.rs`. A corner is its point, the points
// towards the next and the previous corner, the inner point, and if rational their four weights.
#ifdef KIND_bezier_triangle
#define SIDES 3
#else
#define SIDES 4
#endif
#ifdef KIND_rational
#define CORNER_SIZE 6
#define SURVEY_QUARTERS
#else
#define CORNER_SIZE 4
#endif
#define PART_SIZE CORNER_SIZE
#define PASSES_CORNERS_ON
#define IS_COLLAPSED(p, side) ((p.data.y >> side & 1) != 0)

#ifdef CORNER_CODE
void compute_corner(Patch p, int index, out vec3 corner[CORNER_SIZE]) {
    uvec4 at = point_indices(p.data.x + index);
    [[unroll]] for (int i = 0; i < 4; ++i) corner[i] = point(at[i]);
#ifdef KIND_rational
    vec4 weights = table_vector((p.data.y >> 4) + index);
    corner[4] = weights.xyz;
    corner[5] = weights.www;
#endif
}
#endif

#ifdef EVALUATE_CODE
#if SIDES == 3
#include "cubic_triangle.glsl"

Frame evaluate(Patch p, vec2 uv) { return cubic_triangle(barycentric(uv)); }
#else
Frame evaluate(Patch p, vec2 uv) {
    // From the nearest corner, a collapsed side is exactly zero, however far out the patch lies.
    vec3 origin = uv.y < 0.5 ? (uv.x < 0.5 ? PART(0, 0) : PART(1, 0)) : (uv.x < 0.5 ? PART(3, 0) : PART(2, 0));
    precise Net net;
    [[unroll]] for (int i = 0; i < 16; ++i) {
#ifdef KIND_rational
        float weight = vec4(PART(i / 4, 4), PART(i / 4, 5).x)[i % 4];
#else
        const float weight = 1.0;
#endif
        net.p[CORNER_SLOTS[i / 4][i % 4]] = weight * vec4(PART(i / 4, i % 4) - origin, 1.0);
    }
    Sample s = bicubic(net, BEZIER, uv);
    Frame f = frame_of(s);
#ifdef KIND_rational
    f.weight = s.value.w;
    f.p /= f.weight;
    f.du = (f.du - f.p * s.du.w) / f.weight;
    f.dv = (f.dv - f.p * s.dv.w) / f.weight;
#endif
    precise vec3 position = origin + f.p;
    return Frame(position, f.du, f.dv, f.weight);
}
#endif
#endif
