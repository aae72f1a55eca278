#version 450
// One corner of one patch. Draws have no buffers: the vertex and instance numbers say which.
#include "draw.glsl"
#include "varyings.glsl"
#define CORNER_CODE
#include "../kinds/select.glsl"

layout(location = 0) out uvec4 out_job;
#if CORNER_SIZE > 0
layout(location = 1) out vec3 out_corner[CORNER_SIZE];
#endif

void main() {
    uint id = draw.first_patch + gl_InstanceIndex % draw.chunks * draw.chunk + gl_VertexIndex / CORNERS;
    uint instance = draw.first_instance + gl_InstanceIndex / draw.chunks;
    Tile tile = Tile(uvec2(1), uvec2(0));
    if (draw_flags().tiles) {
        uint at = states.tile_words + TILE_WORDS * gl_InstanceIndex;
        TilePatch owner = unpack_tile_patch(work(at));
        TilePlace place = unpack_tile_place(work(at + 1));
        // A draw that is not indirect runs to the list's capacity.
        bool listed = gl_InstanceIndex < work(TILES_WANTED_WORD) && !tiles_overflowed();
        id = listed ? owner.id : ~0u;
        instance = place.instance;
        tile = Tile(uvec2(owner.columns, place.rows), uvec2(place.column, place.row));
    }
    // The last chunk may be short, and the list of tiles serves every draw.
    if (id - draw.first_patch >= draw.patch_count || instance - draw.first_instance >= draw.instance_count) {
        id = draw.first_patch;
        instance = draw.first_instance;
        tile = Tile(uvec2(0), uvec2(0));
    }
    out_job = pack_job(id, instance, tile);
#if CORNER_SIZE > 0
    vec3 corner[CORNER_SIZE];
    compute_corner(load_patch(id), gl_VertexIndex % CORNERS, corner);
    [[unroll]] for (int k = 0; k < CORNER_SIZE; ++k) out_corner[k] = corner[k];
#endif
}
