#version 450
// The built-in shading modes that show how the surface is made.
#include "shading.glsl"
#include "../interface.glsl"
#include "../lib/ptex.glsl"
#include "../lib/tree.glsl"

vec3 palette(uint index) {
    const vec3 colors[8] = vec3[](vec3(0.62, 0.66, 0.72), vec3(0.10, 0.36, 0.80), vec3(0.12, 0.60, 0.28), vec3(0.90, 0.68, 0.08),
                                  vec3(0.88, 0.28, 0.06), vec3(0.72, 0.08, 0.30), vec3(0.42, 0.14, 0.72), vec3(0.06, 0.60, 0.64));
    return colors[index % 8];
}

void main() {
    Patch p = load_patch(subdiv_ids.w);
    uint level = patch_level(p);
    vec2 uv = abs(subdiv_uvs.zw / place_size(p.place) - vec2(p.place.u, p.place.v));
    vec2 pixel = fwidth(subdiv_uvs.zw) / place_size(p.place);
    if (SHADING == SHADING_KIND_LEVELS && p.place.tree) {
        Leaf leaf = descend(side_count(p), p.source, clamp(uv, 0.0, 1.0));
        level += findMSB(uint(abs(leaf.scale)));
        uv = leaf.uv;
        pixel *= abs(leaf.scale);
    }
    // Darkens the outline. A whole polygon's Ptex coordinates jump, so it gets none.
    vec2 inside = side_count(p) == 4 ? min(uv, 1.0 - uv) / pixel : min(uv / pixel, (1.0 - uv.x - uv.y) / (pixel.x + pixel.y));
    float outline = p.place.polygon ? 1.0 : mix(0.35, 1.0, clamp(min(inside.x, inside.y), 0.0, 1.0));
    float light = 0.1 + 0.9 * abs(dot(normalize(subdiv_normal), camera_axis()));
    // Regular patches keep the grey to themselves.
    uint index = SHADING == SHADING_KIND_LEVELS ? level : draw.kind == REGULAR_KIND ? 0 : 1 + (draw.kind - 1) % 7;
    out_color = vec4(palette(index) * outline * light, 1.0);
}
