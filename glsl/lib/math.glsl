// Small helpers. Those that rim points pass through are `precise`, which holds only within the
// function that declares it.
#ifndef MATH_GLSL
#define MATH_GLSL

// A point of a surface with its derivatives. Only rational patches have a weight other than 1.
struct SurfacePoint {
    vec3 p;
    vec3 du;
    vec3 dv;
    float weight;
};

float largest(vec3 v) { return max(max(abs(v.x), abs(v.y)), abs(v.z)); }

// The factor that brings `size` near 1 before it is squared, so that no scale of model overflows.
float rescale(float size) { return 1.0 / max(size, 1e-36); }

float safe_length(vec3 v) { return largest(v) * length(v * rescale(largest(v))); }

// Zero stays zero.
vec3 unit(vec3 v) {
    precise vec3 scaled = v * rescale(largest(v));
    precise float square = scaled.x * scaled.x + scaled.y * scaled.y + scaled.z * scaled.z;
    precise vec3 result = scaled * inversesqrt(max(square, 1e-30));
    return result;
}

// The cross product of the derivatives, scaled so that the longer has about unit length.
vec3 area(SurfacePoint f) {
    precise float scale = rescale(max(largest(f.du), largest(f.dv)));
    precise vec3 a = f.du * scale, b = f.dv * scale;
    precise vec3 result = a.yzx * b.zxy - a.zxy * b.yzx;
    return result;
}

// Below this the cross product is mostly rounding: a collapsed side, or valence 2.
bool has_no_normal(SurfacePoint f) { return largest(area(f)) < 1e-4; }

vec3 normal_of(SurfacePoint f) { return unit(area(f)); }

vec2 between(vec2 a, vec2 b, float t) {
    precise vec2 result = a + t * (b - a);
    return result;
}

// Weight `node` of the polynomial through `degree` + 1 evenly spaced values on [0, 1].
float lagrange(int degree, int node, float t) {
    precise float x = t * float(degree), product = 1.0, divisor = 1.0;
    [[unroll]] for (int other = 0; other <= 5; ++other) {
        if (other != node && other <= degree) {
            product *= x - float(other);
            divisor *= float(node - other);
        }
    }
    precise float result = product * (1.0 / divisor);
    return result;
}

#endif
