// How many segments a patch needs in a view.
#include "instance.glsl"
#include "math.glsl"
#include "measure.glsl"
#include "spacing.glsl"
#include "tables.glsl"

// The tessellator joins the outer ring to the inner grid with edges longer than a cell's, and the
// record interpolates between powers of two. These shares of the bound leave room for both.
const float QUAD_SHARE = 0.96;
const float TRIANGLE_SHARE = 0.8;
// A tree's worst errors are at one corner or crease, where its outer ring does not lean.
const float RING_SLACK = 1.4;

uvec2 needs_of(vec2 segments) {
    vec2 wanted = ceil(segments * float(ONE_SEGMENT));
    // A NaN, from points that a host's buffer held, fails the comparison.
    return uvec2(mix(vec2(ONE_SEGMENT), min(wanted, float(MAX_NEED)), greaterThan(wanted, vec2(ONE_SEGMENT))));
}

// The uniform and distance rates, which count segments per cage edge.
float segments_by_level(Patch p, uint instance) {
    float segments = tessellation.amount * exp2(-float(patch_level(p)));
    vec3 centre = transform_point(instance_rows(instance, TO_WORLD), bounding_sphere(p.id).xyz);
    float distance = max(safe_length(centre - tessellation.eye.xyz), 1e-30);
    return segments / mix(1.0, distance, tessellation.rate == RATE_DISTANCE ? tessellation.eye.w : 0.0);
}

// Segments along u and v.
struct Needs {
    vec2 inner;
    vec2 edges;
};

Needs everywhere(vec2 segments) { return Needs(segments, segments); }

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
    c.tail = clamp(c.levels[MEASURE_LEVELS - 2] - c.levels[MEASURE_LEVELS - 1], 0.6, 2.0);
    return c;
}

vec4 log_errors_at(Curves c, float segments) {
    float x = log2(segments);
    vec4 sum = c.levels[0] - c.tail * max(x - float(MEASURE_LEVELS - 1), 0.0);
    [[unroll]] for (int k = 1; k < MEASURE_LEVELS; ++k) {
        sum += (c.levels[k] - c.levels[k - 1]) * clamp(x - float(k - 1), 0.0, 1.0);
    }
    return sum;
}

// The error of a grid's diagonals. Its three terms seldom line up, and the diagonal measured on
// square grids says how far they do.
float diagonal_error(Curves c, vec2 segments) {
    vec4 u = log_errors_at(c, segments.x), v = log_errors_at(c, segments.y);
    vec4 square = exp2(0.5 * (u + v));
    return min(square.w / (square.x + square.y + square.z), 1.0) * (exp2(u.x) + exp2(v.y) + square.z);
}

vec4 segments_for(Curves c, float error) {
    vec4 target = vec4(log2(error)), x = max(c.levels[MEASURE_LEVELS - 1] - target, 0.0) / c.tail;
    [[unroll]] for (int k = 1; k < MEASURE_LEVELS; ++k) {
        x += clamp((c.levels[k - 1] - target) / max(c.levels[k - 1] - c.levels[k], 1e-6), 0.0, 1.0);
    }
    return exp2(min(x, 10.0));
}

// Grows the grid in whichever direction buys more for its triangles.
vec2 whole_segments(Curves c, vec2 least, float tolerance) {
    vec2 segments = ceil(least);
    if (segments == vec2(1.0) && diagonal_error(c, segments) <= tolerance) return segments;
    // The tessellator makes no other grid with a lone segment.
    segments = max(segments, 2.0);
    float error = diagonal_error(c, segments);
    for (int step = 0; step < 128 && error > tolerance; ++step) {
        vec2 more = ceil(1.06 * segments), along_u = vec2(more.x, segments.y), along_v = vec2(segments.x, more.y);
        vec2 errors = vec2(diagonal_error(c, along_u), diagonal_error(c, along_v));
        vec2 gains = (error - max(errors, tolerance)) / ((more - segments) * segments.yx);
        // On a plateau neither gains, and the grid stays near square.
        bool wider = abs(gains.x - gains.y) < 1e-3 * tolerance / (segments.x * segments.y) ? segments.x < segments.y : gains.x > gains.y;
        segments = wider ? along_u : along_v;
        error = wider ? errors.x : errors.y;
    }
    return segments;
}

// An edge has no diagonals, so it may be coarser than the inside, which spares the neighbour too.
// The triangles that join the two then lean, and on a fine grid the tessellator lets them drift.
vec2 edge_segments(Curves c, vec2 least, vec2 inner, float tolerance) {
    vec2 edges = inner, drift = 0.5 * clamp(0.25 * (inner - 3.0), 0.0, 1.0);
    [[dont_unroll]] for (float share = 0.8; share > 0.3; share -= 0.15) {
        vec2 fewer = min(ceil(max(least, share * inner - 0.4)), inner);
        vec2 leaning = 1.0 / (0.5 / fewer + (0.5 + drift) / inner);
        vec2 errors = vec2(diagonal_error(c, vec2(leaning.x, inner.y)), diagonal_error(c, vec2(inner.x, leaning.y)));
        edges = mix(edges, fewer, lessThanEqual(errors, vec2(RING_SLACK * tolerance)));
    }
    return edges;
}

// Bisects between two grids. The result moves continuously with the tolerance.
vec2 fractional_segments(Curves c, vec2 least, vec2 enough, float tolerance) {
    vec2 bracket = vec2(0.0, 1.0);
    [[dont_unroll]] for (int step = 0; step < 10; ++step) {
        float middle = 0.5 * (bracket.x + bracket.y);
        bracket = diagonal_error(c, mix(least, enough, middle)) > tolerance ? vec2(middle, bracket.y) : vec2(bracket.x, middle);
    }
    return mix(least, enough, bracket.y);
}

// Errors that are spread all over a patch meet the triangles that lean towards a neighbour's finer
// edge. A coarse grid has slack for that from rounding up.
vec2 with_room_to_lean(vec2 segments) {
    return segments * mix(1.0, 1.2, clamp(0.5 * (min(segments.x, segments.y) - 3.0), 0.0, 1.0));
}

// `tolerance` is in radii of the bounding sphere.
Needs segments_within(Patch p, uint spacing, float tolerance) {
    int sides = side_count(p);
    bool is_tree = (p.cell & CELL_TREE) != 0;
    Curves c = load_curves(p.id);
    tolerance = max(tolerance * (sides == 3 ? TRIANGLE_SHARE : QUAD_SHARE), 1e-9);
    vec2 least = segments_for(c, tolerance).xy;
    if (sides == 3) return everywhere(with_room_to_lean(least.xx));
    if (spacing != EQUAL) {
        vec3 thirds = segments_for(c, tolerance / 3.0).xyz;
        return everywhere(fractional_segments(c, least, max(thirds.xy, thirds.z), tolerance));
    }
    vec2 inner = whole_segments(c, least, tolerance);
    if (is_tree) return Needs(inner, edge_segments(c, least, inner, tolerance));
    return everywhere(floor(with_room_to_lean(inner)));
}
