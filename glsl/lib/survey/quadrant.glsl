// Surveys one quadrant of a patch: its bounds and, with `CURVATURE`, its profiles.
#include "../profile.glsl"
#include "bounds.glsl"
#include "region.glsl"
#if SIDES == 4
#include "bicubic.glsl"
#else
#include "quartic.glsl"
#endif
#include "pieces.glsl"
#include "sight.glsl"
#include "density.glsl"

// Near the eye a region is split in four, until perspective changes little across it. The quarters
// fade in over the first two spreads, and only then does the whole fade out, so nothing jumps.
const vec3 SPLIT_SPREADS = vec3(0.24, 0.27, 0.3);
const int MOST_SPLITS = 6;
// What rounding may leave in a refined point, as a share of its distance from the origin.
const float POINT_NOISE = 1.2e-7;

struct Survey {
    Bounds bounds;
    Sight sight;
    // In bounds: the worst of an end cap in view that could be refined, and of one that could not.
    vec2 cap_errors;
    // In bounds, of a triangle drawn flat.
    float flat_error;
    // The patch's distance from the view.
    float outside;
};

// Squared densities along u and v: over all of the quadrant, and near its two outer sides.
struct Quadrant {
    HalfProfile u;
    HalfProfile v;
    HalfProfile u_side;
    HalfProfile v_side;
};

void add_densities(inout Survey s, inout Quadrant q, Patch p, Piece piece, Region r, Bends b, Seen seen, float weight, float nearer) {
#ifdef IS_TREE
    // A deep leaf's second differences may be no more than rounding.
    vec2 noise = POINT_NOISE * (largest(s.bounds.centre) * s.bounds.scale + 1.0) / (piece.size * piece.size) * vec2(1.0);
#else
    const vec2 noise = vec2(0.0);
#endif
    float unseen = unseen_floor(p, seen.outside, seen.radius), largest_scale = 0.0;
    // By corner.
    vec4 u, v, u_side, v_side;
    [[unroll]] for (int k = 0; k < 4; ++k) {
        mat3 magnify = magnifier(s.sight, seen, b.at[k].p, nearer);
        float scale = sqrt(max(dot(magnify[0], magnify[0]), dot(magnify[1], magnify[1])));
        vec3 uu = b.at[k].uu * magnify, vv = b.at[k].vv * magnify;
        Density d = density_at(uu, b.at[k].uv * magnify, vv, noise * scale, s.sight.in_view);
        vec2 at = mix(r.near, r.far, bvec2(k % 2, k / 2));
        u[k] = d.inside.x;
        v[k] = d.inside.y;
        u_side[k] = side_density(d.side.x, d.inside.y, at.y);
        v_side[k] = side_density(d.side.y, d.inside.x, at.x);
        largest_scale = max(largest_scale, scale);
        // A triangle's centre strays by up to 4/3 of what its sides do.
        if (SIDES == 3) s.flat_error = max(s.flat_error, max(max(length(uu), length(vv)) / 6.0, unseen));
    }
    vec2 least = vec2(unseen * unseen), along_u = vec2(r.near.x, r.far.x), along_v = vec2(r.near.y, r.far.y);
    raise(q.u, along_u, weight * max(max(u.xy, u.zw), least));
    raise(q.u_side, along_u, weight * max(max(u_side.xy, u_side.zw), least));
    raise(q.v, along_v, weight * max(max(v.xz, v.yw), least));
    raise(q.v_side, along_v, weight * max(max(v_side.xz, v_side.yw), least));
    s.outside = min(s.outside, weight > 0.0 ? seen.outside : 1e30);
    float cap_error = seen.outside == 0.0 ? weight * piece.cap_error * piece_length(piece, r, b) * largest_scale : 0.0;
    s.cap_errors = max(s.cap_errors, piece.level < DEEPEST_LEAF ? vec2(cap_error, 0.0) : vec2(0.0, cap_error));
}

// The part of a region that a path names, with two bits for each split.
Region split_region(Region whole, uint path, int splits) {
    uvec2 at = uvec2(0);
    [[unroll]] for (int i = 0; i < MOST_SPLITS; ++i) at |= (uvec2(path, path >> 1) >> (2 * i) & 1) << i;
    vec2 size = (whole.far - whole.near) * ldexp(1.0, -splits);
    return Region(whole.near + size * vec2(at), whole.near + size * vec2(at + 1));
}

void survey_region(inout Survey s, inout Quadrant q, Patch p, Piece piece, int quadrant, Region whole) {
    // The weight that each depth of the present path has inherited.
    float weights[MOST_SPLITS + 1];
    [[unroll]] for (int i = 0; i <= MOST_SPLITS; ++i) weights[i] = 1.0;
    uint path = 0;
    int splits = 0;
    // Depth first. Every turn moves on in a tree of finite size.
    do {
        Region r = split_region(whole, path, splits);
        Bends b = region_bends(piece, quadrant, r, splits == 0, s.bounds);
        if (splits == 0 && piece.size > 0.0) {
            vec2 chords = vec2(equal(r.near.yx, vec2(0.0))) * vec2(distance(b.at[0].p, b.at[1].p), distance(b.at[0].p, b.at[2].p));
            vec2 far = domain_corner(4, quadrant);
            s.bounds.lengths += chords.xyxy * vec4(1.0 - far.y, far.x, far.y, 1.0 - far.x);
        }
        if (!CURVATURE) break;

        Seen seen = see(s.sight, r, b);
        bool last = splits == MOST_SPLITS;
        vec2 fades = last ? vec2(0.0) : clamp((seen.spread - SPLIT_SPREADS.xy) / (SPLIT_SPREADS.yz - SPLIT_SPREADS.xy), 0.0, 1.0);
        float weight = 1.0;
        [[unroll]] for (int i = 1; i <= MOST_SPLITS; ++i) weight = i == splits ? weights[i] : weight;
        add_densities(s, q, p, piece, r, b, seen, weight * (1.0 - fades.y), last ? seen.radius : 0.0);

        if (fades.x > 0.0) {
            path <<= 2;
            ++splits;
            [[unroll]] for (int i = 1; i <= MOST_SPLITS; ++i) weights[i] = i == splits ? weight * fades.x : weights[i];
        } else {
            int finished = findLSB(++path) / 2;
            path >>= 2 * finished;
            splits -= finished;
        }
    } while (splits > 0);
}

// `piece` is the patch's only one, unless it has several.
Quadrant survey_quadrant(inout Survey s, Patch p, int quadrant, Piece piece) {
    Quadrant q = Quadrant(even_half(0.0), even_half(0.0), even_half(0.0), even_half(0.0));
    uvec2 range = piece_range(p, quadrant);
    for (uint index = range.x; index < range.y; ++index) {
#ifdef SEVERAL_PIECES
        piece = load_piece(p, quadrant, index, s.bounds);
#endif
        for (uint parts = piece_parts(piece, quadrant); parts != 0; parts &= parts - 1) {
            survey_region(s, q, p, piece, quadrant, piece_region(piece, quadrant, findLSB(parts)));
        }
    }
    return q;
}
