// A regular quad: a bicubic B-spline. Each "corner" is one row of its net.
#define SIDES 4
#define CORNER_SIZE 4
#define PART_SIZE 4
#define PASSES_CORNERS_ON
#define SURVEY_UNROLLED

#ifdef CORNER_CODE
void compute_corner(Patch p, int index, out vec3 corner[CORNER_SIZE]) {
    uvec4 row = point_indices(p.data.x + index);
    [[unroll]] for (int i = 0; i < 4; ++i) corner[i] = point(row[i]);
}
#endif

#ifdef EVALUATE_CODE
Frame evaluate(Patch p, vec2 uv) {
    Net net;
    [[unroll]] for (int i = 0; i < 16; ++i) net.p[i] = vec4(PART(i / 4, i % 4), 0.0);
    // Its sides are smooth or infinitely sharp; saying so spares the other cases.
    return frame_of(bicubic(net, (p.data.y & 01111) * 7, uv));
}
#endif
