// A cubic Bézier triangle whose parts open with the corner, the points towards the next and the
// previous corner, and the middle point.

// The quadratic triangle of the six points nearest corner a, less `origin`.
#define NEAR_CORNER(a, b, c, l) \
    (l.x * (l.x * (PART(a, 0) - origin) + 2.0 * (l.y * (PART(a, 1) - origin) + l.z * (PART(a, 2) - origin))) \
     + l.y * (l.y * (PART(b, 2) - origin) + 2.0 * l.z * (PART(0, 3) - origin)) + l.z * l.z * (PART(c, 1) - origin))

Frame cubic_triangle(vec3 l) {
    // From the nearest corner, a collapsed side is exactly zero, however far out the patch lies.
    vec3 origin = l.x >= max(l.y, l.z) ? PART(0, 0) : l.y >= l.z ? PART(1, 0) : PART(2, 0);
    precise vec3 a = NEAR_CORNER(0, 1, 2, l), b = NEAR_CORNER(1, 2, 0, l.yzx), c = NEAR_CORNER(2, 0, 1, l.zxy);
    precise vec3 p = origin + (l.x * a + l.y * b + l.z * c);
    return Frame(p, 3.0 * (b - a), 3.0 * (c - a), 1.0);
}
