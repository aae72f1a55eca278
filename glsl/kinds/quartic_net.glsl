// Evaluates a kind whose parts are b400, b310, b301, b211 and b220 of a quartic triangle.
Frame evaluate(Patch p, vec2 uv) {
    Net net;
    [[unroll]] for (int i = 0; i < 12; ++i) net.p[i] = vec4(PART(i / 4, i % 4), 0.0);
    [[unroll]] for (int i = 0; i < 4; ++i) net.p[12 + i] = vec4(PART(i % 3, 4), 0.0);
    return frame_of(quartic(net, barycentric(uv)));
}
