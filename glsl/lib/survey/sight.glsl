// How large an error looks, in units of the bound.
#include "../cull.glsl"
#include "../needs.glsl"

// An error along the line of sight does not show in the picture, but it does in depth and in
// shading. It counts with this weight.
const float DEPTH_WEIGHT = 0.05;

struct Sight {
    // Without a view, an error counts by its length.
    bool in_view;
    // From the survey's units to clip space, scaled so that the rows are about 1 long.
    mat4 rows;
    float near_w;
    // Half the viewport, in error bounds.
    vec2 bounds;
    float displacement_reach;
};

Sight sight_of(Bounds b, bool in_view, uint instance, float share) {
    mat4 rows = clip_rows(instance, tessellation.view_projection);
    float size = max(max(largest(rows[0].xyz), largest(rows[1].xyz)), largest(rows[3].xyz));
    [[unroll]] for (int i = 0; i < 4; ++i) rows[i] = vec4(rows[i].xyz, dot(rows[i], vec4(b.centre, 1.0)) * b.scale) * rescale(size);
    return Sight(in_view, rows, max(tessellation.near_w * b.scale * rescale(size), 1e-9),
                 tessellation.half_viewport / (share * BOUND_SHARE * tessellation.amount),
                 DISPLACED ? tessellation.displacement_reach * b.scale : 0.0);
}

// A region as the view sees it.
struct Seen {
    float radius;
    // Its distance from the view.
    float outside;
    // Its radius over its distance from the eye: how much the perspective changes across it.
    float spread;
};

// Through a long lens, a region that fills half the picture's height counts as spreading this far.
const float PICTURE_SPREAD = 0.35;

Seen see(Sight sight, Region r, Bends b) {
    vec3 centre = 0.25 * (b.at[0].p + b.at[1].p + b.at[2].p + b.at[3].p);
    vec2 size = r.far - r.near;
    float squared = 1e-30, sag = 0.0;
    [[unroll]] for (int k = 0; k < 4; ++k) {
        squared = max(squared, dot(b.at[k].p - centre, b.at[k].p - centre));
        sag = max(sag, largest(abs(b.at[k].uu) * size.x * size.x + abs(b.at[k].vv) * size.y * size.y));
    }
    // A surface is within an eighth of its second derivatives of its corners' blend, in each of three axes.
    float radius = sqrt(squared) + sqrt(3.0) / 8.0 * sag;
    float outside = distance_outside(sight.rows, vec4(centre, radius + sight.displacement_reach));
    vec3 clip = abs((vec4(centre, 1.0) * sight.rows).xyw);
    float reach = max(length(sight.rows[3].xyz), PICTURE_SPREAD * length(sight.rows[1].xyz));
    float spread = radius * reach / (max(largest(clip), sight.near_w) + 4.0 * outside);
    return sight.in_view ? Seen(radius, outside, spread) : Seen(radius, 0.0, 0.0);
}

// A corner of a region in view may itself lie outside, up to this many half pictures from the middle.
const float MOST_SLANT = 2.0;

// Takes a small step at `p` to its size in bounds: across, up, and in depth. `nearer` is how much
// nearer than `p` the step may be.
mat3 magnifier(Sight sight, Seen seen, vec3 p, float nearer) {
    vec3 clip = (vec4(p, 1.0) * sight.rows).xyw;
    // A bend outside the view still pulls on a chord that reaches in. Beside and behind the eye it
    // counts by its distance, as if the eye had turned to it.
    float w = max(abs(clip.z), max(abs(clip.x), abs(clip.y)) / MOST_SLANT);
    w = max(w - (nearer + sight.displacement_reach) * length(sight.rows[3].xyz), sight.near_w);
    vec2 slant = clamp(clip.xy / w, -MOST_SLANT, MOST_SLANT);
    vec3 x = sight.bounds.x * (sight.rows[0].xyz - slant.x * sight.rows[3].xyz);
    vec3 y = sight.bounds.y * (sight.rows[1].xyz - slant.y * sight.rows[3].xyz);
    float most = sqrt(max(dot(x, x), dot(y, y)));
    // Displacement turns an error of depth sideways, and an unseen one may carry a triangle into view.
    float depth = DISPLACED ? 1.0 : clamp(seen.outside / seen.radius, DEPTH_WEIGHT, 1.0);
    vec3 z = cross(x, y);
    z *= depth * most * inversesqrt(max(dot(z, z), 1e-36));
    return sight.in_view ? mat3(x, y, z) / w : mat3(1.0);
}
