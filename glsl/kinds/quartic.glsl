// A quartic Bézier triangle of Loop's scheme; see `tables/methods/loop_patch.rs`.
#define SIDES 3
#define MASKS 5
#define MASK_POINTS 5
#define PART_SIZE 5
#define PASSES_CORNERS_ON
#define SURVEY_UNROLLED

#ifdef EVALUATE_CODE
#include "quartic_net.glsl"
#endif
