// The Bézier points of one sector of an M-sided patch (Myles, Ni and Peters 2008, equations 17 to
// 22). Sector i spans corner i, the next corner and the centre.

// The points that the next sector does not supply.
struct Sector {
    vec3 b400, b310, b220, b130, b301, b211, b121, b202, b112, b103, b004;
};

const float MU = M == 3 ? 1.5 : M == 4 ? 1.0 : 0.69098301;

// A point on the spoke between two sectors, from the one before it and those on either side.
vec3 on_spoke(vec3 before, vec3 left, vec3 right) { return before + (left + right - 2.0 * before) / (2.0 * MU); }

// Valence 2 has no sine to divide by, and takes 1.
float sine(float c) { return c < -0.99 ? 1.0 : sqrt(1.0 - c * c); }

Sector sector(int first) {
    // Relative to the first corner, for precision, and numbered from it.
    vec3 origin = CORNER(first, PM_POSITION), centre = vec3(0.0);
    vec3 v[M], b310[M], b130[M], x[M], y[M], q[M], b112[2];
    const float w = M == 3 ? 2.0 : M == 4 ? 1.0 : -3.0;
    [[unroll]] for (int r = 0; r < M; ++r) {
        int i = (first + r) % M, l = (i + 1) % M;
        v[r] = CORNER(i, PM_POSITION) - origin;
        vec3 ahead = CORNER(i, PM_AHEAD) - origin, behind = CORNER(l, PM_BEHIND) - origin, far = CORNER(l, PM_POSITION) - origin;
        float ci = CONSTANT(i, PM_COSINE), cl = CONSTANT(l, PM_COSINE), sigma = 3.0 / (8.0 * MU * (sine(ci) + sine(cl)));
        b310[r] = (v[r] + 3.0 * ahead) / 4.0;
        b130[r] = (far + 3.0 * behind) / 4.0;
        x[r] = b310[r] + (1.0 + ci) / (4.0 * MU) * (behind - ahead)
             + (2.0 * MU - 1.0 - cl) / (8.0 * MU) * (ahead - v[r]) + sigma * CORNER(i, PM_ACROSS_AHEAD);
        y[r] = b130[r] + (1.0 + cl) / (4.0 * MU) * (ahead - behind)
             + (2.0 * MU - 1.0 - ci) / (8.0 * MU) * (behind - far) + sigma * CORNER(l, PM_ACROSS_BEHIND);
        centre += (w * v[r] + 3.0 * (ahead + behind) + 9.0 * (CORNER(i, PM_INNER) - origin)) / (M * (15.0 + w));
    }
    [[unroll]] for (int r = 0; r < M; ++r) {
        q[r] = on_spoke(on_spoke(v[r], b310[r], b130[(r + M - 1) % M]), x[r], y[(r + M - 1) % M]);
    }
    // This sector's, and the previous one's.
    [[unroll]] for (int back = 0; back < 2; ++back) {
#define R(r) ((r + M - back) % M)
#if M == 3
        b112[back] = centre + (centre - q[R(2)]) / 2.0;
#elif M == 4
        b112[back] = centre + (3.0 * (x[R(0)] + y[R(0)] - y[R(1)] - x[R(3)]) + x[R(1)] + y[R(3)] - x[R(2)] - y[R(2)]) / 16.0;
#else
        const float gamma = -0.80901699;
        b112[back] = MU * (centre + (q[R(3)] - 4.0 * gamma * (q[R(0)] + q[R(1)]) - 4.0 * gamma * gamma * (q[R(2)] + q[R(4)])) / 5.0);
#endif
#undef R
    }
    vec3 b220 = 0.5 * (CORNER(first, PM_AHEAD) + CORNER((first + 1) % M, PM_BEHIND));
    return Sector(origin, origin + b310[0], b220, origin + b130[0], origin + on_spoke(v[0], b310[0], b130[M - 1]),
                  origin + x[0], origin + y[0], origin + q[0], origin + b112[0],
                  origin + on_spoke(q[0], b112[0], b112[1]), origin + centre);
}
