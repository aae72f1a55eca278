// The tri/quad/pent method's quad with four faces at every corner; see `tables/methods/pm.rs`.
#define MASKS PM_MASKS
#define MASK_POINTS PM_MASK_POINTS
#define PART_SIZE 4
#define PASSES_CORNERS_ON
#define NET_BASIS(p) BEZIER

#ifdef EVALUATE_CODE
#include "bezier_net.glsl"

SurfacePoint evaluate(Patch p, vec2 uv) { return surface_point(bicubic(own_net(), BEZIER, uv)); }
#endif
