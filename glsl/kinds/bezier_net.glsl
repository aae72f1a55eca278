// The bicubic net of a kind whose parts open with the corner, its two edge points and its inner point.
Net own_net() {
    Net net;
    [[unroll]] for (int i = 0; i < 4; ++i) place_corner(net, i, PART(i, NET_SLOT_POSITION), PART(i, NET_SLOT_AHEAD), PART(i, NET_SLOT_BEHIND), PART(i, NET_SLOT_INNER));
    return net;
}
