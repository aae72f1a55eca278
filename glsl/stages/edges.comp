#version 450
// One edge that graded patches asked something of: the greatest of their profiles, as knots.
#include "compute.glsl"
#include "grading.glsl"

// The profile of one half of a transition, from the half of the side's profile that covers it. The
// edge's nodes are the side's, one further in, and its far half spans the side's last two bins.
Profile over_own_edge(HalfProfile h) {
    HalfProfile near = HalfProfile(max(h[0].xx, h[0].yy), h[0].yz, h[0].w, h[1].xyz, h[1].w, h[2].x, 0.5 * (h[2].x + h[2].y), h[2].y), far;
    [[unroll]] for (int i = 0; i < 3; ++i) far[i] = mix(mix(h[2].wwww, h[2].zzzz, min(4.0 * NODE[i], 1.0)), h[2].yyyy, max(4.0 * NODE[i] - 1.0, 0.0));
    return Profile(0.5 * near, 0.5 * far);
}

// In the edge's direction.
Profile load_profile(ProfileLink link) {
    Profile p = Profile(load_half(slot_half(link.slot, link.side, false)), load_half(slot_half(link.slot, link.side, true)));
    bool second = TRANSITIONS && link.second;
    if (TRANSITIONS && link.split) p = over_own_edge(second ? p.second : p.first);
    return link.reversed != second ? Profile(p.second, p.first) : p;
}

void main() {
    if (job_index() >= work(EDGE_JOBS_WORD)) return;
    uint at = work(states.edge_job_words + job_index());
    HalfProfile least = with_floor(even_half(0.0), float(work(at)) / float(ONE_SEGMENT));
    Profile p = Profile(least, least);
    ProfileLink link = unpack_profile_link(work(list_word(at)));
    for (uint sides = 0; link.in_use && sides < MOST_SPOKES; ++sides) {
        Profile asked = load_profile(link);
        p = Profile(greater(p.first, asked.first), greater(p.second, asked.second));
        link = unpack_profile_link(work(link_word(link)));
    }

    Masses masses = masses_of(p, MOST_LEFT);
    float segments = masses.total;
    uint list = 0;
    if (!is_even_enough(p, need_of(segments))) {
        Knots even = knots_for(need_of(segments), 0);
        list = take_knots(even.count - 1);
        if (list != 0) list_knots(p, masses, even, list);
        else segments = highest(p);
    } else if (segments > 1.0) {
        // The stitch takes the rest of the count as slack.
        segments = max(segments, highest(p));
    }
    note_need(segments, true);
    store_work(at, need_of(segments));
    store_work(list_word(at), list);
}
