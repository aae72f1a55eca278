// How finely a displacement map must be sampled under a patch. The state has, for each cell of a
// grid over the map and for each mip, how far that mip strays from the full map.
#include "channel.glsl"

// The patch in texture space.
struct Chart {
    vec2 low;
    vec2 high;
    // Along u and v, in texels; for a custom function, in units of the texture.
    vec2 lengths;
};

Chart chart_of(Patch p) {
    int sides = side_count(p);
    vec2 size = CUSTOM_DISPLACED ? vec2(1.0) : displacement_size();
    Chart chart = Chart(vec2(1e30), vec2(-1e30), vec2(0.0));
    vec2 last = vec2(0.0);
    for (int i = 0; i <= sides; ++i) {
        vec2 st = uv_at(p, domain_corner(sides, i % sides)).value.xy;
        float side = i == 0 ? 0.0 : length((st - last) * size);
        chart.lengths = max(chart.lengths, sides == 3 ? vec2(side) : i % 2 == 1 ? vec2(side, 0) : vec2(0, side));
        chart.low = min(chart.low, st);
        chart.high = max(chart.high, st);
        last = st;
    }
    return chart;
}

// The widest step in texels that keeps within `tolerance`, in the map's own units.
float texel_step(Chart chart, float tolerance) {
    vec2 low = floor(chart.low * float(DETAIL_CELLS));
    ivec2 cells = ivec2(clamp(floor(chart.high * float(DETAIL_CELLS)) - low, 0.0, float(DETAIL_CELLS - 1)));
    ivec2 first = ivec2(mod(low, float(DETAIL_CELLS)));
    mat4 worst = mat4(0.0);
    for (int y = 0; y <= cells.y; ++y) {
        for (int x = 0; x <= cells.x; ++x) {
            ivec2 cell = (first + ivec2(x, y)) & int(DETAIL_CELLS - 1);
            uint at = states.detail + DETAIL_MIPS / 4 * (cell.y * DETAIL_CELLS + cell.x);
            [[unroll]] for (int i = 0; i < 4; ++i) worst[i] = max(worst[i], state_vector(at + i));
        }
    }
    float mip = -1.0, before = 0.0;
    [[unroll]] for (int m = 0; m < DETAIL_MIPS; ++m) {
        float error = worst[m / 4][m % 4];
        mip += error <= tolerance ? 1.0 : clamp((tolerance - before) / max(error - before, 1e-30), 0.0, 1.0);
        before = error;
    }
    return exp2(mip);
}
