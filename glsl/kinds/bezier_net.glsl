// The bicubic net of a kind whose parts open with the corner, its two edge points and its inner point.
Net bezier_net() {
    Net net;
    [[unroll]] for (int i = 0; i < 4; ++i) place_corner(net, i, PART(i, 0), PART(i, 1), PART(i, 2), PART(i, 3));
    return net;
}
