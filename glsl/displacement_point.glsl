// What a displacement function is given. A host's own function has the form
//
//     vec3 displace(DisplacementPoint at)
//
// and returns an offset in the cage's space. Patches that share a point pass it the same bits.
// They run in different pipelines, so the library makes its arithmetic `precise`.
struct DisplacementPoint {
    // In the cage's space.
    vec3 position;
    // On a sharp edge, the mean of its sides'.
    vec3 normal;
    // Along the first texture axis; w × (normal × tangent) is along the second.
    vec4 tangent;
    vec2 uv;
    // log2 of the distance to the neighbouring points: in UV units for a host's function, else
    // in texels.
    float log_step;
};
