// Triangles curved by their normals: PN triangles (Vlachos et al.) and Phong tessellation
// (Boubekeur and Alexa). See `tables/curved/mod.rs`; equations are those of Real-Time Rendering.
//
// A corner is its point, its normal, and the lifts of the next and the previous corner.
#define SIDES 3
#define CORNER_SIZE 4
#ifdef KIND_pn
// The corner, its two edge points, the middle point, and the normals of the corner and the side.
#define PART_SIZE 6
#else
// The corner, the side's quadratic control point, and the corner's normal.
#define PART_SIZE 3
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
    uvec4 own = point_indices(p.data.x + 2 * index), normals = point_indices(p.data.x + 2 * index + 1);
    corner[0] = point(own.x);
    corner[1] = point(own.w);
    corner[2] = lift(point(own.y) - corner[0], normals.xy);
    corner[3] = lift(point(own.z) - corner[0], normals.zw);
}
#endif

#ifdef PART_CODE
void assemble(Patch p, int i, out vec3 part[PART_SIZE]) {
    int next = next_side(3, i);
    vec3 start = CORNER(i, 0), ahead = CORNER(next, 0) - start;
    part[0] = start;
#ifdef KIND_pn
    // 17.44 and 17.45.
    vec3 behind = CORNER(next_side(3, next), 0) - start, lifts = vec3(0.0);
    [[unroll]] for (int k = 0; k < 3; ++k) lifts += CORNER(k, 2) + CORNER(k, 3);
    part[1] = start + (ahead + CORNER(i, 2)) / 3.0;
    part[2] = start + (behind + CORNER(i, 3)) / 3.0;
    part[3] = start + ((ahead + behind) / 3.0 + lifts / 12.0);
    // 17.47.
    part[4] = CORNER(i, 1);
    part[5] = unit(reflect(CORNER(i, 1) + CORNER(next, 1), unit(ahead)));
#else
    // 17.51, in Bézier form.
    part[1] = start + 0.5 * (ahead + uintBitsToFloat(p.data.y) * (CORNER(i, 2) + CORNER(next, 3)));
    part[2] = CORNER(i, 1);
#endif
}
#endif

#ifdef EVALUATE_CODE
// Tilts the derivatives so that their cross product is `normal`. These surfaces only look smooth
// because they are shaded and displaced by interpolated normals, not by their own.
Frame facing(Frame f, vec3 normal) {
    vec3 n = unit(normal), across = unit(cross(n, f.du)), along = cross(across, n);
    if (across == vec3(0.0)) return f;
    float least = 1e-3 * max(largest(f.du), largest(f.dv));
    vec3 dv = along * dot(along, f.dv) + across * max(abs(dot(across, f.dv)), least);
    return Frame(f.p, along * max(dot(along, f.du), least), dv, 1.0);
}

#ifdef KIND_pn
#include "cubic_triangle.glsl"

Frame evaluate(Patch p, vec2 uv) {
    vec3 l = barycentric(uv);
    // 17.46.
    vec3 normal = mat3(PART(0, 4), PART(1, 4), PART(2, 4)) * (l * l)
                + mat3(PART(0, 5), PART(1, 5), PART(2, 5)) * (2.0 * l * l.yzx);
    return facing(cubic_triangle(l), normal);
}
#else
Frame evaluate(Patch p, vec2 uv) {
    vec3 l = barycentric(uv);
    vec3 a = mat3(PART(0, 0), PART(0, 1), PART(2, 1)) * l, b = mat3(PART(0, 1), PART(1, 0), PART(1, 1)) * l;
    vec3 c = mat3(PART(2, 1), PART(1, 1), PART(2, 0)) * l;
    Frame f = Frame(mat3(a, b, c) * l, 2.0 * (b - a), 2.0 * (c - a), 1.0);
    return facing(f, mat3(PART(0, 2), PART(1, 2), PART(2, 2)) * l);
}
#endif
#endif
