#version 450
// One point of a patch: where it lies, its derivatives, and its displacement.
#include "draw.glsl"
#include "../lib/basis.glsl"
#include "../lib/displace.glsl"
#include "varyings.glsl"
#include "../kinds/select.glsl"

// With Vulkan's default domain origin, `cw` is counter-clockwise in (u, v).
#if DOMAIN_SIDES == 4
layout(quads, equal_spacing, cw) in;
#else
layout(triangles, equal_spacing, cw) in;
#endif

layout(location = PATCH_LOCATION) patch in uvec4 in_patch;
layout(location = HEADER_LOCATION) patch in uvec4 in_header;
layout(location = ROWS_LOCATION) patch in vec4 in_rows[3];
layout(location = SIDE_LOCATION) in uvec4 in_side[];
layout(location = STITCH_LOCATION) in uvec4 in_stitch[];
#if PART_SIZE > 0
layout(location = PART_LOCATION) in vec4 in_part[][PACKED_PART_SIZE];
#define PART(i, k) vec3(PART_FLOAT(in_part[i], 3 * (k)), PART_FLOAT(in_part[i], 3 * (k) + 1), PART_FLOAT(in_part[i], 3 * (k) + 2))
#endif

#define EVALUATE_CODE
#include "../kinds/select.glsl"
#include "../lib/site.glsl"
#include "outputs.glsl"

// Selections among constant indices cost less than a variable one.
#define OF_SIDE(list, s) (s == 0 ? list[0] : s == 1 ? list[1] : s == 2 ? list[2] : list[DOMAIN_SIDES - 1])

vec2 inner_uv(vec2 at) {
    Knots u = unpack_knots(in_patch.z);
    TileSpan columns = unpack_tile_span(in_stitch[0].z);
#if DOMAIN_SIDES == 3
    if (view_spacing() == SPACING_KIND_EQUAL) return at;
    // An inner point of a triangle lies on a ring, between two points of the outer side.
    vec3 l;
    int side = triangle_sector(at, l);
    float inset = span_parameter(u, columns, 0.5 * l.z), along = span_parameter(u, columns, l.y + 0.5 * l.z);
    l = vec3(1.0 - along - inset / 3.0, along - inset / 3.0, 2.0 * inset / 3.0);
    return side == 0 ? l.yz : side == 1 ? l.xy : l.zx;
#else
    vec2 square = vec2(span_parameter(u, columns, at.x), span_parameter(unpack_knots(in_patch.w), unpack_tile_span(in_stitch[1].z), at.y));
    return SIDES == 3 ? from_square(square) : square;
#endif
}

Site locate(bool mirrored) {
    vec3 at = mirrored ? gl_TessCoord.yxz : gl_TessCoord;
    int index;
    float along;
    bool on_border = border_side(DOMAIN_SIDES, at, index, along);
    uvec4 words = OF_SIDE(in_side, index);
    TileSide side = unpack_tile_side(words.w);
    // The tessellator's coordinate is only near k / n.
    uint slot = uint(round(along * float(side.slots)));
    if (!on_border || !(side.follows_rim || (slot == 0 && side.starts_on_rim))) return inner_site(inner_uv(at.xy));

    uint k = side.first_point + advances_before(OF_SIDE(in_stitch, index).xy, slot);
    SidePoint point = side_point(Side(words.x, unpack_knots(words.y), unpack_knots(words.z)), side_halves(words.x), k);
    Edge edge = load_edge(edge_of(point.word));
    // Rounding would open a collapsed edge into a slit.
    RimPlace place = RimPlace(edge, edge.flags.is_collapsed ? 0.0 : point.t);
    return Site(on_side(SIDES, int(side.patch_side), point.along), true, int(side.patch_side), place);
}

// From two points a little nearer the centre.
Turns turns_at(Patch p, vec2 uv, DisplacementPoint at) {
    vec2 inward = (domain_centre(SIDES) - uv) / 64.0;
    inward += inward == vec2(0.0) ? 1.0 / 256.0 : 0.0;
    // The two steps turn 14° either way from the centre, which keeps them inside even at a
    // triangle's 45° corners.
    vec2 aside = 0.25 * vec2(-inward.y, inward.x);
    mat2 steps = mat2(inward + aside, inward - aside) * max(1.0, 1.0 / (256.0 * length(inward)));
    Turns turns = Turns(mat2x3(0.0), mat2x3(0.0));
    [[dont_unroll]] for (int i = 0; i < 2; ++i) {
        vec2 which = vec2(1 - i, i);
        vec2 near = uv + steps * which;
        SurfacePoint f = evaluate(p, near);
        turns.normal += outerProduct(normal_of(f) - at.normal, which);
        if (DISPLACED_BY_TANGENT) {
            turns.tangent += outerProduct(texture_tangent(f, uv_at(p, near)).xyz - at.tangent.xyz, which);
        }
    }
    return Turns(turns.normal * inverse(steps), turns.tangent * inverse(steps));
}

void main() {
    Patch p = patch_from(in_patch.x, in_header);
    DrawnInstance drawn = unpack_drawn_instance(in_patch.y);
    uint instance = drawn.instance;
    Site site = locate(drawn.mirrored);
#ifdef IS_COLLAPSED
    // All of a collapsed side is its vertex, even when displaced.
    if (site.on_rim && IS_COLLAPSED(p, site.side)) site.rim.t = 0.0;
#endif
    Evaluated evaluated = evaluate_site(p, site);
    SurfacePoint f = evaluated.own;
    bool from_tree = site.rim.edge.flags.in_tree && !at_vertex(site.rim);
    if (site.on_rim && !from_tree) f.p = rim_at(RIM_POSITION, site.rim).xyz;

    Ptex ptex = ptex_at(p, site.uv);
    Sample st = sample_channel(UV_CHANNEL, UV_BASIS, ptex);
    if (DISPLACED) {
        vec4 log_steps = uintBitsToFloat(uvec4(in_stitch[0].w, in_stitch[1].w, in_stitch[2].w, in_stitch[SIDES - 1].w));
        float log_step = blend_corners(SIDES, log_steps, site.uv);
        DisplacementPoint own = DisplacementPoint(f.p, normal_of(f), texture_tangent(f, st), st.value.xy, log_step);
        DisplacementPoint moved = own;
        if (site.on_rim) moved = rim_displacement_point(instance, site.rim, f.p, evaluated.first);
        own.log_step = moved.log_step;
        if (!draw_flags().base_normals) f = displaced_derivatives(own, f, st, turns_at(p, site.uv, own));
        f.p = displaced(moved);
    }
    Placement placement = Placement(mat3x4(in_rows[0], in_rows[1], in_rows[2]), drawn.mirrored);
    emit(p, instance, placement, site.uv, f, ptex, st);
}
