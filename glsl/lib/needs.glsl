// How many segments a patch needs in a view.
#include "instance.glsl"
#include "math.glsl"
#include "measure.glsl"
#include "spacing.glsl"
#include "tables.glsl"

// The tessellator joins the outer ring to the inner grid with edges longer than a cell's, and the
// record interpolates between powers of two. These shares of the bound leave room for both.
const float QUAD_SHARE = 0.8;
const float TRIANGLE_SHARE = 0.8;

uvec2 needs_of(vec2 segments) {
    vec2 wanted = ceil(segments * float(ONE_SEGMENT));
    // A NaN, from points that a host's buffer held, fails the comparison.
    return uvec2(mix(vec2(ONE_SEGMENT), min(wanted, float(MAX_NEED)), greaterThan(wanted, vec2(ONE_SEGMENT))));
}

// The uniform and distance rates, which count segments per cage edge.
float segments_by_level(Patch p, uint instance) {
    float segments = tessellation.amount * exp2(-float(patch_level(p)));
    if (tessellation.rate == RATE_UNIFORM || tessellation.eye.w == 0.0) return segments;
    vec3 centre = transform_point(instance_rows(instance, TO_WORLD), bounding_sphere(p.id).xyz);
    return segments / max(safe_length(centre - tessellation.eye.xyz), 1e-30);
}

// The most pixels that a unit step covers anywhere in the visible part of a sphere.
float pixels_per_unit(uint instance, vec4 sphere) {
    mat4 rows = clip_rows(instance, tessellation.view_projection);
    vec3 clip = (vec4(sphere.xyz, 1.0) * rows).xyw;
    vec3 reach = sphere.w * vec3(safe_length(rows[0].xyz), safe_length(rows[1].xyz), safe_length(rows[3].xyz));
    // In view, w is at least |x| and |y|. That also keeps patches beside and behind the eye coarse.
    vec3 least = abs(clip) - reach;
    float w = max(max(least.x, least.y), max(least.z, tessellation.near_w));
    vec2 slant = clamp(clip.xy / w + mix(-reach.xy, reach.xy, greaterThan(clip.xy, vec2(0.0))) / w, -1.0, 1.0);
    vec3 x = tessellation.half_viewport.x * (rows[0].xyz - slant.x * rows[3].xyz) / w;
    vec3 y = tessellation.half_viewport.y * (rows[1].xyz - slant.y * rows[3].xyz) / w;
    // The larger singular value of the two rows.
    float size = max(largest(x), largest(y));
    x *= rescale(size);
    y *= rescale(size);
    float xx = dot(x, x), yy = dot(y, y);
    return size * sqrt(0.5 * (xx + yy + length(vec2(xx - yy, 2.0 * dot(x, y)))));
}

// The four error curves of `measure.glsl`, as polylines of log error over log segments.
struct Curves {
    vec4 levels[MEASURE_LEVELS];
    // How fast they fall past the last level.
    vec4 tail;
};

Curves load_curves(uint id) {
    Curves c;
    [[unroll]] for (int k = 0; k < MEASURE_LEVELS; ++k) c.levels[k] = log_errors(id, k);
    c.tail = clamp(c.levels[MEASURE_LEVELS - 2] - c.levels[MEASURE_LEVELS - 1], 1.0, 2.0);
    return c;
}

vec4 errors_at(Curves c, vec4 segments) {
    vec4 x = log2(segments), sum = c.levels[0] - c.tail * max(x - float(MEASURE_LEVELS - 1), 0.0);
    [[unroll]] for (int k = 1; k < MEASURE_LEVELS; ++k) {
        sum += (c.levels[k] - c.levels[k - 1]) * clamp(x - float(k - 1), 0.0, 1.0);
    }
    return exp2(sum);
}

vec4 segments_for(Curves c, vec4 errors) {
    vec4 target = log2(max(errors, 1e-11)), x = max(c.levels[MEASURE_LEVELS - 1] - target, 0.0) / c.tail;
    [[unroll]] for (int k = 1; k < MEASURE_LEVELS; ++k) {
        x += clamp((c.levels[k - 1] - target) / max(c.levels[k - 1] - c.levels[k], 1e-6), 0.0, 1.0);
    }
    return exp2(min(x, 10.0));
}

vec2 whole_if_equal(vec2 segments) { return tessellation.spacing == EQUAL ? ceil(segments) : segments; }

// Given one count, the least in the other direction: x for `other.y`, and y for `other.x`.
vec2 complement(Curves c, vec2 other, vec2 least, float tolerance) {
    vec2 left = tolerance - errors_at(c, other.xyxy).wz;
    return whole_if_equal(max(least, segments_for(c, left.xyxy).zw));
}

// `tolerance` is in radii of the bounding sphere.
vec2 segments_within(uint id, int sides, float tolerance) {
    Curves c = load_curves(id);
    tolerance *= sides == 4 ? QUAD_SHARE : TRIANGLE_SHARE;
    vec4 alone = segments_for(c, tolerance * vec4(1.0, 1.0, 0.5, 0.5));
    if (sides == 3) return alone.xx;
    // Each direction starts with half the diagonal's budget, then takes what the other leaves.
    vec2 even = whole_if_equal(max(alone.xy, alone.zw));
    vec2 given = complement(c, even, alone.xy, tolerance);
    if (tessellation.spacing != EQUAL) return vec2(given.x, complement(c, given, alone.xy, tolerance).y);
    return given.x * even.y < even.x * given.y ? vec2(given.x, even.y) : vec2(even.x, given.y);
}
