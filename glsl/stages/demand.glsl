// How kernels leave what a view needs.
#include "../lib/domain.glsl"
#include "../lib/factors.glsl"

// Records a need that may call for tiles, or be more than any patch can have.
void note_need(float segments, bool in_view) {
    // z stays 0 until then, so that `tiles.comp` does not run. A transition has two edges, each rounded up.
    if (segments > float(most_whole() / 2 - 1)) raise_work(TILE_DISPATCH_WORD + DISPATCH_Z_WORD, tessellation.instances);
    if (in_view && segments * float(ONE_SEGMENT) > float(MAX_NEED)) raise_work(CAPPED_WORD, 1);
}

// In bounds: of an end cap that could be refined, and of one at the deepest level.
void note_cap_errors(vec2 errors) {
    if (errors.x > CAP_SHARE) raise_work(LEVELS_MISSING_WORD, uint(min(ceil(log2(errors.x / CAP_SHARE)), float(DEEPEST_LEAF))));
    if (errors.y > 1.0) raise_work(OUT_OF_LEVELS_WORD, 1);
}

// Asks for even segments along a side.
void ask_of_side(uint instance, uint word, uint need) {
    uvec2 halves = side_halves(word);
    if (is_split(word)) {
        need = (need + 1) / 2;
        raise_work(edge_need_word(instance, edge_of(halves.y)), need);
    }
    raise_work(edge_need_word(instance, edge_of(halves.x)), need);
}

void ask_for_even_grid(Patch p, uint instance, InnerNeeds needs) {
    store_work(patch_need_word(instance, p.id), pack_inner_needs(needs));
    uvec4 words = side_words(p.id);
    [[dont_unroll]] for (int side = 0; side < side_count(p); ++side) {
        ask_of_side(instance, pick(words, side), square_side(side_count(p), side) % 2 == 0 ? needs.u : needs.v);
    }
}
