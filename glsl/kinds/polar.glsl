// A triangle at a pole, as a bicubic with one side collapsed; see `tables/methods/pm.rs`.
// `data.y` is the pole's corner. The parts are the net's first three rows, and the pole.
#define SIDES 3
#define MASKS 6
#define MASK_POINTS 4
#define PART_SIZE 5
#define SURVEY_QUARTERS

#ifdef PART_CODE
void assemble(Patch p, int row, out vec3 part[PART_SIZE]) {
    int z = int(p.data.y), a = next_side(3, z), b = next_side(3, a);
    vec3 pole = CORNER(z, 0), left = CORNER(z, 1) - pole, right = CORNER(z, 2) - pole, k = CORNER(z, 6);
    part[0] = row == 0 ? CORNER(a, 0) : row == 1 ? CORNER(a, 2) : pole + left;
    part[1] = row == 0 ? CORNER(a, 1) : row == 1 ? CORNER(a, 3) : pole + mix(left, (2.0 * left + right) / (2.0 + k.x), 1.5 * k.y);
    part[2] = row == 0 ? CORNER(b, 2) : row == 1 ? CORNER(b, 3) : pole + mix(right, (2.0 * right + left) / (2.0 + k.x), 1.5 * k.z);
    part[3] = row == 0 ? CORNER(b, 0) : row == 1 ? CORNER(b, 1) : pole + right;
    part[4] = pole;
}
#endif

#ifdef EVALUATE_CODE
Frame evaluate(Patch p, vec2 uv) {
    int z = int(p.data.y);
    vec3 l = barycentric(uv), pole = PART(0, 4);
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
    return Frame(pole + r * (rows * weights), du, dv, 1.0);
}
#endif
