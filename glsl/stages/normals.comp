#version 450
// One normal of a PN or Phong mesh, carried into the pose by the triangles that share it. Each
// holds the rest normal in a frame of its own; `tables/curved/normals.rs` has the same frame.
#include "compute.glsl"
#include "../lib/math.glsl"

// Per normal, its first triangle; the next normal's ends them.
#define START_WORDS job.arguments[0]
// Per triangle, its points from the normal's vertex on, and the normal in its frame.
#define TRIANGLES job.arguments[1]
#define COORDINATES job.arguments[2]

void main() {
    uint index = job_index();
    if (index >= job.count) return;
    uint end = table_word(START_WORDS + index + 1);
    vec3 sum = vec3(0.0);
    for (uint triangle = table_word(START_WORDS + index); triangle < end; ++triangle) {
        uvec4 at = point_indices(TRIANGLES + triangle);
        vec3 a = point(at.y) - point(at.x), b = point(at.z) - point(at.x);
        vec3 sine = cross(unit(a), unit(b)), z = unit(sine), x = unit(unit(a) + unit(b));
        // A sliver's frame swings wildly, so it counts for little.
        float weight = length(sine) * sqrt(safe_length(a)) * sqrt(safe_length(b));
        sum += weight * (mat3(x, cross(z, x), z) * table_vector(COORDINATES + triangle).xyz);
    }
    store_vector(job.first + index, vec4(unit(sum), 0.0));
}
