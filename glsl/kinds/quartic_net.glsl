// Evaluates a kind whose parts are b400, b310, b301, b211 and b220 of a quartic triangle.
Net own_net() {
    Net net;
    [[unroll]] for (int i = 0; i < 12; ++i) net.p[i] = vec4(PART(i / 4, i % 4), 0.0);
    [[unroll]] for (int i = 0; i < 4; ++i) net.p[12 + i] = vec4(PART(i % 3, NET_SLOT_MIDDLE), 0.0);
    return net;
}

SurfacePoint evaluate(Patch p, vec2 uv) { return surface_point(quartic(own_net(), barycentric(uv))); }
