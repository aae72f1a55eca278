// A face of M sides as M quartic triangles around its centre; see `tables/methods/pm.rs`. A corner
// is v, t+, t−, f, D+, D− and (c, a+, a−). A triangle or quad is one patch; a pentagon is five.
#if defined(KIND_p3)
#define M 3
#define SIDES 3
#elif defined(KIND_p4)
#define M 4
#define SIDES 4
#else
#define M 5
#define SIDES 3
#define CORNERS 5
#endif
#define MASKS 6
#define MASK_POINTS 4
#if M == 5
#define PART_SIZE 5
#else
#define PART_SIZE 11
#define SURVEY_QUARTERS
#endif

#ifdef PART_CODE
#include "pm_sectors.glsl"

#if M == 5
// The patch is one sector, and its parts are those of a quartic triangle.
void assemble(Patch p, int side, out vec3 part[PART_SIZE]) {
    int i = int(p.cell >> 15 & 7);
    Sector own = sector(i), next = sector((i + 1) % M);
    part[0] = side == 0 ? own.b400 : side == 1 ? next.b400 : own.b004;
    part[1] = side == 0 ? own.b310 : side == 1 ? next.b301 : own.b103;
    part[2] = side == 0 ? own.b301 : side == 1 ? own.b130 : next.b103;
    part[3] = side == 0 ? own.b211 : side == 1 ? own.b121 : own.b112;
    part[4] = side == 0 ? own.b220 : side == 1 ? next.b202 : own.b202;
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
#include "../lib/ptex.glsl"

Frame evaluate(Patch p, vec2 uv) {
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
    vec3 points[16] = vec3[](PART(i, 0), PART(i, 1), PART(i, 2), PART(i, 3),
                             PART(j, 0), PART(j, 2), PART(i, 4), PART(i, 5),
                             PART(0, 10), PART(i, 9), PART(j, 9), PART(i, 8),
                             PART(i, 6), PART(j, 7), PART(i, 7), vec3(0.0));
    Net net;
    [[unroll]] for (int k = 0; k < 16; ++k) net.p[k] = vec4(points[k], 0.0);
    Frame f = frame_of(quartic(net, l));
    mat2 axes = mat2(side_vector(M, i), domain_centre(M) - domain_corner(M, i));
    mat2x3 slopes = mat2x3(f.du, f.dv) * inverse(axes);
    return Frame(f.p, slopes[0], slopes[1], 1.0);
}
#endif
