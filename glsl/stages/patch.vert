#version 450
// One corner of one patch. Draws have no buffers: the vertex and instance numbers say which.
#include "draw.glsl"
#include "../lib/factors.glsl"
#define CORNER_CODE
#include "../kinds/select.glsl"

// The patch; the instance; the tiles a side, 0 to draw nothing; and the tile.
layout(location = 0) out uvec4 out_job;
#if CORNER_SIZE > 0
layout(location = 1) out vec3 out_corner[CORNER_SIZE];
#endif

uvec4 find_job() {
    if (!TILES) {
        uint id = gl_InstanceIndex % draw.chunks * draw.chunk + gl_VertexIndex / CORNERS;
        return uvec4(draw.first_patch + id, draw.first_instance + gl_InstanceIndex / draw.chunks, 1, 0);
    }
    uint at = states.tile_words + 2 * gl_InstanceIndex, bits = work(at + 1);
    return uvec4(work(at), bits >> 16, tiles_overflowed() ? 0 : bits >> 8 & 255, bits & 255);
}

void main() {
    uvec4 job = find_job();
    // The last chunk may be short, and the list of tiles serves every draw.
    if (job.x - draw.first_patch >= draw.patch_count || job.y - draw.first_instance >= draw.instance_count) {
        job = uvec4(draw.first_patch, draw.first_instance, 0, 0);
    }
    out_job = job;
#if CORNER_SIZE > 0
    vec3 corner[CORNER_SIZE];
    compute_corner(load_patch(job.x), gl_VertexIndex % CORNERS, corner);
    [[unroll]] for (int k = 0; k < CORNER_SIZE; ++k) out_corner[k] = corner[k];
#endif
}
