// Whether a patch cannot be seen. Depth planes are left alone: the host may clamp depth.
#ifndef CULL_GLSL
#define CULL_GLSL
#include "instance.glsl"
#include "math.glsl"
#include "measure.glsl"

// A lower bound on a sphere's distance from the view; 0 if it may be in it.
float distance_outside(mat4 rows, vec4 sphere) {
    float outside = 0.0;
    [[unroll]] for (int i = 0; i < 5; ++i) {
        vec4 plane = rows[3] + (i == 4 ? 0.0 : i % 2 == 0 ? 1.0 : -1.0) * rows[i / 2];
        outside = max(outside, -dot(plane, vec4(sphere.xyz, 1.0)) * rescale(safe_length(plane.xyz)) - sphere.w);
    }
    return outside;
}

bool outside_frustum(uint instance, mat4 view_projection, vec4 sphere) {
    return distance_outside(clip_rows(instance, view_projection), sphere) > 0.0;
}

// True if every normal of the cone points away from the eye, from every point of the sphere.
bool faces_away(vec4 eye, vec4 sphere, vec4 cone) {
    vec3 sight = sphere.xyz * eye.w - eye.xyz;
    float off_axis = acos(clamp(dot(unit(sight), unit(cone.xyz)), -1.0, 1.0));
    float least = cos(min(off_axis + cone.w * RIGHT_ANGLE, 2.0));
    return cone.w < 1.0 && least * safe_length(sight) > sphere.w * eye.w;
}

#endif
