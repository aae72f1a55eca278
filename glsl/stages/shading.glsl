// What the built-in fragment shaders share. They write linear colour, for an sRGB target.
#include "draw.glsl"
#include "../lib/math.glsl"

layout(location = 0) out vec4 out_color;

vec3 direction_to_eye(vec3 position) {
    // 1 / w brings a model of any size near 1 before the length is squared.
    return normalize(draw.eye.w == 0.0 ? draw.eye.xyz : (draw.eye.xyz - position) * gl_FragCoord.w);
}

