// Bézier patches that the caller gave; see `tables/explicit.rs`. A corner is its point, the points
// towards the next and the previous corner, the inner point, and if rational their four weights.
#ifdef KIND_rational
#define CORNER_SIZE 6
#define WEIGHTS 4
#define SURVEY_QUARTERS
#else
#define CORNER_SIZE 4
#endif
#define PART_SIZE CORNER_SIZE
#define PASSES_CORNERS_ON
#define IS_COLLAPSED(p, side) ((unpack_explicit_detail(p.detail).collapsed >> side & 1) != 0)

#ifdef CORNER_CODE
void compute_corner(Patch p, int index, out vec3 corner[CORNER_SIZE]) {
    uvec4 at = point_indices(p.source + index);
    [[unroll]] for (int i = 0; i < 4; ++i) corner[i] = point(at[i]);
#ifdef KIND_rational
    vec4 weights = table_vector(unpack_explicit_detail(p.detail).weights + index);
    corner[WEIGHTS] = weights.xyz;
    corner[WEIGHTS + 1] = weights.www;
#endif
}
#endif

#ifdef EVALUATE_CODE
#if SIDES == 3
#include "cubic_triangle.glsl"

SurfacePoint evaluate(Patch p, vec2 uv) { return cubic_triangle(barycentric(uv)); }
#else
#define CORNER_POINT(i) PART(i, NET_SLOT_POSITION)

SurfacePoint evaluate(Patch p, vec2 uv) {
    // From the nearest corner, a collapsed side is exactly zero, however far out the patch lies.
    vec3 origin = uv.y < 0.5 ? (uv.x < 0.5 ? CORNER_POINT(0) : CORNER_POINT(1)) : (uv.x < 0.5 ? CORNER_POINT(3) : CORNER_POINT(2));
    precise Net net;
    [[unroll]] for (int i = 0; i < 16; ++i) {
#ifdef KIND_rational
        float weight = vec4(PART(i / 4, WEIGHTS), PART(i / 4, WEIGHTS + 1).x)[i % 4];
#else
        const float weight = 1.0;
#endif
        net.p[CORNER_SLOTS[i / 4][i % 4]] = weight * vec4(PART(i / 4, i % 4) - origin, 1.0);
    }
    Sample s = bicubic(net, BEZIER, uv);
    SurfacePoint f = surface_point(s);
#ifdef KIND_rational
    f.weight = s.value.w;
    f.p /= f.weight;
    f.du = (f.du - f.p * s.du.w) / f.weight;
    f.dv = (f.dv - f.p * s.dv.w) / f.weight;
#endif
    precise vec3 position = origin + f.p;
    return SurfacePoint(position, f.du, f.dv, f.weight);
}
#endif
#endif
