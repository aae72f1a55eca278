#version 450
// The benchmark's baseline: as much work a pixel as the library's headlight shading.

layout(location = 0) in vec3 normal;

layout(location = 0) out vec4 color;

void main() { color = vec4(vec3(0.08 + 0.72 * abs(normalize(normal).z)), 1.0); }
