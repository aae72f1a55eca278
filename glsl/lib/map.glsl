// Reading a map whose image may hold several UDIM tiles.

// From texture coordinates, with t = 1 - v, to those of the image.
vec2 image_coordinates(MapPlace place, vec2 st) {
    precise vec2 at = (st - place.origin) * place.tile_size;
    return at;
}

// Whether image coordinates lie more than `margin` beyond a set of tiles.
bool is_beyond_tiles(MapPlace place, vec2 at, vec2 margin) {
    precise vec2 excess = abs(at - 0.5) - 0.5;
    return place.is_udim != 0 && any(greaterThan(excess, margin));
}
