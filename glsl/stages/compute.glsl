// What the compute kernels share: their shape, and the writable views of the state. A kernel
// defines `ARGUMENTS` as the record that follows the job in its push constants.
#define KERNEL
#include "../bindings.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(set = 0, binding = BINDING_WRITABLE_STATE, rgba32ui) uniform uimageBuffer state_image;

layout(push_constant) uniform JobBlock {
    Job job;
#ifdef ARGUMENTS
    ARGUMENTS arguments;
#endif
};

void store(uint at, uvec4 texel) { imageStore(state_image, int(at), texel); }
void store_vector(uint at, vec4 vector) { store(at, floatBitsToUint(vector)); }
void store_work(uint at, uint word) { imageStore(work_image, int(at), uvec4(word)); }
void raise_work(uint at, uint word) { imageAtomicMax(work_image, int(at), word); }

// For a texel that the same dispatch writes: `state` would read it through another descriptor.
vec4 reload_vector(uint at) { return uintBitsToFloat(imageLoad(state_image, int(at))); }

// Large jobs spread over y, as x may have only 65,535 groups. z is the instance.
uint job_index() { return gl_GlobalInvocationID.x + gl_WorkGroupID.y * gl_NumWorkGroups.x * GROUP_SIZE; }

// Takes `count` places of a list, and returns the first. Counting goes on past the list's end, so
// that the host can be told, but stops before it could wrap round.
uint take(uint counter_word, uint count) {
    uint taken = imageAtomicAdd(work_image, int(counter_word), 0);
    return taken > MOST_COUNTED ? taken : imageAtomicAdd(work_image, int(counter_word), count);
}

// Makes an indirect dispatch reach an item.
void dispatch_up_to(uint dispatch_word, uint index) {
    if (index % GROUP_SIZE == 0) raise_work(dispatch_word, index / GROUP_SIZE + 1);
}
