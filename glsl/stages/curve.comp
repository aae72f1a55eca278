#version 450
// Once per pose and piece of a curve: its bounding sphere, then its length and how far its chord
// can stray from it.
#define ARGUMENTS SurveyArguments
#include "compute.glsl"
#include "../lib/basis.glsl"
#include "../lib/measure.glsl"
#include "../lib/motion.glsl"
#include "../lib/tables.glsl"
#define CORNER_CODE
#define EVALUATE_CODE
#include "../kinds/select.glsl"

vec3 net[4];

SurfacePoint evaluate(Patch p, vec2 uv) { return curve_at(net, uv.x); }

#include "sample_motion.glsl"

void main() {
    if (job_index() >= job.count || arguments.new_pose == 0) return;
    Patch p = load_patch(job.first + job_index());
    compute_corner(p, 0, net);
    if (MOTION) sample_motion(p);

    vec3 centre = 0.5 * (net[0] + net[3]);
    float radius = 0.0;
    [[unroll]] for (int i = 0; i < 4; ++i) radius = max(radius, safe_length(net[i] - centre));
    mat3 legs = mat3(net[1] - net[0], net[2] - net[1], net[3] - net[2]);
    float polygon = safe_length(legs[0]) + safe_length(legs[1]) + safe_length(legs[2]);
    // An eighth of the second derivative, which is largest at an end.
    float error = 0.75 * max(safe_length(legs[1] - legs[0]), safe_length(legs[2] - legs[1]));
    store_vector(measure_texel(p.id, SPHERE_TEXEL), vec4(centre, radius + 1e-6 * largest(centre)));
    // The length lies between the chord's and the control polygon's.
    store_vector(measure_texel(p.id, MEASURE_TEXEL), vec4(0.5 * (polygon + safe_length(net[3] - net[0])), error, 0.0, 0.0));
}
