#version 450
// Once per view, instance and patch: the even segments that it needs, inside and along its edges.
// Under an error bound, a patch that needs more than a few is listed to be graded instead.
#include "compute.glsl"
#include "../lib/cull.glsl"
#include "../lib/detail.glsl"
#include "../lib/needs.glsl"
#include "demand.glsl"

// Displacement detail finer than this many pixels is left to the map's mips.
const float FINEST_PIXELS = 1.5;
// Of the error bound, what a displaced surface's base may use.
const float BASE_SHARE = 0.6;
// An offset surface bends more than its base, by the offset times the curvature: at most this much more.
const float MOST_OFFSET_BEND = 3.0;
// A custom function's detail is unknown, so it is sampled this many error bounds apart.
const float CUSTOM_STEP = 8.0;
// The summary knows a patch's worst quarter, and so what up to four even segments do.
const float FEW_SEGMENTS = 4.0;

// `tolerance` is in the cage's units, and `pixels` are the patch's lengths in the picture.
vec2 segments_for_displacement(Chart chart, vec2 pixels, float tolerance) {
    float amount = tessellation.amount;
    if (CUSTOM_DISPLACED) return pixels / (CUSTOM_STEP * amount);
    float step = texel_step(chart, (1.0 - BASE_SHARE) * tolerance / abs(tessellation.displacement_scale));
    return min(chart.lengths / step, pixels / max(FINEST_PIXELS, 2.0 * amount));
}

// The fewest even segments that keep the bound, for a summary multiplied by `scale`.
vec2 even_segments(Summary s, float scale) {
    vec2 graded = scale * s.graded, halves = scale * s.in_halves, quarters = scale * s.in_quarters;
    vec2 many = mix(max(scale * s.at_worst, FEW_SEGMENTS), quarters, lessThanEqual(quarters, vec2(FEW_SEGMENTS)));
    return mix(mix(many, halves, lessThanEqual(halves, vec2(2.0))), graded, lessThanEqual(graded, vec2(1.0)));
}

bool list_for_grading(Patch p, uint instance, float share) {
    uint slot = take(GRADE_JOBS_WORD, 1);
    if (slot >= states.slot_capacity) return false;
    uint at = states.grade_job_words + GRADE_JOB_WORDS * slot;
    store_work(at, p.id);
    store_work(at + 1, instance);
    store_work(at + 2, floatBitsToUint(share));
    dispatch_up_to(GRADE_DISPATCH_WORD, slot);
    return true;
}

// Segments along u and v.
struct Needs {
    vec2 even;
    // About what the patch ends up with, which is more if it is graded.
    vec2 expected;
};

Needs needs_within_bound(Patch p, uint instance, Chart chart, vec4 sphere, float reach, float outside, vec2 least) {
    float scale = pixels_per_unit(instance, sphere + vec4(0.0, 0.0, 0.0, reach));
    float tolerance = tessellation.amount / scale + UNSEEN_SHARE * outside, share = 1.0;
    if (reach > 0.0) {
        least = max(least, segments_for_displacement(chart, patch_lengths(p.id) * sphere.w * tessellation.amount / tolerance, tolerance));
        share = BASE_SHARE / (1.0 + min(reach * normal_cone(p.id).w / sphere.w, MOST_OFFSET_BEND));
    }
    float bounds_per_radius = sphere.w / (BOUND_SHARE * tolerance), root = sqrt(bounds_per_radius / share);
    Measure measure = load_measure(p.id);
    Summary summary = load_summary(p.id);
    bool equal = view_spacing() == SPACING_KIND_EQUAL;
    bool is_flat = equal && p.place.triangle && uintBitsToFloat(measure.flat_error) * root * root <= 1.0;
    vec2 even = is_flat ? vec2(1.0) : even_segments(summary, root);
    // A fractional spacing must not jump from even knots to graded ones, so it grades from the start.
    bool many = any(greaterThan(even, equal ? max(least, FEW_SEGMENTS) : vec2(1.0)));
    if (many && list_for_grading(p, instance, share)) return Needs(least, max(least, root * summary.graded));
    vec2 cap_roots = unpackHalf2x16(measure.cap_errors);
    if (outside == 0.0) note_cap_errors(cap_roots * cap_roots * bounds_per_radius * BOUND_SHARE);
    return Needs(max(even, least), max(even, least));
}

void main() {
    if (job_index() >= job.count) return;
    Patch p = load_patch(job_index());
    uint instance = gl_WorkGroupID.z, rate = view_rate();
    Chart chart = Chart(vec2(0.0), vec2(0.0), vec2(0.0));
    if (DISPLACED) chart = chart_of(p);

    vec4 sphere = bounding_sphere(p.id);
    float reach = DISPLACED ? tessellation.displacement_reach : 0.0;
    float outside = distance_outside(clip_rows(instance, tessellation.view_projection), sphere + vec4(0.0, 0.0, 0.0, reach));
    vec2 least = vec2(rate == RATE_KIND_UNIFORM ? 0.0 : unseen_floor(p, outside, sphere.w));
    Needs needs;
    if (rate == RATE_KIND_ERROR_PIXELS) {
        needs = needs_within_bound(p, instance, chart, sphere, reach, outside, least);
    } else {
        // A segment's length need only be right on average, so this is not the sphere's nearest point.
        float scale = pixels_per_unit(instance, vec4(sphere.xyz, 0.25 * sphere.w + reach));
        vec2 by_pixels = patch_lengths(p.id) * sphere.w * scale / tessellation.amount;
        needs.even = max(least, rate == RATE_KIND_EDGE_PIXELS ? by_pixels : vec2(segments_by_level(p, instance)));
        needs.expected = needs.even;
    }

    note_need(max(needs.even.x, needs.even.y), outside == 0.0);
    ask_for_even_grid(p, instance, InnerNeeds(need_of(needs.even.x), need_of(needs.even.y)));
    if (DISPLACED) {
        vec2 steps = chart.lengths * float(ONE_SEGMENT) / vec2(need_of(needs.expected.x), need_of(needs.expected.y));
        store_work(footprint_word(instance, p.id), floatBitsToUint(0.5 * log2(max(steps.x * steps.y, 1e-20))));
    }
}
