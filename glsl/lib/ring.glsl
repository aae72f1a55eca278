// A corner from its one-ring: `MASKS` weighted sums, the first `MASK_POINTS` of them points and
// the others vectors, then three constants. `tables/pack/corners.rs` packs the weights.

void compute_corner(Patch p, int index, out vec3 corner[CORNER_SIZE]) {
    CornerRecord record = read_corner_record(table(p.source + index));
    uint ring = record.ring, groups = min(record.groups, MOST_RING_GROUPS), weights = record.weights;
    // Sums of differences keep their precision far from the origin.
    vec3 centre = point(point_indices(ring).x);
    [[unroll]] for (int m = 0; m < MASKS; ++m) corner[m] = vec3(0.0);
    for (uint group = 0; group < groups; ++group) {
        uvec4 at = point_indices(ring + group);
        mat4x3 spokes = mat4x3(point(at.x) - centre, point(at.y) - centre, point(at.z) - centre,
                               point(at.w) - centre);
        [[unroll]] for (int m = 0; m < MASKS; ++m) {
            corner[m] += spokes * table_vector(weights + 1 + group * MASKS + m);
        }
    }
    [[unroll]] for (int m = 0; m < MASK_POINTS; ++m) corner[m] += centre;
    corner[MASKS] = table_vector(weights).xyz;
}
