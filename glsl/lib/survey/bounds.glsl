// A patch's bounding sphere, normal cone and lengths, gathered piece by piece.
#include "../basis.glsl"
#include "../domain.glsl"
#include "../measure.glsl"

// A survey works from `centre`, in units of about the patch's size, so that squares stay in range.
struct Bounds {
    vec3 centre;
    float scale;
    vec3 axis;
    float squared_radius;
    // The least and the greatest, between a normal and the axis.
    vec2 cosines;
    // Of the square's four sides.
    vec4 lengths;
};

Bounds begin_bounds(SurfacePoint middle) {
    // A patch may stand still at its middle; its distance from the origin then sets the floor.
    float size = max(max(largest(middle.du), largest(middle.dv)), 1e-7 * largest(middle.p));
    return Bounds(middle.p, size > 0.0 ? rescale(size) : 1.0, normal_of(middle), 0.0, vec2(1.0, -1.0), vec4(0.0));
}

vec3 localise(Bounds b, vec3 p) { return (p - b.centre) * b.scale; }

// A Bézier patch lies in the hull of its net.
void add_hull(inout Bounds b, Net net, int points) {
    [[unroll]] for (int i = 0; i < 16; ++i) {
        if (i < points) b.squared_radius = max(b.squared_radius, dot(net.p[i].xyz, net.p[i].xyz));
    }
}

void add_normal(inout Bounds b, vec3 normal) {
    float cosine = dot(normal, b.axis) * inversesqrt(max(dot(normal, normal), 1e-36));
    b.cosines = vec2(min(b.cosines.x, cosine), max(b.cosines.y, cosine));
}

float local_radius(Bounds b) { return max(sqrt(b.squared_radius), 1e-6); }

// Rounding can put a point of a far, tiny patch outside the exact sphere.
vec4 sphere_of(Bounds b) { return vec4(b.centre, local_radius(b) / b.scale + 1e-6 * largest(b.centre)); }

// Normals between the samples may lean further: by this share of their spread, and these radians.
const float CONE_SPREAD = 0.1;
const float CONE_MARGIN = 0.025;
// Half a step of the byte that holds the angle.
const float CONE_ROUNDING = 0.004;

uint pack_cone(Bounds b) {
    vec2 angles = acos(clamp(b.cosines, -1.0, 1.0));
    float angle = angles.x + CONE_SPREAD * (angles.x - angles.y) + CONE_MARGIN;
    return packSnorm4x8(vec4(b.axis, angle < RIGHT_ANGLE ? angle / RIGHT_ANGLE + CONE_ROUNDING : 1.0));
}

uint pack_lengths(Bounds b) {
    vec2 longer = max(b.lengths.xy, b.lengths.zw);
    return packHalf2x16((SIDES == 4 ? longer : vec2(max(longer.x, longer.y))) / local_radius(b));
}
