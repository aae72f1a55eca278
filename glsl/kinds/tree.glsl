// A whole face as one patch: the evaluation shader descends to the piece that holds its point.
#define CORNER_SIZE 0
#define PART_SIZE 0

#ifdef EVALUATE_CODE
#include "../lib/tree.glsl"

SurfacePoint evaluate(Patch p, vec2 uv) { return surface_point(sample_tree(SIDES, p.source, p.detail, uv, true, 0)); }
#endif
