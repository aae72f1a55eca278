#version 450
// One normal of a PN or Phong mesh, carried into the pose by the triangles that share it. Each
// holds the rest normal in a frame of its own; `tables/curved/normals.rs` has the same frame.
#define ARGUMENTS NormalArguments
#include "compute.glsl"
#include "../lib/math.glsl"

void main() {
    uint index = job_index();
    if (index >= job.count) return;
    uint first = table_word(arguments.start_words + index), end = table_word(arguments.start_words + index + 1);
    vec3 sum = vec3(0.0);
    for (uint triangle = first; triangle < min(end, first + MOST_SPOKES); ++triangle) {
        uvec4 at = point_indices(arguments.triangles + triangle);
        vec3 a = point(at.y) - point(at.x), b = point(at.z) - point(at.x);
        vec3 sine = cross(unit(a), unit(b)), z = unit(sine), x = unit(unit(a) + unit(b));
        // A sliver's frame swings wildly, so it counts for little.
        float weight = length(sine) * sqrt(safe_length(a)) * sqrt(safe_length(b));
        sum += weight * (mat3(x, cross(z, x), z) * table_vector(arguments.coordinates + triangle).xyz);
    }
    store_vector(job.first + index, vec4(unit(sum), 0.0));
}
