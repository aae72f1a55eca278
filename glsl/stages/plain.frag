#version 450
// The built-in shading modes that need only position and normal.
#include "shading.glsl"
#include "../interface.glsl"

// Rings around a tilted axis, mirrored in the surface. A kink breaks them, and a jump in
// curvature bends them.
vec3 reflection_lines(vec3 normal, vec3 to_eye) {
    float phase = 7.0 * acos(clamp(dot(reflect(-to_eye, normal), normalize(vec3(0.3, 1.0, 0.2))), -1.0, 1.0));
    float wave = sin(2.0 * phase);
    return vec3(mix(0.015, 0.85, smoothstep(-1.0, 1.0, wave / max(fwidth(wave), 1e-4))));
}

void main() {
    vec3 to_eye = direction_to_eye(subdiv_position), normal = normalize(subdiv_normal);
    vec3 color = draw.user.rgb;
    if (SHADING == SHADING_KIND_NORMALS) color = pow(0.5 + 0.5 * normal, vec3(2.2));
    if (SHADING == SHADING_KIND_REFLECTION_LINES) color = reflection_lines(normal, to_eye);
    out_color = vec4(color, 1.0);
}
