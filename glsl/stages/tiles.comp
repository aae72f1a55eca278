#version 450
// Lists the tiles of patches that need more segments than the tessellator has. It runs only if
// some need was large.
#include "compute.glsl"
#include "../lib/domain.glsl"
#include "../lib/factors.glsl"

// Along u and v.
uvec2 tile_counts(uint instance, Patch p) {
    Grid grid = load_grid(instance, p.id, false);
    uvec2 most = uvec2(grid.u.count, grid.v.count);
    uvec4 words = side_words(p.id);
    for (int side = 0; side < side_count(p); ++side) {
        float slack;
        uint segments = side_segments(load_side(instance, pick(words, side), false, slack));
        most = max(most, square_side(side_count(p), side) % 2 == 0 ? uvec2(segments, 0) : uvec2(0, segments));
    }
    uint each = is_graded() ? GRADED_TILE_SEGMENTS : HARDWARE_SEGMENTS;
    return mix(uvec2(1), min((most + each - 1) / each, MOST_TILES_ACROSS), greaterThan(most, uvec2(most_whole())));
}

void main() {
    if (job_index() >= job.count) return;
    uint instance = gl_WorkGroupID.z;
    uvec2 counts = tile_counts(instance, load_patch(job_index()));
    uint count = counts.x * counts.y;
    if (count == 1) return;
    uint first = take(TILES_WANTED_WORD, count);
    if (first + count > states.tile_capacity) return;
    for (uint tile = 0; tile < count; ++tile) {
        uint at = states.tile_words + TILE_WORDS * (first + tile);
        store_work(at, pack_tile_patch(TilePatch(job_index(), counts.x)));
        store_work(at + 1, pack_tile_place(TilePlace(instance, counts.y, tile % counts.x, tile / counts.x)));
    }
    [[unroll]] for (uint draw = 0; draw < TILE_DRAWS; ++draw) raise_work(DRAW_WORDS * draw + DRAW_INSTANCES_WORD, first + count);
}
