// A patch is surveyed as a square, one quadrant at a time. Quadrant q lies at the square's corner
// q, and its coordinates run from that corner to the middle, from 0 to 1/2.

// A polynomial part of the patch: all of it, or a tree's leaf.
struct Piece {
    // In the survey's units.
    Net net;
    uint basis;
    // Its domain within the patch's. The size is negative for a turned triangle.
    vec2 origin;
    float size;
    // As a share of its longest side; 0 unless it is an end cap.
    float cap_error;
    // Of refinement.
    uint level;
};

// A rectangle in a quadrant's coordinates.
struct Region {
    vec2 near;
    vec2 far;
};

// A point and its second derivatives along the grid's lines.
struct Bend {
    vec3 p;
    vec3 uu;
    vec3 uv;
    vec3 vv;
};

// At a region's corners: near, far along u, far along v, and far.
struct Bends {
    Bend at[4];
};

// From the square's coordinates to a quadrant's, or back.
vec2 mirrored(int quadrant, vec2 at) { return abs(domain_corner(4, quadrant) - at); }

// The part of a rectangle of the square that lies in a quadrant. It may be empty.
Region within(int quadrant, vec2 a, vec2 b) {
    a = mirrored(quadrant, a);
    b = mirrored(quadrant, b);
    return Region(min(a, b), min(max(a, b), 0.5));
}

bool is_empty(Region r) { return any(greaterThanEqual(r.near, r.far)); }
