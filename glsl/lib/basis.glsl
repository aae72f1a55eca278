// Bicubic and quartic-triangle patches over a net of 16 points. Trees evaluate shared edges with
// these in several pipelines, so they are `precise`.
#ifndef BASIS_GLSL
#define BASIS_GLSL
#include "math.glsl"

// Bicubic: four rows of constant v. Quartic: for each corner b400, b310, b301 and b211, with the
// first index that corner's; then the three sides' b220.
struct Net {
    vec4 p[16];
};

struct Sample {
    vec4 value;
    vec4 du;
    vec4 dv;
};

SurfacePoint surface_point(Sample s) { return SurfacePoint(s.value.xyz, s.du.xyz, s.dv.xyz, 1.0); }

struct Cubic {
    vec4 value;
    vec4 slope;
};

Cubic bernstein(float t) {
    precise float s = 1.0 - t, ss = s * s, st = s * t, tt = t * t;
    precise vec4 value = vec4(ss * s, 3.0 * ss * t, 3.0 * tt * s, tt * t);
    precise vec4 slope = 3.0 * vec4(-ss, ss - 2.0 * st, 2.0 * st - tt, tt);
    return Cubic(value, slope);
}

// The basis of a Bézier net: a code that no B-spline has.
const uint BEZIER = 1u << (4 * SHARPNESS_BITS);

uint side_sharpness(uint basis, int side) { return basis >> (SHARPNESS_BITS * side) & INFINITE_SIDE; }

// The same basis, in a form that tells the compiler that no side is semi-sharp.
uint smooth_or_infinite(uint basis) { return (basis & (BEZIER - 1) / INFINITE_SIDE) * INFINITE_SIDE; }

// The weight of the point past a side, and its slope. Each sharp step halves the weight and the
// span that it reaches over, so beside a straight crease the surface needs no refinement.
vec2 outer_weight(uint sharpness, float t) {
    precise float steps = float(1 << sharpness), left = sharpness == INFINITE_SIDE ? 0.0 : max(1.0 - steps * t, 0.0);
    precise vec2 weight = left * left * vec2(left * ldexp(1.0 / 6.0, -int(sharpness)), -0.5);
    return weight;
}

// From weights of Bézier points to those of a B-spline with sharp ends, plus each `outer` weight
// times the second difference across that end.
vec4 to_bspline(vec4 b, vec2 outer) {
    precise vec2 inner = b.yz * (1.0 / 3.0);
    precise vec2 middle = b.xw - 2.0 * outer + outer.yx + 2.0 * inner + inner.yx;
    return vec4(outer.x, middle, outer.y);
}

Cubic cubic(uint basis, int start_side, int end_side, float t) {
    Cubic b = bernstein(t);
    precise float rest = 1.0 - t;
    vec2 start = outer_weight(side_sharpness(basis, start_side), t), end = outer_weight(side_sharpness(basis, end_side), rest);
    return Cubic(basis == BEZIER ? b.value : to_bspline(b.value, vec2(start.x, end.x)),
                 basis == BEZIER ? b.slope : to_bspline(b.slope, vec2(start.y, -end.y)));
}

vec4 weigh(vec4 w, vec4 a, vec4 b, vec4 c, vec4 d) {
    precise vec4 sum = fma(w.wwww, d, fma(w.zzzz, c, fma(w.yyyy, b, w.x * a)));
    return sum;
}

Sample bicubic(Net net, uint basis, vec2 uv) {
    Cubic u = cubic(basis, 3, 1, uv.x), v = cubic(basis, 0, 2, uv.y);
    precise Sample s = Sample(vec4(0.0), vec4(0.0), vec4(0.0));
    [[unroll]] for (int j = 0; j < 4; ++j) {
        vec4 a = net.p[4 * j], b = net.p[4 * j + 1], c = net.p[4 * j + 2], d = net.p[4 * j + 3];
        vec4 row = weigh(u.value, a, b, c, d);
        s.value = fma(vec4(v.value[j]), row, s.value);
        s.du = fma(vec4(v.value[j]), weigh(u.slope, a, b, c, d), s.du);
        s.dv = fma(vec4(v.slope[j]), row, s.dv);
    }
    return s;
}

// The cubic triangle of the ten points nearest corner `a`; three of them make the quartic.
vec4 quartic_part(Net net, int a, int b, int c, vec3 l) {
    precise vec3 square = l * l, cube = square * l, triple = 3.0 * square;
    precise vec4 sum = weigh(vec4(cube.x, triple.x * l.yz, 6.0 * l.x * l.y * l.z), net.p[4 * a],
                             net.p[4 * a + 1], net.p[4 * a + 2], net.p[4 * a + 3]);
    sum += weigh(vec4(triple.y * l.xz, triple.z * l.xy), net.p[12 + a], net.p[4 * b + 3],
                 net.p[12 + c], net.p[4 * c + 3]);
    sum += cube.y * net.p[4 * b + 2] + cube.z * net.p[4 * c + 1];
    return sum;
}

// `l` weighs the three corners; u runs to the second and v to the third.
Sample quartic(Net net, vec3 l) {
    vec4 a = quartic_part(net, 0, 1, 2, l), b = quartic_part(net, 1, 2, 0, l.yzx);
    vec4 c = quartic_part(net, 2, 0, 1, l.zxy);
    precise Sample s = Sample(l.x * a + l.y * b + l.z * c, 4.0 * (b - a), 4.0 * (c - a));
    return s;
}

vec3 barycentric(vec2 uv) {
    precise vec3 l = vec3(1.0 - uv.x - uv.y, uv);
    return l;
}

// Where corner i's points go in a bicubic net: on the corner, towards the next corner, towards
// the previous one, and inside.
const ivec4 CORNER_SLOTS[4] =
    ivec4[](ivec4(0, 1, 4, 5), ivec4(3, 7, 2, 6), ivec4(15, 14, 11, 10), ivec4(12, 8, 13, 9));

void place_corner(inout Net net, int i, vec3 corner, vec3 ahead, vec3 behind, vec3 inner) {
    net.p[CORNER_SLOTS[i].x] = vec4(corner, 0.0);
    net.p[CORNER_SLOTS[i].y] = vec4(ahead, 0.0);
    net.p[CORNER_SLOTS[i].z] = vec4(behind, 0.0);
    net.p[CORNER_SLOTS[i].w] = vec4(inner, 0.0);
}

#endif
