// A patch's frame at a point, with a sound normal everywhere. Needs the kind's `evaluate`.

// Where the derivatives give no normal, they are taken this much nearer the centre.
const float NUDGE = 1.0 / 512.0;

struct Settled {
    // This patch's own derivatives.
    Frame own;
    // What the first evaluation gave: on an edge that a tree owns, the same for all who share it.
    Frame first;
};

// One loop holds all the cases, so that `evaluate` is compiled once.
Settled settle(Patch p, Site site) {
    Patch source = p;
    vec2 uv = site.uv;
    bool foreign = false, nudged = false;
#ifdef IS_TREE
    Edge edge = site.rim.edge;
    if (site.on_rim && edge.in_tree && !at_vertex(site.rim)) {
        foreign = edge.owner != p.id || edge.owner_side != site.side;
        source = load_patch(edge.owner);
        uv = on_side(SIDES, edge.owner_side, site.rim.t);
    }
#endif
    Settled result;
    result.first = Frame(vec3(0.0), vec3(0.0), vec3(0.0), 1.0);
    [[dont_unroll]] for (int pass = 0;; ++pass) {
        result.own = evaluate(source, uv);
        if (pass == 0) result.first = result.own;
        if (foreign && !site.rim.edge.is_smooth) {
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
        result.own = across_edge(SIDES, result.own, edge.owner_side, site.side);
        result.own.du *= scale;
        result.own.dv *= scale;
    }
#endif
    result.own.p = result.first.p;
    result.own.weight = result.first.weight;
    return result;
}

Site inner_site(vec2 uv) {
    return Site(uv, false, 0, RimPlace(Edge(0, uvec2(0), 0, 0, false, false, false), 0.0));
}
