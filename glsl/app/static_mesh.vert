#version 450
// The benchmark's baseline: triangles that were tessellated beforehand.

// Mirrors `Constants` in `bench/baseline.rs`.
layout(push_constant) uniform Constants {
    mat4 view_projection;
    vec4 eye;
};

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;

layout(location = 0) out vec3 out_to_eye;
layout(location = 1) out vec3 out_normal;

void main() {
    out_to_eye = eye.xyz - position;
    out_normal = normal;
    gl_Position = view_projection * vec4(position, 1.0);
}
