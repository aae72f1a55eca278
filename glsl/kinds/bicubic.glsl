// The tri/quad/pent method's quad with four faces at every corner; see `tables/methods/pm.rs`.
#define SIDES 4
#define MASKS 6
#define MASK_POINTS 4
#define PART_SIZE 4
#define PASSES_CORNERS_ON

#ifdef EVALUATE_CODE
#include "bezier_net.glsl"

Frame evaluate(Patch p, vec2 uv) { return frame_of(bicubic(bezier_net(), BEZIER, uv)); }
#endif
