// Triangles curved by their normals: PN triangles (Vlachos et al.) and Phong tessellation
// (Boubekeur and Alexa). See `tables/curved/mod.rs`; equations are those of Real-Time Rendering.
//
// A corner is its point, its normal, and the lifts of the next and the previous corner.
#define CORNER_SIZE 4
#define POINT 0
#define NORMAL 1
#define LIFT_AHEAD 2
#define LIFT_BEHIND 3
#ifdef KIND_pn
// The corner, its two edge points, the middle point, and the normals of the corner and the side.
#define PART_SIZE 6
#define CORNER_NORMAL 4
#define SIDE_NORMAL 5
#else
// The corner, the side's quadratic control point, and the corner's normal.
#define PART_SIZE 3
#define SIDE_POINT 1
#define CORNER_NORMAL 2
#endif

#ifdef CORNER_CODE
// Normals less than about 20° apart fade from a crease into one tangent plane.
const float LEAST_CREASE = 0.03;

// What moves the end of `edge` into the tangent planes of both its faces (17.49 if they are one).
// It is symmetric in them, so both faces build the same curve.
vec3 lift(vec3 edge, uvec2 normals) {
    vec3 a = point(normals.x), b = point(normals.y);
    // A face of no area has no normal, and takes its neighbour's.
    a = a == vec3(0.0) ? b : a;
    b = b == vec3(0.0) ? a : b;
    vec3 mean = 0.5 * (a + b), split = 0.5 * (a - b);
    return -mean * (dot(edge, mean) / max(dot(mean, mean), LEAST_CREASE))
           - split * (dot(edge, split) / max(dot(split, split), LEAST_CREASE));
}

void compute_corner(Patch p, int index, out vec3 corner[CORNER_SIZE]) {
    uvec4 own = point_indices(p.source + 2 * index), normals = point_indices(p.source + 2 * index + 1);
    corner[POINT] = point(own.x);
    corner[NORMAL] = point(own.w);
    corner[LIFT_AHEAD] = lift(point(own.y) - corner[POINT], normals.xy);
    corner[LIFT_BEHIND] = lift(point(own.z) - corner[POINT], normals.zw);
}
#endif

#ifdef PART_CODE
void assemble(Patch p, int i, out vec3 part[PART_SIZE]) {
    int next = next_side(3, i);
    vec3 start = CORNER(i, POINT), ahead = CORNER(next, POINT) - start;
    part[POINT] = start;
#ifdef KIND_pn
    // 17.44 and 17.45.
    vec3 behind = CORNER(next_side(3, next), POINT) - start, lifts = vec3(0.0);
    [[unroll]] for (int k = 0; k < 3; ++k) lifts += CORNER(k, LIFT_AHEAD) + CORNER(k, LIFT_BEHIND);
    part[NET_SLOT_AHEAD] = start + (ahead + CORNER(i, LIFT_AHEAD)) / 3.0;
    part[NET_SLOT_BEHIND] = start + (behind + CORNER(i, LIFT_BEHIND)) / 3.0;
    part[NET_SLOT_INNER] = start + ((ahead + behind) / 3.0 + lifts / 12.0);
    // 17.47.
    part[CORNER_NORMAL] = CORNER(i, NORMAL);
    part[SIDE_NORMAL] = unit(reflect(CORNER(i, NORMAL) + CORNER(next, NORMAL), unit(ahead)));
#else
    // 17.51, in Bézier form.
    part[SIDE_POINT] = start + 0.5 * (ahead + uintBitsToFloat(p.detail) * (CORNER(i, LIFT_AHEAD) + CORNER(next, LIFT_BEHIND)));
    part[CORNER_NORMAL] = CORNER(i, NORMAL);
#endif
}
#endif

#ifdef EVALUATE_CODE
// Tilts the derivatives so that their cross product is `normal`. These surfaces only look smooth
// because they are shaded and displaced by interpolated normals, not by their own.
SurfacePoint facing(SurfacePoint f, vec3 normal) {
    vec3 n = unit(normal), across = unit(cross(n, f.du)), along = cross(across, n);
    if (across == vec3(0.0)) return f;
    float least = 1e-3 * max(largest(f.du), largest(f.dv));
    vec3 dv = along * dot(along, f.dv) + across * max(abs(dot(across, f.dv)), least);
    return SurfacePoint(f.p, along * max(dot(along, f.du), least), dv, 1.0);
}

#ifdef KIND_pn
#include "cubic_triangle.glsl"

SurfacePoint evaluate(Patch p, vec2 uv) {
    vec3 l = barycentric(uv);
    // 17.46.
    vec3 normal = mat3(PART(0, CORNER_NORMAL), PART(1, CORNER_NORMAL), PART(2, CORNER_NORMAL)) * (l * l)
                + mat3(PART(0, SIDE_NORMAL), PART(1, SIDE_NORMAL), PART(2, SIDE_NORMAL)) * (2.0 * l * l.yzx);
    return facing(cubic_triangle(l), normal);
}
#else
SurfacePoint evaluate(Patch p, vec2 uv) {
    vec3 l = barycentric(uv);
    vec3 a = mat3(PART(0, POINT), PART(0, SIDE_POINT), PART(2, SIDE_POINT)) * l;
    vec3 b = mat3(PART(0, SIDE_POINT), PART(1, POINT), PART(1, SIDE_POINT)) * l;
    vec3 c = mat3(PART(2, SIDE_POINT), PART(1, SIDE_POINT), PART(2, POINT)) * l;
    SurfacePoint f = SurfacePoint(mat3(a, b, c) * l, 2.0 * (b - a), 2.0 * (c - a), 1.0);
    return facing(f, mat3(PART(0, CORNER_NORMAL), PART(1, CORNER_NORMAL), PART(2, CORNER_NORMAL)) * l);
}
#endif
#endif
