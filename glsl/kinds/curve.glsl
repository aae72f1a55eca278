// One cubic Bézier piece of a curve; see `tables/curves/mod.rs`. It has no rim, and takes the
// `curve.*` stages in place of `patch.tesc`, `patch.tese` and `survey.comp`.
#define CORNER_SIZE 4

#ifdef CORNER_CODE
void compute_corner(Patch p, int index, out vec3 corner[CORNER_SIZE]) {
    uvec4 at = point_indices(p.source);
    [[unroll]] for (int i = 0; i < 4; ++i) corner[i] = point(at[i]);
}
#endif

#ifdef EVALUATE_CODE
// The ends are exactly the first and last points, which neighbouring pieces share.
SurfacePoint curve_at(vec3 net[4], float t) {
    Cubic b = bernstein(t);
    mat3 steps = mat3(net[1] - net[0], net[2] - net[0], net[3] - net[0]);
    vec3 position = t == 0.0 ? net[0] : t == 1.0 ? net[3] : net[0] + steps * b.value.yzw;
    // Where control points repeat the curve stands still, but has a direction just inside.
    vec3 slope = steps * b.slope.yzw;
    if (largest(slope) <= 1e-5 * largest(steps[2])) slope = steps * bernstein(t + (t < 0.5 ? 1.0 : -1.0) / 512.0).slope.yzw;
    return SurfacePoint(position, slope, vec3(0.0), 1.0);
}
#endif
