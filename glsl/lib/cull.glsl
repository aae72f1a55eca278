// Whether a patch cannot be seen. Depth planes are left alone: the host may clamp depth.
#include "instance.glsl"
#include "math.glsl"
#include "measure.glsl"

bool outside_frustum(uint instance, mat4 view_projection, vec4 sphere) {
    mat4 rows = clip_rows(instance, view_projection);
    bool outside = false;
    [[unroll]] for (int i = 0; i < 5; ++i) {
        vec4 plane = rows[3] + (i == 4 ? 0.0 : i % 2 == 0 ? 1.0 : -1.0) * rows[i / 2];
        outside = outside || dot(plane, vec4(sphere.xyz, 1.0)) < -sphere.w * safe_length(plane.xyz);
    }
    return outside;
}

// True if every normal of the cone points away from the eye, from every point of the sphere.
bool faces_away(vec4 eye, vec4 sphere, vec4 cone) {
    vec3 sight = sphere.xyz * eye.w - eye.xyz;
    float off_axis = acos(clamp(dot(unit(sight), unit(cone.xyz)), -1.0, 1.0));
    // The cosine of the widest angle to a normal is at least 2/π of what that lacks of a right angle.
    float least = 1.0 - cone.w - off_axis / RIGHT_ANGLE;
    return least * safe_length(sight) > sphere.w * eye.w;
}
