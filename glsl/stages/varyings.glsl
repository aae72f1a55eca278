// What the stages of a patch hand on. Vulkan guarantees 16 locations between two stages, and the
// widest kind fills them.
#include "../lib/instance.glsl"
#include "../lib/stitch.glsl"

// The vertex shader's job: the patch, the instance, and the tile's count and index in 16 bits each way.
uvec4 pack_job(uint id, uint instance, Tile tile) { return uvec4(id, instance, tile.count.x | tile.count.y << 16, tile.index.x | tile.index.y << 16); }

Tile job_tile(uvec4 job) { return Tile(uvec2(job.z & 0xffff, job.z >> 16), uvec2(job.w & 0xffff, job.w >> 16)); }

// The control shader's outputs. Per patch: its number, a `DrawnInstance` and its `Grid`; its
// header; and the instance's rows.
const int PATCH_LOCATION = 0;
const int HEADER_LOCATION = 1;
const int ROWS_LOCATION = 2;
// Per side of the tile: a `Side` and a `TileSide`; the stitch's advances, the `TileSpan` along it,
// and the logarithmic step at the patch's corner; and the kind's part, four floats to a location.
const int SIDE_LOCATION = 5;
const int STITCH_LOCATION = 6;
const int PART_LOCATION = 7;

#define PACKED_PART_SIZE ((3 * PART_SIZE + 3) / 4)
#define PART_FLOAT(packed, n) packed[(n) / 4][(n) % 4]
