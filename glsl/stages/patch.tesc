#version 450
// Assembles a patch from its corners, culls it and sets its factors. Each invocation takes a side.
#include "draw.glsl"
#include "../lib/cull.glsl"
#include "../lib/tile.glsl"
#include "../kinds/select.glsl"

layout(vertices = SIDES) out;

layout(location = 0) in uvec4 in_job[];
// The patch; twice the instance, plus 1 if it is mirrored; and the inner spacings.
layout(location = 0) patch out uvec4 out_patch;
// What every point would otherwise fetch for itself: the patch's header and the instance's rows.
layout(location = 1) patch out uvec4 out_header;
layout(location = 2) patch out vec4 out_rows[6];
layout(location = 8) out uvec4 out_side[];
// The side's first corner in the patch, and the logarithmic step at the patch's corner.
layout(location = 9) out vec3 out_place[];

#if PART_SIZE > 0
layout(location = 1) in vec3 in_corner[][CORNER_SIZE];
layout(location = 10) out vec3 out_part[][PART_SIZE];
#define CORNER(i, k) in_corner[i][k]
#define PART_CODE
#include "../kinds/select.glsl"
#endif

bool is_hidden(uint id, uint instance) {
    vec4 sphere = bounding_sphere(id);
    if (DISPLACEMENT != NO_DISPLACEMENT) sphere.w += tessellation.displacement_reach;
    if (draw_has(CULL_FRUSTUM) && outside_frustum(instance, draw.view_projection, sphere)) return true;
    // Displacement can turn any part of a patch towards the eye.
    return DISPLACEMENT == NO_DISPLACEMENT && draw_has(CULL_BACK)
        && faces_away(to_cage(instance, draw.eye), sphere, normal_cone(id));
}

float corner_log_step(uint instance, uint word) {
    uint piece = side_pieces(word).x;
    Edge edge = load_edge(edge_of(piece));
    uint vertex = side_has(piece, REVERSED) ? edge.vertices.y : edge.vertices.x;
    return uintBitsToFloat(work(footprint_word(instance, vertex_owner(vertex).id)));
}

void main() {
    uvec4 job = in_job[0];
    uint id = job.x, instance = job.y, across = job.z;
    Patch p = load_patch(id);
    int side = gl_InvocationID;
    uint most = tiles_overflowed() ? ALWAYS_FITS : MAX_NEED;
    uvec2 inner = inner_spacings(instance, id, most);
    uint word = pick(side_words(id), side);

    vec2 uv = domain_corner(SIDES, side);
    TileSide own = TileSide(word, side_spacings(instance, word, most), side, 0, true, true, 0);
    own.segments = side_segments(own.spacings);
    uvec2 cells = uvec2(segment_count(inner.x), segment_count(inner.y));
    if (TILES && across > 1) {
        own = tile_side(SIDES, instance, id, int(job.w), int(across), side, inner, uv);
        cells = (cells + across - 1) / across;
    }
    // One side at 0 discards the patch. One that is too fine is drawn by its tiles instead.
    bool too_fine = max(own.segments, max(cells.x, cells.y)) > HARDWARE_SEGMENTS;
    bool drawn = across > 0 && !too_fine && !is_hidden(id, instance);

    // Swapping u and v under a mirroring transform keeps triangles counter-clockwise from outside.
    Placement placement = placement_of(instance);
    bool mirrored = is_mirrored(placement);
    gl_TessLevelOuter[next_side(SIDES, mirrored ? SIDES - 1 - side : side)] = drawn ? float(max(own.segments, 1)) : 0.0;
    if (side == 0) {
        gl_TessLevelInner[0] = float(mirrored ? cells.y : cells.x);
        gl_TessLevelInner[1] = float(mirrored ? cells.x : cells.y);
        out_patch = uvec4(id, 2 * instance + uint(mirrored), inner);
        out_header = uvec4(p.ptex, p.cell, p.data);
        [[unroll]] for (int row = 0; row < 3; ++row) {
            out_rows[row] = placement.points[row];
            out_rows[3 + row] = placement.normals[row];
        }
    }
    out_side[gl_InvocationID] = pack_side(own);
    out_place[gl_InvocationID] = vec3(uv, DISPLACEMENT != NO_DISPLACEMENT ? corner_log_step(instance, word) : 0.0);
#if PART_SIZE > 0
    vec3 part[PART_SIZE];
    assemble(p, side, part);
    [[unroll]] for (int k = 0; k < PART_SIZE; ++k) out_part[gl_InvocationID][k] = part[k];
#endif
}
