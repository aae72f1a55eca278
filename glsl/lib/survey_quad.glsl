// Second derivatives, normals and lengths of a bicubic, from its values at thirds.

// Each quadrant is taken from its corner (i, j), with (di, dj) pointing inwards.
const ivec4 QUADRANTS[4] = ivec4[](ivec4(0, 0, 1, 1), ivec4(3, 0, -1, 1), ivec4(3, 3, -1, -1), ivec4(0, 3, 1, -1));
#define Q(a, b) at(net, QUADRANTS[q].x + (a) * QUADRANTS[q].z, QUADRANTS[q].y + (b) * QUADRANTS[q].w)

#define UU(a, b) (9.0 * (Q(a - 1, b) + Q(a + 1, b) - 2.0 * Q(a, b)))
#define VV(a, b) (9.0 * (Q(a, b - 1) + Q(a, b + 1) - 2.0 * Q(a, b)))
#define UV(a, b) (9.0 * (Q(a, b) + Q(a + 1, b + 1) - Q(a + 1, b) - Q(a, b + 1)))

// A cubic strays from its chord as a parabola would whose second derivative is the cubic's this far
// from the one at a third to the one at two thirds.
const float CHORD = 0.31;

void piece_errors(Lattice net, inout vec4 inner, inout vec4 outer) {
    [[unroll]] for (int q = 0; q < 4; ++q) {
        vec3 twist = mix(UV(1, 1), UV(0, 0), 0.35);
        vec3 border_uu = mix(UU(1, 0), UU(2, 0), CHORD), border_vv = mix(VV(0, 1), VV(0, 2), CHORD);
        inner = max(inner, cell_errors(mix(UU(1, 1), UU(2, 1), CHORD), twist, mix(VV(1, 1), VV(1, 2), CHORD)));
        inner.xy = max(inner.xy, vec2(length(border_uu), length(border_vv)) / 8.0);
        outer = max(outer, cell_errors(2.0 * UU(1, 0) - UU(2, 0), 1.5 * UV(0, 0) - 0.5 * UV(1, 1), 2.0 * VV(0, 1) - VV(0, 2)));
        outer = max(outer, cell_errors(2.0 * UU(1, 1) - UU(2, 1), 1.5 * UV(0, 1) - 0.5 * UV(1, 1), VV(0, 1)));
        outer = max(outer, cell_errors(UU(1, 0), 1.5 * UV(1, 0) - 0.5 * UV(1, 1), 2.0 * VV(1, 1) - VV(1, 2)));
    }
}

// The derivative at an end of a cubic, up to a factor.
#define START(a, b, c, d) (18.0 * (b - a) - 9.0 * (c - a) + 2.0 * (d - a))

void add_normals(inout Survey s, Lattice net) {
    [[unroll]] for (int q = 0; q < 4; ++q) {
        float turn = float(QUADRANTS[q].z * QUADRANTS[q].w);
        add_normal(s, turn * START(Q(0, 0), Q(1, 0), Q(2, 0), Q(3, 0)), START(Q(0, 0), Q(0, 1), Q(0, 2), Q(0, 3)));
        add_normal(s, turn * START(Q(0, 1), Q(1, 1), Q(2, 1), Q(3, 1)), Q(0, 2) - Q(0, 0));
        add_normal(s, turn * (Q(2, 0) - Q(0, 0)), START(Q(1, 0), Q(1, 1), Q(1, 2), Q(1, 3)));
        add_normal(s, turn * (Q(2, 1) - Q(0, 1)), Q(1, 2) - Q(1, 0));
    }
}

#undef START
#undef UV
#undef VV
#undef UU
#undef Q

vec2 piece_lengths(Lattice net) {
    vec2 longest = vec2(0.0);
    [[unroll]] for (int line = 0; line < 4; line += 3) {
        vec2 sum = vec2(0.0);
        [[unroll]] for (int i = 0; i < 3; ++i) {
            sum += vec2(distance(at(net, i, line), at(net, i + 1, line)), distance(at(net, line, i), at(net, line, i + 1)));
        }
        longest = max(longest, sum);
    }
    return longest;
}
