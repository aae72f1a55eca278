#version 450
// Lists the tiles of patches that need more segments than the tessellator has. It runs only if
// `needs.comp` saw a large need.
#include "compute.glsl"
#include "../lib/factors.glsl"

// The host is told the count, so it runs past the capacity. It stops here, so that it cannot wrap round.
const uint MOST_COUNTED = 1u << 30;

void main() {
    if (job_index() >= job.count) return;
    uint instance = gl_WorkGroupID.z, across = tiles_across(instance, load_patch(job_index()));
    if (across == 1 || imageAtomicAdd(work_image, int(TILES_WANTED_WORD), 0) > MOST_COUNTED) return;
    uint count = across * across, first = imageAtomicAdd(work_image, int(TILES_WANTED_WORD), count);
    if (first + count > states.tile_capacity) return;
    for (uint tile = 0; tile < count; ++tile) {
        store_work(states.tile_words + 2 * (first + tile), job_index());
        store_work(states.tile_words + 2 * (first + tile) + 1, instance << 16 | across << 8 | tile);
    }
    imageAtomicMax(work_image, int(TILE_INSTANCES_WORD), first + count);
}
