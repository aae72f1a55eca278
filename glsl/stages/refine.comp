#version 450
// One stage of refinement: a level's face points, or its edge and vertex points. Each row of
// `tables/stencils.rs` carries its rule as weights.
#include "compute.glsl"

void main() {
    if (job_index() >= job.count) return;
    uint row = job.first + job_index();
    uint bits = table_word(tables.row_words + row);
    uint block = table_word(tables.row_block_words + (row >> tables.row_block_bits));
    uint indices = tables.row_indices + block + (bits >> tables.row_weight_bits);
    uint weights = tables.row_weights + bitfieldExtract(bits, 0, int(tables.row_weight_bits));
    uint groups = min(uint(table_vector(weights).x), MOST_RING_GROUPS);

    // Sums of differences round once at the scale of the coordinates, instead of once a term.
    vec3 origin = point(point_indices(indices).x), sum = vec3(0.0);
    for (uint group = 0; group < groups; ++group) {
        uvec4 at = point_indices(indices + group);
        sum += mat4x3(point(at.x) - origin, point(at.y) - origin, point(at.z) - origin, point(at.w) - origin)
             * table_vector(weights + group);
    }
    precise vec3 result = origin + sum;
    store_vector(states.cage_points + row, vec4(result, 1.0));
}
