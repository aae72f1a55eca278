// A face of M sides as M quartic triangles around its centre; see `tables/methods/pm.rs`.
// A triangle or quad is one patch; a pentagon is five.
#if defined(KIND_p3)
#define M 3
#elif defined(KIND_p4)
#define M 4
#else
#define M 5
#endif
#define MASKS PM_MASKS
#define MASK_POINTS PM_MASK_POINTS
#if M == 5
#define PART_SIZE 5
#define NET_BASIS(p) BEZIER
#else
#define PART_SIZE 11
#define SURVEY_QUARTERS
#endif

#ifdef PART_CODE
#include "pm_sectors.glsl"

#if M == 5
// The patch is one sector, and its parts are those of a quartic triangle.
void assemble(Patch p, int side, out vec3 part[PART_SIZE]) {
    int i = int(unpack_ring_detail(p.detail).sector);
    Sector own = sector(i), next = sector((i + 1) % M);
    part[NET_SLOT_POSITION] = side == 0 ? own.b400 : side == 1 ? next.b400 : own.b004;
    part[NET_SLOT_AHEAD] = side == 0 ? own.b310 : side == 1 ? next.b301 : own.b103;
    part[NET_SLOT_BEHIND] = side == 0 ? own.b301 : side == 1 ? own.b130 : next.b103;
    part[NET_SLOT_INNER] = side == 0 ? own.b211 : side == 1 ? own.b121 : own.b112;
    part[NET_SLOT_MIDDLE] = side == 0 ? own.b220 : side == 1 ? next.b202 : own.b202;
}
#else
void assemble(Patch p, int side, out vec3 part[PART_SIZE]) {
    Sector s = sector(side);
    part = vec3[](s.b400, s.b310, s.b301, s.b211, s.b130, s.b121, s.b220, s.b202, s.b112, s.b103, s.b004);
}
#endif
#endif

#if defined(EVALUATE_CODE) && M == 5
#include "quartic_net.glsl"
#elif defined(EVALUATE_CODE)
// A sector's points, in the order of `assemble`.
const int B400 = 0, B310 = 1, B301 = 2, B211 = 3, B130 = 4, B121 = 5, B220 = 6, B202 = 7, B112 = 8, B103 = 9, B004 = 10;

SurfacePoint evaluate(Patch p, vec2 uv) {
    vec3 l;
#if M == 3
    int i = triangle_sector(uv, l);
#else
    vec4 inside = vec4(uv.y, 1.0 - uv, uv.x);
    float least = min(min(inside.x, inside.y), min(inside.z, inside.w));
    int i = least == inside.x ? 0 : least == inside.y ? 1 : least == inside.z ? 2 : 3;
    float along = dot(uv - domain_corner(4, i), side_vector(4, i));
    l = vec3(1.0 - along - least, along - least, 2.0 * least);
#endif
    int j = next_side(M, i);
    vec3 points[16] = vec3[](PART(i, B400), PART(i, B310), PART(i, B301), PART(i, B211),
                             PART(j, B400), PART(j, B301), PART(i, B130), PART(i, B121),
                             PART(0, B004), PART(i, B103), PART(j, B103), PART(i, B112),
                             PART(i, B220), PART(j, B202), PART(i, B202), vec3(0.0));
    Net net;
    [[unroll]] for (int k = 0; k < 16; ++k) net.p[k] = vec4(points[k], 0.0);
    SurfacePoint f = surface_point(quartic(net, l));
    mat2 axes = mat2(side_vector(M, i), domain_centre(M) - domain_corner(M, i));
    mat2x3 slopes = mat2x3(f.du, f.dv) * inverse(axes);
    return SurfacePoint(f.p, slopes[0], slopes[1], 1.0);
}
#endif
