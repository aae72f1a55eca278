// What a view's rate means at a patch.
#ifndef NEEDS_GLSL
#define NEEDS_GLSL
#include "instance.glsl"
#include "math.glsl"
#include "measure.glsl"
#include "tables.glsl"

// Curvature is sampled, not bounded, and the stitch lets links be a little long. Grids are made
// for this share of the error bound, which leaves room for both.
const float BOUND_SHARE = 0.92;
// Outside the view, a triangle may stray this share of its distance from the view, and so stays out.
const float UNSEEN_SHARE = 0.5;

// Segments along a patch's side, for a number along a cage edge.
float at_level(Patch p, float segments) { return segments * exp2(-float(patch_level(p))); }

// The uniform and distance rates.
float segments_by_level(Patch p, uint instance) {
    vec3 centre = transform_point(instance_rows(instance, TO_WORLD), bounding_sphere(p.id).xyz);
    float distance = max(safe_length(centre - tessellation.eye.xyz), 1e-30);
    return at_level(p, tessellation.amount) / mix(1.0, distance, view_rate() == RATE_KIND_DISTANCE ? tessellation.eye.w : 0.0);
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

// The host's floor for what lies `outside` the view. It fades in over a quarter of the radius.
float unseen_floor(Patch p, float outside, float radius) {
    return at_level(p, tessellation.unseen_segments) * min(4.0 * outside / radius, 1.0);
}

#endif
