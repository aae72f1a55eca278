// A regular quad: a bicubic B-spline. Each "corner" is one row of its net.
#define CORNER_SIZE 4
#define PART_SIZE 4
#define PASSES_CORNERS_ON
#define NET_BASIS(p) smooth_or_infinite(p.detail)

#ifdef CORNER_CODE
void compute_corner(Patch p, int index, out vec3 corner[CORNER_SIZE]) {
    uvec4 row = point_indices(p.source + index);
    [[unroll]] for (int i = 0; i < 4; ++i) corner[i] = point(row[i]);
}
#endif

#ifdef EVALUATE_CODE
Net own_net() {
    Net net;
    [[unroll]] for (int i = 0; i < 16; ++i) net.p[i] = vec4(PART(i / 4, i % 4), 0.0);
    return net;
}

SurfacePoint evaluate(Patch p, vec2 uv) { return surface_point(bicubic(own_net(), NET_BASIS(p), uv)); }
#endif
