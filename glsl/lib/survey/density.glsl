// From second derivatives to the segments per unit of u and v that keep the bound at a point.
//
// A cell of du × dv strays by |S_uu du²| / 8 along its rows, |S_vv dv²| / 8 along its columns, and
// |S_uu du² ± 2 S_uv du dv + S_vv dv²| / 8 along its diagonals. Densities here are squared.

// The tessellator makes two rows or none, so a density up to this costs nothing. It is under 2, so
// that a bend elsewhere still fits in.
const float FREE_DENSITY = 1.6;
// A nearly straight direction is made at most this many times finer, in squares, to leave the
// other one more of the bound.
const float MOST_BOOST = 16.0;

struct Density {
    vec2 inside;
    // What a side here needs. It has no free second segment, and the rows beside it are as fine as `inside`.
    vec2 side;
};

// Squared, what the worse diagonal of a cell strays, from the terms of its sides and of its twist.
float worse_diagonal(vec3 sides, vec3 twist) { return dot(sides, sides) + dot(twist, twist) + 2.0 * abs(dot(sides, twist)); }

// The derivatives are in bounds. `noise` is what rounding alone would make of them.
Density density_at(vec3 uu, vec3 uv, vec3 vv, vec2 noise, bool boosts) {
    vec2 straight = vec2(length(uu), length(vv)) / 8.0;
    float twist = length(uv) / 8.0;
    // The cell's shape: each direction takes an equal share, and enough of the twist for its product.
    vec2 shares = max(max(straight, twist * twist / max(max(straight.yx, twist), 1e-20)), 1e-12);
    vec2 weights = shares * (boosts ? clamp(FREE_DENSITY * FREE_DENSITY / shares - 1.0, 1.0, MOST_BOOST) : vec2(1.0));
    // Its size: the terms are vectors, and may partly cancel. On a saddle a cell that is narrower one
    // way cancels less, and strays up to a quarter more; halves come within 6 % of that worst width.
    vec3 a = uu / weights.x, b = vv / weights.y, mixed = inversesqrt(weights.x * weights.y) * uv;
    float narrower = max(worse_diagonal(a + 0.25 * b, mixed), worse_diagonal(0.25 * a + b, mixed));
    float diagonal = sqrt(max(worse_diagonal(a + b, 2.0 * mixed), narrower)) / 8.0;
    return Density(max(max(straight, diagonal * weights) - noise, 0.0), max(max(straight, diagonal * shares) - noise, 0.0));
}

// What a point `distance` from a side asks of it. The triangles along the side are at their worst
// half a row in, so anything further in counts for less.
float side_density(float along, float across, float distance) {
    return along / max(2.0 * distance * max(sqrt(across), FREE_DENSITY), 1.0);
}
