// A quartic Bézier triangle of Loop's scheme; see `tables/methods/loop_patch.rs`.
#define MASKS QUARTIC_MASKS
#define MASK_POINTS QUARTIC_MASK_POINTS
#define PART_SIZE 5
#define PASSES_CORNERS_ON
#define NET_BASIS(p) BEZIER

#ifdef EVALUATE_CODE
#include "quartic_net.glsl"
#endif
