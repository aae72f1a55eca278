// A whole face as one patch: the evaluation shader descends to the piece that holds its point.
#ifdef KIND_quadtree
#define SIDES 4
#else
#define SIDES 3
#endif
#define IS_TREE
#define CORNER_SIZE 0
#define PART_SIZE 0

#ifdef EVALUATE_CODE
#include "../lib/tree.glsl"

Frame evaluate(Patch p, vec2 uv) { return frame_of(sample_tree(SIDES, p.data, uv, true, 0)); }
#endif
