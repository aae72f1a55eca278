// An instance's transforms.
#ifndef INSTANCE_GLSL
#define INSTANCE_GLSL

// Three rows of an affine matrix.
mat3x4 instance_rows(uint instance, uint which) {
    uint at = states.instances + INSTANCE_TEXELS * instance + which;
    return mat3x4(state_vector(at), state_vector(at + 1), state_vector(at + 2));
}

vec3 transform_point(mat3x4 rows, vec3 p) {
    mat4x3 m = transpose(rows);
    precise vec3 result = fma(m[0], p.xxx, fma(m[1], p.yyy, fma(m[2], p.zzz, m[3])));
    return result;
}

vec3 transform_vector(mat3x4 rows, vec3 v) { return vec4(v, 0.0) * rows; }

bool is_mirrored(mat3x4 rows) { return determinant(mat3(rows)) < 0.0; }

// What takes a surface to the world.
struct Placement {
    mat3x4 rows;
    bool mirrored;
};

// The rows of the matrix from the cage's space to clip space.
mat4 clip_rows(uint instance, mat4 view_projection) {
    mat3x4 rows = instance_rows(instance, TO_WORLD);
    return mat4(rows[0], rows[1], rows[2], vec4(0, 0, 0, 1)) * transpose(view_projection);
}

// A homogeneous world-space point in the cage's space.
vec4 to_cage(uint instance, vec4 p) {
    mat3x4 rows = instance_rows(instance, NORMALS_TO_WORLD);
    return vec4(mat3(rows) * p.xyz + p.w * vec3(rows[0].w, rows[1].w, rows[2].w), p.w);
}

#endif
