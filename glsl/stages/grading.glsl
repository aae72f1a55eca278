// From profiles to lists of knots. Patches leave their sides' profiles in their slots, chained to
// the edges, and `edges.comp` takes the greatest along each.
#include "../lib/profile.glsl"
#include "demand.glsl"

// Even a straight line has some density, so that its knots are defined. A fractional spacing takes
// one segment's: a profile under that then makes no difference, and can be left out without a jump.
HalfProfile with_floor(HalfProfile h, float least) {
    return greater(h, even_half(max(least, view_spacing() == SPACING_KIND_EQUAL ? 0.01 : 1.0)));
}

uint slot_half(uint slot, uint side, bool second) { return SLOT_HALVES * slot + 2 * side + uint(second); }

// Half precision would overflow at densities that deep features reach, so this many are one.
const float DENSITY_UNIT = 16.0;

uvec2 pack_halves(vec4 v) {
    v = min(v / DENSITY_UNIT, 65504.0);
    return uvec2(packHalf2x16(v.xy), packHalf2x16(v.zw));
}

vec4 unpack_halves(uvec2 words) { return DENSITY_UNIT * vec4(unpackHalf2x16(words.x), unpackHalf2x16(words.y)); }

void store_half(uint which, HalfProfile h) {
    uint at = states.profiles + HALF_PROFILE_TEXELS * which;
    store(at, uvec4(pack_halves(h[0]), pack_halves(h[1])));
    store(at + 1, uvec4(pack_halves(h[2]), 0, 0));
}

HalfProfile load_half(uint which) {
    uint at = states.profiles + HALF_PROFILE_TEXELS * which;
    uvec4 words = state(at);
    return HalfProfile(unpack_halves(words.xy), unpack_halves(words.zw), unpack_halves(state(at + 1).xy));
}

uint link_word(ProfileLink link) { return states.link_words + slot_half(link.slot, link.side, link.second); }

// Puts a side's profile at the head of its edges' chains. The first to do so lists the edge.
void chain_side(uint instance, uint word, uint slot, uint side) {
    uvec2 halves = side_halves(word);
    for (int part = 0; part <= int(is_split(word)); ++part) {
        uint own = part == 0 ? halves.x : halves.y, at = edge_need_word(instance, edge_of(own));
        ProfileLink link = ProfileLink(true, is_reversed(own), is_split(word), part == 1, side, slot);
        uint before = imageAtomicExchange(work_image, int(list_word(at)), pack_profile_link(link));
        store_work(link_word(link), before);
        if (before == 0) {
            uint job = imageAtomicAdd(work_image, int(EDGE_JOBS_WORD), 1u);
            store_work(states.edge_job_words + job, at);
            dispatch_up_to(EDGE_DISPATCH_WORD, job);
        }
    }
}

// Whether the even knots of this need keep the bound too.
bool is_even_enough(Profile p, uint need) {
    return view_spacing() == SPACING_KIND_EQUAL && (need <= ONE_SEGMENT || highest(p) <= float(knots_for(need, 0).count));
}

// Returns where a list starts, or 0 if there is no room.
uint take_knots(uint count) {
    uint list = take(KNOTS_USED_WORD, count) + 1;
    return list + count <= states.knot_capacity ? list : 0;
}

// Spaces the mass as even knots space the parameter.
void list_knots(Profile p, Masses masses, Knots even, uint list) {
    for (uint k = 1; k < even.count; ++k) {
        store_work(listed_knot_word(list, k), floatBitsToUint(quantile(p, masses, even_knot(even, k))));
    }
}
