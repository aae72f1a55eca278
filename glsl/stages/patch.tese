#version 450
// One point of a patch: where it lies, its frame, and its displacement.
#include "draw.glsl"
#include "../lib/basis.glsl"
#include "../lib/displace.glsl"
#include "../lib/tile.glsl"
#include "../kinds/select.glsl"

// With Vulkan's default domain origin, `cw` is counter-clockwise in (u, v).
#if SIDES == 4
layout(quads, equal_spacing, cw) in;
#else
layout(triangles, equal_spacing, cw) in;
#endif

layout(location = 0) patch in uvec4 in_patch;
layout(location = 1) patch in uvec4 in_header;
layout(location = 2) patch in vec4 in_rows[6];
layout(location = 8) in uvec4 in_side[];
layout(location = 9) in vec3 in_place[];
#if PART_SIZE > 0
layout(location = 10) in vec3 in_part[][PART_SIZE];
#define PART(i, k) in_part[i][k]
#endif

#define EVALUATE_CODE
#include "../kinds/select.glsl"
#include "../lib/settle.glsl"
#include "outputs.glsl"

// Selections among constant indices cost less than a variable one.
#define OF_SIDE(list, s) (s == 0 ? list[0] : s == 1 ? list[1] : s == 2 ? list[2] : list[SIDES - 1])

Site locate() {
    vec3 at = (in_patch.y & 1) != 0 ? gl_TessCoord.yxz : gl_TessCoord;
    int side;
    float along;
    if (border_side(SIDES, at, side, along)) {
        TileSide s = unpack_side(OF_SIDE(in_side, side));
        // The tessellator's coordinate is only near k / n.
        uint k = uint(round(along * float(s.segments)));
        if (!TILES || s.follows_rim || (k == 0 && s.starts_on_rim)) return rim_site(SIDES, s, s.first_point + k);
        int next = next_side(SIDES, side);
        return inner_site(between_tiles(OF_SIDE(in_place, side).xy, OF_SIDE(in_place, next).xy, k, s.segments));
    }
    vec2 uv = at.xy;
    if (TILES) {
        uv = blend_corners(SIDES, in_place[0].xy, in_place[1].xy, in_place[2].xy, in_place[SIDES - 1].xy, uv);
    } else if (tessellation.spacing != EQUAL) {
        uv = SIDES == 3 ? respace_triangle(in_patch.z, uv) : vec2(respace(in_patch.z, uv.x), respace(in_patch.w, uv.y));
    }
    return inner_site(uv);
}

// From two points a little nearer the centre.
Turns frame_turns(Patch p, vec2 uv, DisplacementPoint at) {
    vec2 inward = (domain_centre(SIDES) - uv) / 64.0;
    inward += inward == vec2(0.0) ? 1.0 / 256.0 : 0.0;
    // Within 15° of the way to the centre lies the domain's inside, from any corner.
    vec2 aside = 0.25 * vec2(-inward.y, inward.x);
    mat2 steps = mat2(inward + aside, inward - aside) * max(1.0, 1.0 / (256.0 * length(inward)));
    Turns turns = Turns(mat2x3(0.0), mat2x3(0.0));
    [[dont_unroll]] for (int i = 0; i < 2; ++i) {
        vec2 which = vec2(1 - i, i);
        vec2 near = uv + steps * which;
        Frame f = evaluate(p, near);
        turns.normal += outerProduct(normal_of(f) - at.normal, which);
        if (DISPLACEMENT >= TANGENT_VECTOR) {
            turns.tangent += outerProduct(texture_tangent(f, uv_at(p, near)).xyz - at.tangent.xyz, which);
        }
    }
    return Turns(turns.normal * inverse(steps), turns.tangent * inverse(steps));
}

void main() {
    Patch p = Patch(in_patch.x, in_header.x, in_header.y, in_header.zw);
    uint instance = in_patch.y >> 1;
    Site site = locate();
#ifdef IS_COLLAPSED
    // All of a collapsed side is its vertex, even when displaced.
    if (site.on_rim && IS_COLLAPSED(p, site.side)) site.rim.t = 0.0;
#endif
    Settled settled = settle(p, site);
    Frame f = settled.own;
    bool from_tree = site.rim.edge.in_tree && !at_vertex(site.rim);
    if (site.on_rim && !from_tree) f.p = rim_at(RIM_POSITION, site.rim).xyz;

    Ptex ptex = ptex_at(p, site.uv);
    Sample st = sample_channel(0, UV_BASIS, ptex);
    if (DISPLACEMENT != NO_DISPLACEMENT) {
        float log_step = blend_corners(SIDES, in_place[0].zz, in_place[1].zz, in_place[2].zz, in_place[SIDES - 1].zz, site.uv).x;
        DisplacementPoint own = DisplacementPoint(f.p, normal_of(f), texture_tangent(f, st), st.value.xy, log_step);
        DisplacementPoint moved = own;
        if (site.on_rim) moved = rim_displacement_point(instance, site.rim, f.p, settled.first);
        own.log_step = moved.log_step;
        if (!draw_has(BASE_NORMALS)) f = displaced_frame(own, f, st, frame_turns(p, site.uv, own));
        f.p = displaced(moved);
    }
    Placement placement = Placement(mat3x4(in_rows[0], in_rows[1], in_rows[2]), mat3x4(in_rows[3], in_rows[4], in_rows[5]));
    emit(p, instance, placement, site.uv, f, ptex, st);
}
