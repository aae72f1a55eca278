// A triangle at a pole, as a bicubic with one side collapsed; see `tables/methods/pm.rs`.
// The parts are the net's first three rows, and the pole.
#define MASKS PM_MASKS
#define MASK_POINTS PM_MASK_POINTS
#define PART_SIZE 5
#define POLE 4
#define SURVEY_QUARTERS

#ifdef PART_CODE
void assemble(Patch p, int row, out vec3 part[PART_SIZE]) {
    int z = int(unpack_ring_detail(p.detail).pole), a = next_side(3, z), b = next_side(3, a);
    vec3 pole = CORNER(z, PM_POSITION), left = CORNER(z, PM_AHEAD) - pole, right = CORNER(z, PM_BEHIND) - pole;
    float divisor = 2.0 + CONSTANT(z, PM_COSINE);
    part[0] = row == 0 ? CORNER(a, PM_POSITION) : row == 1 ? CORNER(a, PM_BEHIND) : pole + left;
    part[1] = row == 0 ? CORNER(a, PM_AHEAD) : row == 1 ? CORNER(a, PM_INNER) : pole + mix(left, (2.0 * left + right) / divisor, 1.5 * CONSTANT(z, PM_SCALAR_AHEAD));
    part[2] = row == 0 ? CORNER(b, PM_BEHIND) : row == 1 ? CORNER(b, PM_INNER) : pole + mix(right, (2.0 * right + left) / divisor, 1.5 * CONSTANT(z, PM_SCALAR_BEHIND));
    part[3] = row == 0 ? CORNER(b, PM_POSITION) : row == 1 ? CORNER(b, PM_AHEAD) : pole + right;
    part[POLE] = pole;
}
#endif

#ifdef EVALUATE_CODE
SurfacePoint evaluate(Patch p, vec2 uv) {
    int z = int(unpack_ring_detail(p.detail).pole);
    vec3 l = barycentric(uv), pole = PART(0, POLE);
    l = z == 2 ? l : z == 0 ? l.yzx : l.zxy;
    float r = max(l.x + l.y, 0.0), u = r > 0.0 ? clamp(l.y / r, 0.0, 1.0) : 0.5, v = 1.0 - r;
    Cubic around = bernstein(u);
    mat3 rows, turns;
    [[unroll]] for (int j = 0; j < 3; ++j) {
        mat4x3 row = mat4x3(PART(j, 0) - pole, PART(j, 1) - pole, PART(j, 2) - pole, PART(j, 3) - pole);
        rows[j] = row * around.value;
        turns[j] = row * around.slope;
    }
    // The weights of the rows all hold the factor r, which the change of variables takes out again.
    vec3 weights = vec3(r * r, 3.0 * r * v, 3.0 * v * v);
    vec3 across = turns * weights, outward = -(rows * bernstein(v).slope.xyz);
    // Moving from the pole towards A, and towards B.
    vec3 to_a = outward - u * across, to_b = outward + (1.0 - u) * across;
    vec3 du = z == 2 ? to_b - to_a : z == 0 ? to_a : -to_b, dv = z == 2 ? -to_a : z == 0 ? to_b : to_a - to_b;
    return SurfacePoint(pole + r * (rows * weights), du, dv, 1.0);
}
#endif
