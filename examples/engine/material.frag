#version 450
// The engine's own material: a colour under a sun that casts shadows.
#include "interface.glsl"

layout(set = 1, binding = 0) uniform Sun {
    mat4 view_projection;
    vec3 direction;
} sun;
layout(set = 1, binding = 1) uniform sampler2DShadow shadow_map;

layout(push_constant) uniform Draw {
    layout(offset = 64) vec4 eye;
    layout(offset = 112) vec4 color;
} draw;

layout(location = 0) out vec4 out_color;

float sunlight(vec3 position) {
    vec3 at = (sun.view_projection * vec4(position, 1.0)).xyz;
    vec2 texel = 1.0 / vec2(textureSize(shadow_map, 0));
    float sum = 0.0;
    for (int k = 0; k < 9; ++k) {
        sum += texture(shadow_map, vec3(0.5 * at.xy + 0.5 + texel * vec2(k % 3 - 1, k / 3 - 1), at.z));
    }
    return sum / 9.0;
}

void main() {
    vec3 normal = normalize(subdiv_normal);
    vec3 halfway = normalize(normalize(draw.eye.xyz - draw.eye.w * subdiv_position) + sun.direction);
    float gloss = 0.5 * pow(max(dot(normal, halfway), 0.0), 60.0);
    // The step off the surface keeps it from shadowing itself.
    float lit = max(dot(normal, sun.direction), 0.0) * sunlight(subdiv_position + 0.02 * normal);
    vec3 sky = vec3(0.2, 0.24, 0.3) * (1.0 + 0.5 * normal.y);
    out_color = vec4(draw.color.rgb * sky + (draw.color.rgb + gloss) * lit, 1.0);
}
