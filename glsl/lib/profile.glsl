// A *profile*: the segments per unit of parameter that a line needs, at fixed nodes.
// Features lie on a patch's sides, so the nodes crowd towards both ends.
//
// A segment may hold a *mass*, the integral of that density, of at most one.
#ifndef PROFILE_GLSL
#define PROFILE_GLSL

// Half of a profile, from an end to the middle.
#define HalfProfile mat3x4
const int NODES = 12;
const HalfProfile NODE = HalfProfile(vec4(0, 1, 2, 4) / 1024.0, vec4(1, 2, 4, 8) / 128.0, vec4(1, 2, 3, 4) / 8.0);
const HalfProfile NODE_BEFORE = HalfProfile(-1.0, NODE[0].xyz, NODE[0].w, NODE[1].xyz, NODE[1].w, NODE[2].xyz);
const HalfProfile NODE_AFTER = HalfProfile(NODE[0].yzw, NODE[1].x, NODE[1].yzw, NODE[2].x, NODE[2].yzw, 1.0);
#define AT_NODE(values, i) values[(i) / 4][(i) % 4]

// The second half runs from the far end back to the middle.
struct Profile {
    HalfProfile first;
    HalfProfile second;
};

HalfProfile even_half(float value) { return HalfProfile(vec4(value), vec4(value), vec4(value)); }

HalfProfile greater(HalfProfile a, HalfProfile b) { return HalfProfile(max(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2])); }

HalfProfile root_of(HalfProfile h) { return HalfProfile(sqrt(h[0]), sqrt(h[1]), sqrt(h[2])); }

float highest(HalfProfile h) {
    vec4 most = max(max(h[0], h[1]), h[2]);
    return max(max(most.x, most.y), max(most.z, most.w));
}

float highest(Profile p) { return highest(greater(p.first, p.second)); }

// Raises every node next to a stretch to the values, which are linear between its ends.
void raise(inout HalfProfile h, vec2 stretch, vec2 values) {
    float inverse = 1.0 / (stretch.y - stretch.x);
    [[unroll]] for (int i = 0; i < 3; ++i) {
        vec4 beside = vec4(greaterThan(NODE_AFTER[i], stretch.xxxx)) * vec4(lessThan(NODE_BEFORE[i], stretch.yyyy));
        vec4 far = beside * clamp((NODE[i] - stretch.x) * inverse, 0.0, 1.0);
        h[i] = max(h[i], (beside - far) * values.x + far * values.y);
    }
}

// The stretches between neighbouring nodes, from the first end to the last.
const int BINS = 2 * (NODES - 1);

float bin_start(int bin) { return bin < NODES ? AT_NODE(NODE, min(bin, NODES - 1)) : 1.0 - AT_NODE(NODE, min(BINS - bin, NODES - 1)); }

// The densities at a bin's two ends.
vec2 bin_densities(Profile p, int bin) {
    int near = min(bin, BINS - 1 - bin);
    return bin == near ? vec2(AT_NODE(p.first, near), AT_NODE(p.first, near + 1))
                       : vec2(AT_NODE(p.second, near + 1), AT_NODE(p.second, near));
}

struct Masses {
    float bins[BINS];
    float total;
};

// A chord that leaves a narrow bend of mass m for a flat stretch strays by up to 4 m², not m², as
// if the bend had twice its mass. So every bin leaves half its mass to the next, which sums to
// that. More than `most_left` is not needed: the segment then ends before it gets far.
Masses masses_of(Profile p, float most_left) {
    Masses m;
    [[unroll]] for (int bin = 0; bin < BINS; ++bin) {
        vec2 ends = bin_densities(p, bin);
        // It is the square, the curvature, that is linear in a cubic, and a chord strays by its mean.
        float mean = sqrt(0.5 * dot(ends, ends));
        m.bins[bin] = mean * (bin_start(bin + 1) - bin_start(bin));
    }
    [[unroll]] for (int bin = 1; bin < BINS; ++bin) m.bins[bin] = max(m.bins[bin], min(0.5 * m.bins[bin - 1], most_left));
    m.total = m.bins[BINS - 1];
    [[unroll]] for (int bin = BINS - 2; bin >= 0; --bin) {
        m.bins[bin] = max(m.bins[bin], min(0.5 * m.bins[bin + 1], most_left));
        m.total += m.bins[bin];
    }
    return m;
}

// A segment holds a mass of at most one, so a bend leaves it at most a half.
const float MOST_LEFT = 0.5;

// The parameter before which this share of the mass lies.
float quantile(Profile p, Masses m, float share) {
    float wanted = share * m.total, sum = 0.0;
    // The bin's mass and the part of it that is wanted; its ends; its densities.
    vec2 mass = vec2(0.0), ends = vec2(0.0), densities = vec2(0.0);
    [[unroll]] for (int bin = 0; bin < BINS; ++bin) {
        bool reached = wanted >= sum;
        mass = reached ? vec2(m.bins[bin], wanted - sum) : mass;
        ends = reached ? vec2(bin_start(bin), bin_start(bin + 1)) : ends;
        densities = reached ? bin_densities(p, bin) : densities;
        sum += m.bins[bin];
    }
    // What a neighbour left is spread evenly, so only the bin's own density has a slope.
    float part = mass.y / mass.x, slope = 0.5 * (densities.y - densities.x) * (ends.y - ends.x) / mass.x;
    float level = 1.0 - slope, x = 2.0 * part / max(level + sqrt(max(level * level + 4.0 * slope * part, 0.0)), 1e-9);
    float t = mix(ends.x, ends.y, min(x, 1.0));
    // A NaN, from points that a host's buffer held, fails the comparison.
    return t >= 0.0 && t <= 1.0 ? t : share;
}

#endif
