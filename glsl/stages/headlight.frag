#version 450
// Grey under a light along the camera's axis. It reads no uniform: the evaluation shader has turned
// that axis to z.
#include "../interface.glsl"

layout(location = 0) out vec4 out_color;

void main() { out_color = vec4(vec3(0.08 + 0.72 * abs(normalize(subdiv_normal).z)), 1.0); }
