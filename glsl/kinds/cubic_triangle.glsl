// A cubic Bézier triangle whose parts open with the corner, the points towards the next and the
// previous corner, and the middle point.

// The quadratic triangle of the six points nearest corner a, less `origin`.
#define NEAR_CORNER(a, b, c, l) \
    (l.x * (l.x * (PART(a, NET_SLOT_POSITION) - origin) + 2.0 * (l.y * (PART(a, NET_SLOT_AHEAD) - origin) + l.z * (PART(a, NET_SLOT_BEHIND) - origin))) \
     + l.y * (l.y * (PART(b, NET_SLOT_BEHIND) - origin) + 2.0 * l.z * (PART(0, NET_SLOT_INNER) - origin)) + l.z * l.z * (PART(c, NET_SLOT_AHEAD) - origin))

SurfacePoint cubic_triangle(vec3 l) {
    // From the nearest corner, a collapsed side is exactly zero, however far out the patch lies.
    vec3 origin = l.x >= max(l.y, l.z) ? PART(0, NET_SLOT_POSITION) : l.y >= l.z ? PART(1, NET_SLOT_POSITION) : PART(2, NET_SLOT_POSITION);
    precise vec3 a = NEAR_CORNER(0, 1, 2, l), b = NEAR_CORNER(1, 2, 0, l.yzx), c = NEAR_CORNER(2, 0, 1, l.zxy);
    precise vec3 p = origin + (l.x * a + l.y * b + l.z * c);
    return SurfacePoint(p, 3.0 * (b - a), 3.0 * (c - a), 1.0);
}
