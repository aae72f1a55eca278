#version 450
// Once per view, instance and patch: the segments that it needs, inside and along its edges.
// Argument 0 is the number of instances.
#include "compute.glsl"
#include "../quirks.glsl"
#include "../lib/cull.glsl"
#include "../lib/detail.glsl"
#include "../lib/factors.glsl"
#include "../lib/needs.glsl"

// Displacement detail finer than this many pixels is left to the map's mips.
const float FINEST_PIXELS = 1.5;
// Of the error bound, what a displaced surface's base may use.
const float BASE_SHARE = 0.6;
// A custom function's detail is unknown, so it is sampled this many error bounds apart.
const float CUSTOM_STEP = 8.0;
// Mirrors `Demand::capped` in `vulkan/surface/layout.rs`.
const uint CAPPED_WORD = TILES_WANTED_WORD + 1;

Needs wanted_segments(Patch p, uint instance, Chart chart) {
    uint rate = hidden_uniform(tessellation.rate), spacing = hidden_uniform(tessellation.spacing);
    if (rate == RATE_UNIFORM || rate == RATE_DISTANCE) {
        return everywhere(vec2(segments_by_level(p, instance)));
    }
    float amount = tessellation.amount;
    vec4 sphere = bounding_sphere(p.id);
    float reach = DISPLACEMENT == NO_DISPLACEMENT ? 0.0 : tessellation.displacement_reach;
    // An error bound must hold at the patch's nearest point; a segment's length only on average.
    float scale = pixels_per_unit(instance, vec4(sphere.xyz, (rate == RATE_EDGE_PIXELS ? 0.25 : 1.0) * sphere.w + reach));
    vec2 pixels = patch_lengths(p.id) * sphere.w * scale;
    if (rate == RATE_EDGE_PIXELS) return everywhere(pixels / amount);

    float tolerance = amount / scale;
    if (reach == 0.0) return segments_within(p, spacing, tolerance / sphere.w);
    vec2 base = segments_within(p, spacing, BASE_SHARE * tolerance / sphere.w).inner;
    // An offset surface bends more than its base, by the offset times the curvature.
    vec2 bent = base * sqrt(1.0 + min(reach * normal_cone(p.id).w / sphere.w, 3.0));
    vec2 finest = pixels / max(FINEST_PIXELS, 2.0 * amount);
    base = max(base, min(bent, finest));
    if (DISPLACEMENT == CUSTOM) return everywhere(max(base, pixels / (CUSTOM_STEP * amount)));
    float step = texel_step(chart, (1.0 - BASE_SHARE) * tolerance / abs(tessellation.displacement_scale));
    return everywhere(max(base, min(chart.lengths / step, finest)));
}

// Tells the host that a patch which it can see gets fewer segments than it wants.
void report_cap(Patch p, uint instance, Needs wanted) {
    vec2 most = max(wanted.inner, wanted.edges);
    if (max(most.x, most.y) * float(ONE_SEGMENT) > float(MAX_NEED)) {
        vec4 sphere = bounding_sphere(p.id) + vec4(0.0, 0.0, 0.0, tessellation.displacement_reach);
        if (!outside_frustum(instance, tessellation.view_projection, sphere)) {
            imageAtomicMax(work_image, int(CAPPED_WORD), 1u);
        }
    }
}

void main() {
    if (job_index() >= job.count) return;
    Patch p = load_patch(job_index());
    uint instance = gl_WorkGroupID.z;
    Chart chart = Chart(vec2(0.0), vec2(0.0), vec2(0.0));
    if (DISPLACEMENT != NO_DISPLACEMENT) chart = chart_of(p);

    Needs wanted = wanted_segments(p, instance, chart);
    report_cap(p, instance, wanted);
    uvec2 needs = needs_of(wanted.inner), edges = needs_of(wanted.edges);
    store_work(patch_need_word(instance, p.id), needs.x | needs.y << 16);
    if (DISPLACEMENT != NO_DISPLACEMENT) {
        vec2 steps = chart.lengths * float(ONE_SEGMENT) / vec2(needs);
        store_work(footprint_word(instance, p.id), floatBitsToUint(0.5 * log2(max(steps.x * steps.y, 1e-20))));
    }

    uvec4 words = side_words(p.id);
    for (int side = 0; side < side_count(p); ++side) {
        uint word = pick(words, side), need = side % 2 == 0 ? edges.x : edges.y;
        uvec2 pieces = side_pieces(word);
        if (side_has(word, SPLIT)) {
            need = (need + 1) / 2;
            imageAtomicMax(work_image, int(edge_need_word(instance, edge_of(pieces.y))), need);
        }
        imageAtomicMax(work_image, int(edge_need_word(instance, edge_of(pieces.x))), need);
    }
    if (max(needs.x, needs.y) > ALWAYS_FITS) imageAtomicMax(work_image, int(TILE_DISPATCH_Z_WORD), job.arguments[0]);
}
