// A patch's point and derivatives at a site, with a sound normal everywhere. Needs the kind's `evaluate`.
#include "rim.glsl"

// A place on a patch, which may be on one of its sides.
struct Site {
    vec2 uv;
    bool on_rim;
    int side;
    RimPlace rim;
};

Site inner_site(vec2 uv) {
    return Site(uv, false, 0, RimPlace(Edge(0, uvec2(0), Owner(0, 0), EdgeFlags(false, false, false)), 0.0));
}

// Where the derivatives give no normal, they are taken this much nearer the centre.
const float NUDGE = 1.0 / 512.0;

struct Evaluated {
    // With this patch's own derivatives.
    SurfacePoint own;
    // What the first evaluation gave: on an edge that a tree owns, the same for all who share it.
    SurfacePoint first;
};

// One loop holds all the cases, so that `evaluate` is compiled once. It runs for the edge's owner,
// for this patch if the edge is sharp, and once more if there was no normal.
Evaluated evaluate_site(Patch p, Site site) {
    Patch source = p;
    vec2 uv = site.uv;
    bool foreign = false, nudged = false;
    Edge edge = site.rim.edge;
#ifdef IS_TREE
    if (site.on_rim && edge.flags.in_tree && !at_vertex(site.rim)) {
        foreign = edge.owner.id != p.id || edge.owner.corner != site.side;
        source = load_patch(edge.owner.id);
        uv = on_side(SIDES, int(edge.owner.corner), site.rim.t);
    }
#endif
    Evaluated result;
    result.first = SurfacePoint(vec3(0.0), vec3(0.0), vec3(0.0), 1.0);
    result.own = result.first;
    [[dont_unroll]] for (int pass = 0; pass < 3; ++pass) {
        result.own = evaluate(source, uv);
        if (pass == 0) result.first = result.own;
        if (foreign && !edge.flags.is_smooth) {
            source = p;
            uv = site.uv;
            foreign = false;
        } else if (!nudged && has_no_normal(result.own)) {
            uv = mix(uv, domain_centre(SIDES), NUDGE);
            nudged = true;
        } else {
            break;
        }
    }
#ifdef IS_TREE
    if (foreign) {
        // The owner's face may be half as wide as this one.
        float scale = exp2(float(patch_level(source)) - float(patch_level(p)));
        result.own = across_edge(SIDES, result.own, int(edge.owner.corner), site.side);
        result.own.du *= scale;
        result.own.dv *= scale;
    }
#endif
    result.own.p = result.first.p;
    result.own.weight = result.first.weight;
    return result;
}
