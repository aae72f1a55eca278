// Second derivatives, normals and lengths of a quartic triangle, from its values at quarters.

// Columns uu, uv and vv, over the half-size triangle that starts at (i, j).
mat3 second_derivatives(Lattice net, int i, int j) {
    vec3 origin = at(net, i, j), u = at(net, i + 1, j), v = at(net, i, j + 1);
    return 16.0 * mat3(origin + at(net, i + 2, j) - 2.0 * u, origin + at(net, i + 1, j + 1) - u - v,
                       origin + at(net, i, j + 2) - 2.0 * v);
}

vec4 cell_errors(mat3 h) { return cell_errors(h[0], h[1], h[2]); }

void piece_errors(Lattice net, inout vec4 inner, inout vec4 outer) {
    mat3 corners[3] = mat3[](second_derivatives(net, 0, 0), second_derivatives(net, 2, 0), second_derivatives(net, 0, 2));
    mat3 sides[3] = mat3[](second_derivatives(net, 1, 0), second_derivatives(net, 1, 1), second_derivatives(net, 0, 1));
    mat3 mean = (sides[0] + sides[1] + sides[2]) / 3.0;
    [[unroll]] for (int i = 0; i < 3; ++i) {
        inner = max(inner, max(cell_errors(corners[i]), cell_errors(sides[i])));
        // Both kinds of sample lie halfway from the middle to the border.
        outer = max(outer, max(cell_errors(2.0 * corners[i] - mean), cell_errors(2.0 * sides[i] - mean)));
    }
}

void add_normals(inout Survey s, Lattice net) {
    // Written out, as compilers unroll no loop whose length depends on an outer one.
#define CELL(i, j) add_normal(s, at(net, i + 1, j) - at(net, i, j), at(net, i, j + 1) - at(net, i, j))
    CELL(0, 0); CELL(1, 0); CELL(2, 0); CELL(3, 0);
    CELL(0, 1); CELL(1, 1); CELL(2, 1);
    CELL(0, 2); CELL(1, 2);
    CELL(0, 3);
#undef CELL
    // The derivative at an end of a quartic, up to a factor.
#define START(i, j, di, dj) (48.0 * at(net, i + di, j + dj) - 36.0 * at(net, i + 2 * di, j + 2 * dj) \
    + 16.0 * at(net, i + 3 * di, j + 3 * dj) - 3.0 * at(net, i + 4 * di, j + 4 * dj) - 25.0 * at(net, i, j))
    add_normal(s, START(0, 0, 1, 0), START(0, 0, 0, 1));
    add_normal(s, START(4, 0, -1, 1), START(4, 0, -1, 0));
    add_normal(s, START(0, 4, 0, -1), START(0, 4, 1, -1));
#undef START
}

vec2 piece_lengths(Lattice net) {
    vec3 sums = vec3(0.0);
    [[unroll]] for (int i = 0; i < 4; i += 2) {
        sums += vec3(distance(at(net, i, 0), at(net, i + 2, 0)), distance(at(net, 0, i), at(net, 0, i + 2)),
                     distance(at(net, 4 - i, i), at(net, 2 - i, i + 2)));
    }
    return vec2(largest(sums));
}
