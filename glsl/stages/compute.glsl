// What the compute kernels share: their shape, and the writable views of the state.
#include "../bindings.glsl"

layout(local_size_x = 64) in;

layout(set = 0, binding = 7, rgba32ui) uniform writeonly uimageBuffer state_image;
layout(set = 0, binding = 8, r32ui) uniform uimageBuffer work_image;

// Mirrors `Job` in `vulkan/surface/compute.rs`.
layout(push_constant) uniform Job {
    uint first;
    uint count;
    uint arguments[6];
} job;

void store(uint at, uvec4 texel) { imageStore(state_image, int(at), texel); }
void store_vector(uint at, vec4 vector) { store(at, floatBitsToUint(vector)); }
void store_work(uint at, uint word) { imageStore(work_image, int(at), uvec4(word)); }

// Large jobs spread over y, as x may have only 65,535 groups. z is the instance.
uint job_index() { return gl_GlobalInvocationID.x + gl_WorkGroupID.y * gl_NumWorkGroups.x * 64; }
