// From a patch's own coordinates to those of OpenSubdiv's Ptex faces.
#ifndef PTEX_GLSL
#define PTEX_GLSL
#include "domain.glsl"
#include "tables.glsl"

struct Ptex {
    uint face;
    vec2 uv;
    // Columns: how `uv` moves with the patch's u and v.
    mat2 slope;
};

// Inverts the bilinear map of the sub-face that holds the point, on a regular polygon.
Ptex polygon_ptex(Patch p, vec2 uv) {
    RingDetail detail = unpack_ring_detail(p.detail);
    int sides = int(detail.polygon_sides), sector = int(detail.sector);
    precise vec3 w = vec3(1.0 - uv.x - uv.y, uv);
    if (sides == 3) sector = triangle_sector(uv, w);
    // The centre is at `reach` times the sum of a corner's two sides.
    float reach = sides == 3 ? 1.0 / 3.0 : 0.72360680, twist = reach - 0.5;
    precise float lead = 2.0 * min(w.x, w.y), rise = reach * w.z, b = 0.5 + twist * lead;
    precise float depth = 2.0 * rise / (b + sqrt(b * b + 4.0 * twist * rise));
    precise vec2 at = clamp(vec2(lead + depth, depth), 0.0, 1.0);
    bool second = w.y > w.x;
    at = second ? at.yx : at;
    int corner = (sector + int(second)) % sides;

    // The patch's axes in terms of the sub-face's two cage sides, then through the bilinear map.
    mat2 axes = second ? mat2(0.0, -1.0, reach, reach - 1.0) : mat2(1.0, 0.0, reach, reach);
    if (sides == 3) axes = corner == 0 ? mat2(1.0) : corner == 1 ? mat2(0, -1, 1, -1) : mat2(-1, 1, -1, 0);
    mat2 bilinear = mat2(0.5 + twist * at.y, twist * at.y, twist * at.x, 0.5 + twist * at.x);
    return Ptex(p.ptex + corner, at, inverse(bilinear) * axes);
}

Ptex ptex_at(Patch p, vec2 uv) {
    if (POLYGONS && p.place.polygon) return polygon_ptex(p, uv);
    float direction = p.place.flipped ? -1.0 : 1.0, size = place_size(p.place);
    precise vec2 at = (vec2(p.place.u, p.place.v) + direction * uv) * size;
    return Ptex(p.ptex, at, mat2(direction * size));
}

uint cage_face(uint ptex_face) { return table_word(tables.ptex_face_words + ptex_face); }

#endif
