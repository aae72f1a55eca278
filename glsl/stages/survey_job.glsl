// The arguments of a kernel that surveys patches. `vulkan/surface/survey.rs` says when it runs.
#include "compute.glsl"

#define NEW_POSE (job.arguments[0] != 0)
#define HAS_HISTORY (job.arguments[1] != 0)
#define IN_VIEW (job.arguments[2] != 0)
