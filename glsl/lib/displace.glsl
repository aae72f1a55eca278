// Displacement. On the rim, every input comes from the rim's own records or from the owner of the
// edge or vertex, so that all patches move a shared point by the same bits.
#include "channel.glsl"
#include "factors.glsl"
#include "rim.glsl"

#include "../displacement_point.glsl"

#ifdef CUSTOM_DISPLACEMENT
#include "custom_displacement.glsl"
#else
vec3 displace(DisplacementPoint at) {
    // An image's first row is its top.
    precise vec2 st = vec2(at.uv.x, 1.0 - at.uv.y);
    precise vec3 value = displacement_texel(st, max(at.log_step, 0.0)) - tessellation.displacement_midpoint;
    if (DISPLACEMENT == DISPLACEMENT_KIND_OBJECT_VECTOR) return value;
    vec3 n = at.normal, t = at.tangent.xyz;
    precise vec3 along_normal = (DISPLACEMENT == DISPLACEMENT_KIND_HEIGHT ? value.x : value.z) * n;
    if (DISPLACEMENT == DISPLACEMENT_KIND_HEIGHT) return along_normal;
    precise vec3 offset = value.x * t + value.y * at.tangent.w * (n.yzx * t.zxy - n.zxy * t.yzx) + along_normal;
    return offset;
}
#endif

vec3 displaced(DisplacementPoint at) {
    precise vec3 result = at.position + tessellation.displacement_scale * displace(at);
    return result;
}

// `exact` is the owner's point where a tree owns the edge.
DisplacementPoint rim_displacement_point(uint instance, RimPlace place, vec3 position, SurfacePoint exact) {
    Edge edge = place.edge;
    Owner owner = edge.owner;
    if (at_vertex(place)) owner = vertex_owner(place.t == 0.0 ? edge.vertices.x : edge.vertices.y);
    Patch p = load_patch(owner.id);
    vec2 uv = on_side(side_count(p), int(owner.corner), at_vertex(place) ? 0.0 : place.t);

    float first = vertex_log_step(instance, edge.vertices.x), last = vertex_log_step(instance, edge.vertices.y);
    precise float log_step = place.t == 1.0 ? last : first + place.t * (last - first);
    bool is_exact = edge.flags.in_tree && edge.flags.is_smooth && !at_vertex(place) && !has_no_normal(exact);
    vec3 normal = is_exact ? normal_of(exact) : unit(rim_at(RIM_DIRECTION, place).xyz);
    vec4 tangent = DISPLACED_BY_TANGENT ? rim_at(RIM_TANGENT, place) : vec4(0.0);
    return DisplacementPoint(position, normal, vec4(unit(tangent.xyz), tangent.w), uv_at(p, uv).value.xy, log_step);
}

// The derivatives of the undisplaced unit normal and tangent, along the patch's axes.
struct Turns {
    mat2x3 normal;
    mat2x3 tangent;
};

// The displaced surface's derivatives (Real-Time Rendering, equation 17.69). The map is
// differenced along its own axes, so both sides of a smooth edge find the same slope.
SurfacePoint displaced_derivatives(DisplacementPoint at, SurfacePoint f, Sample st, Turns turns) {
    mat2x3 axes = texture_axes(f, st);
    mat2x3 normal_turns = texture_axes(SurfacePoint(f.p, turns.normal[0], turns.normal[1], 1.0), st);
    mat2x3 tangent_turns = texture_axes(SurfacePoint(f.p, turns.tangent[0], turns.tangent[1], 1.0), st);
    vec2 step = CUSTOM_DISPLACED ? vec2(exp2(at.log_step)) : exp2(max(at.log_step, 0.0)) / displacement_size();
    mat2x3 slopes = mat2x3(0.0);
    [[dont_unroll]] for (int i = 0; i < 4; ++i) {
        vec2 direction = vec2(i < 2, i >= 2) * (i % 2 == 0 ? 1.0 : -1.0), move = 0.5 * direction * step;
        DisplacementPoint near = at;
        near.position += axes * move;
        near.normal += normal_turns * move;
        near.tangent.xyz += tangent_turns * move;
        near.uv += move;
        slopes += outerProduct(tessellation.displacement_scale * displace(near), direction / step);
    }
    return SurfacePoint(f.p, f.du + slopes * st.du.xy, f.dv + slopes * st.dv.xy, 1.0);
}
