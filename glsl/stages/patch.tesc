#version 450
// Assembles a patch from its corners, culls it and sets its factors. Each invocation takes a side.
#include "draw.glsl"
#include "../lib/basis.glsl"
#include "../lib/cull.glsl"
#include "varyings.glsl"
#include "../kinds/select.glsl"

layout(vertices = DOMAIN_SIDES) out;

layout(location = 0) in uvec4 in_job[];
layout(location = PATCH_LOCATION) patch out uvec4 out_patch;
layout(location = HEADER_LOCATION) patch out uvec4 out_header;
layout(location = ROWS_LOCATION) patch out vec4 out_rows[3];
layout(location = SIDE_LOCATION) out uvec4 out_side[];
layout(location = STITCH_LOCATION) out uvec4 out_stitch[];

#if PART_SIZE > 0
layout(location = 1) in vec3 in_corner[][CORNER_SIZE];
layout(location = PART_LOCATION) out vec4 out_part[][PACKED_PART_SIZE];
#define CORNER(i, k) in_corner[i][k]
#define PART_CODE
#include "../kinds/select.glsl"
#endif

bool is_hidden(uint id, uint instance) {
    vec4 sphere = bounding_sphere(id);
    if (DISPLACED) sphere.w += tessellation.displacement_reach;
    if (draw_flags().cull_frustum && outside_frustum(instance, draw.view_projection, sphere)) return true;
    // Displacement can turn any part of a patch towards the eye.
    return !DISPLACED && draw_flags().cull_back && faces_away(to_cage(instance, draw.eye), sphere, normal_cone(id));
}

float corner_log_step(uint instance, uint word) {
    uint first = side_halves(word).x;
    Edge edge = load_edge(edge_of(first));
    return vertex_log_step(instance, is_reversed(first) ? edge.vertices.y : edge.vertices.x);
}

bool is_on_rim(Tile tile, int side) {
    return side == 0 ? tile.index.y == 0 : side == 1 ? tile.index.x + 1 >= tile.count.x
         : side == 2 ? tile.index.y + 1 >= tile.count.y : tile.index.x == 0;
}

// The tessellator's own triangle has one count inside, and is never a tile.
bool runs_along_u(int side) { return DOMAIN_SIDES == 3 || side % 2 == 0; }

// Describes a side of a tile. One inside the patch may still start on the rim, where the side before it ends.
TileSide tile_side(Patch p, uint instance, Tile tile, int side, Grid grid, TileSpan u, TileSpan v, bool cut, bool drawn,
                   out Side rim, out uvec2 advances) {
    int before = (side + DOMAIN_SIDES - 1) % DOMAIN_SIDES;
    bool follows_rim = DOMAIN_SIDES == 3 || is_on_rim(tile, side);
    int own = follows_rim ? side : before, patch_side = min(own, SIDES - 1);
    bool along_u = runs_along_u(own), collapsed = SIDES < DOMAIN_SIDES && own == 2;

    Seam seam;
    seam.inner = along_u ? grid.u : grid.v;
    seam.span = along_u ? u : v;
    seam.backwards = own >= 2;
    seam.side = rim = load_side(instance, pick(side_words(p.id), patch_side), cut, seam.slack);
    seam.halves = side_halves(rim.word);
    uint count = max(along_u ? tile.count.x : tile.count.y, 1), index = along_u ? tile.index.x : tile.index.y;
    index = seam.backwards ? count - 1 - index : index;
    uvec2 joints = collapsed ? uvec2(0) : rim_joints(seam, count, index);
    seam.first = joints.x;
    seam.count = joints.y - joints.x;

    Stitch stitched = stitch(seam, drawn && follows_rim && DOMAIN_SIDES == 4);
    advances = stitched.advances;
    uint slots = follows_rim ? stitched.slots : runs_along_u(side) ? u.drawn : v.drawn;
    return TileSide(follows_rim ? joints.x : joints.y, patch_side, follows_rim || is_on_rim(tile, before), follows_rim, slots);
}

void main() {
    uint id = in_job[0].x, instance = in_job[0].y;
    Tile tile = job_tile(in_job[0]);
    uvec4 header = patch_header(id);
    Patch p = patch_from(id, header);
    int side = gl_InvocationID;
    bool cut = tiles_overflowed();
    Grid grid = load_grid(instance, id, cut);
    TileSpan u = tile_span(grid.u, max(tile.count.x, 1), tile.index.x), v = tile_span(grid.v, max(tile.count.y, 1), tile.index.y);
    // A patch that is too fine is drawn by its tiles instead.
    uint most = draw_flags().tiles || cut ? HARDWARE_SEGMENTS : most_whole();
    bool drawn = tile.count.x > 0 && max(u.drawn, v.drawn) <= most && !is_hidden(id, instance);

    Side rim;
    uvec2 advances;
    TileSide own = tile_side(p, instance, tile, side, grid, u, v, cut, drawn, rim, advances);

    // Swapping u and v under a mirroring transform keeps triangles counter-clockwise from outside.
    mat3x4 to_world = instance_rows(instance, TO_WORLD);
    bool mirrored = is_mirrored(to_world);
    // One side at 0 discards the patch.
    float level = drawn && (draw_flags().tiles || side_segments(rim) <= most) ? float(own.slots) : 0.0;
    gl_TessLevelOuter[next_side(DOMAIN_SIDES, mirrored ? DOMAIN_SIDES - 1 - side : side)] = level;
    if (side == 0) {
        gl_TessLevelInner[0] = float(mirrored ? v.drawn : u.drawn);
        gl_TessLevelInner[1] = float(mirrored ? u.drawn : v.drawn);
        out_patch = uvec4(id, pack_drawn_instance(DrawnInstance(instance, mirrored)), pack_knots(grid.u), pack_knots(grid.v));
        out_header = header;
        [[unroll]] for (int row = 0; row < 3; ++row) out_rows[row] = to_world[row];
    }
    int corner = min(side, SIDES - 1);
    float log_step = DISPLACED ? corner_log_step(instance, pick(side_words(id), corner)) : 0.0;
    out_side[gl_InvocationID] = uvec4(rim.word, pack_knots(rim.first), pack_knots(rim.second), pack_tile_side(own));
    out_stitch[gl_InvocationID] = uvec4(advances, pack_tile_span(side % 2 == 0 ? u : v), floatBitsToUint(log_step));
#if PART_SIZE > 0
    vec3 part[PART_SIZE];
    assemble(p, corner, part);
    [[unroll]] for (int k = 0; k < PACKED_PART_SIZE; ++k) {
        vec4 floats;
        [[unroll]] for (int i = 0; i < 4; ++i) floats[i] = part[min((4 * k + i) / 3, PART_SIZE - 1)][(4 * k + i) % 3];
        out_part[gl_InvocationID][k] = floats;
    }
#endif
}
