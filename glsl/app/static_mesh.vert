#version 450
// The benchmark's baseline: triangles that were tessellated beforehand.

// Mirrors `Constants` in `bench/baseline.rs`.
layout(push_constant) uniform Constants {
    mat4 view_projection;
};

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;

// z is along the camera's axis, and the length is the normal's.
layout(location = 0) out vec3 out_normal;

void main() {
    vec3 mirror = normalize(transpose(view_projection)[3].xyz);
    mirror.z += mirror.z < 0.0 ? -1.0 : 1.0;
    out_normal = normal - mirror * (dot(mirror, normal) / abs(mirror.z));
    gl_Position = view_projection * vec4(position, 1.0);
}
