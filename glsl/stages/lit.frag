#version 450
// The built-in material under studio lights that follow the camera.
#include "shading.glsl"
#include "../interface.glsl"

layout(set = 1, binding = 0) uniform sampler2D color_map;
layout(set = 1, binding = 1) uniform sampler2D normal_map;
layout(set = 1, binding = 2, std140) uniform ColorPlace { MapPlace color_place; };
layout(set = 1, binding = 3, std140) uniform NormalPlace { MapPlace normal_place; };

vec4 map_texel(sampler2D map, MapPlace place, vec2 st) {
    vec2 at = image_coordinates(place, st);
    vec4 texel = texture(map, at);
    // With multisampling, a pixel on the rim of the tiles may have its centre beyond it.
    return is_beyond_tiles(place, at, fwidth(at)) ? place.fallback : texel;
}

vec3 mapped_normal(vec3 normal, vec2 st) {
    vec3 bump = 2.0 * map_texel(normal_map, normal_place, st).xyz - 1.0;
    vec3 tangent = unit(subdiv_tangent.xyz - normal * dot(normal, subdiv_tangent.xyz));
    return normalize(mat3(tangent, sign(subdiv_tangent.w) * cross(normal, tangent), normal) * bump);
}

#ifdef STRAND
#include "strand.glsl"
#else
vec3 lamp(vec3 albedo, vec3 normal, vec3 to_eye, vec3 to_lamp) {
    vec3 halfway = normalize(to_eye + to_lamp);
    float fresnel = 0.04 + 0.96 * pow(1.0 - clamp(dot(halfway, to_eye), 0.0, 1.0), 5.0);
    float gloss = 7.0 * pow(max(dot(normal, halfway), 0.0), 48.0);
    return (albedo + fresnel * gloss) * max(dot(normal, to_lamp), 0.0);
}
#endif

void main() {
    // An image's first row is its top.
    vec2 st = vec2(subdiv_uvs.x, 1.0 - subdiv_uvs.y);
    vec4 texel = map_texel(color_map, color_place, st);
    vec3 albedo = draw.user.rgb * texel.rgb * max(subdiv_attribute0.rgb, 0.0);
    vec3 to_eye = direction_to_eye(subdiv_position), smooth_normal = normalize(subdiv_normal);
    vec3 normal = draw_flags().has_normal_map ? mapped_normal(smooth_normal, st) : smooth_normal;
    // This follows the last use of derivatives, which a discard leaves undefined.
    if (CUTOUTS && texel.a < draw.user.a) discard;
    if (!gl_FrontFacing && dot(smooth_normal, to_eye) < 0.0) normal = -normal;

    vec3 right = unit(transpose(draw.view_projection)[0].xyz);
    mat3 camera = mat3(right, unit(cross(to_eye, right)), to_eye);
    vec3 color = albedo * mix(vec3(0.05, 0.045, 0.04), vec3(0.19, 0.21, 0.25), 0.5 + 0.5 * normal.y);
    color += vec3(1.0, 0.94, 0.85) * lamp(albedo, normal, to_eye, normalize(camera * vec3(-0.55, 0.65, 0.6)));
    color += vec3(0.16, 0.19, 0.25) * lamp(albedo, normal, to_eye, normalize(camera * vec3(0.8, -0.1, 0.5)));
    color += vec3(0.35, 0.38, 0.45) * lamp(albedo, normal, to_eye, normalize(camera * vec3(0.6, 0.5, -0.6)));
    // Rolls highlights off instead of clipping them.
    out_color = vec4(color * inversesqrt(1.0 + 0.35 * color * color), 1.0);
}
