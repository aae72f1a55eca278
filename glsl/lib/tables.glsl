// Reads the records of patches, sides and edges.
#ifndef TABLES_GLSL
#define TABLES_GLSL

// A `PatchHeader`, with its number and its place unpacked.
struct Patch {
    uint id;
    uint ptex;
    Place place;
    uint source;
    uint detail;
};

uvec4 patch_header(uint id) { return table(tables.patches + PATCH_TEXELS * id); }

Patch patch_from(uint id, uvec4 texel) {
    PatchHeader header = read_patch_header(texel);
    return Patch(id, header.ptex, unpack_place(header.place), header.source, header.detail);
}

Patch load_patch(uint id) { return patch_from(id, patch_header(id)); }

// How often a cage edge is halved to give the patch's side.
uint patch_level(Patch p) { return p.place.depth + uint(p.place.sub_face); }

int side_count(Patch p) { return p.place.triangle ? 3 : 4; }

float place_size(Place place) { return ldexp(1.0, -int(place.depth)); }

uint pick(uvec4 words, int index) {
    return index < 2 ? (index == 0 ? words.x : words.y) : (index == 2 ? words.z : words.w);
}

// A `SideWord` for each side.
uvec4 side_words(uint id) { return table(tables.patches + PATCH_TEXELS * id + 1); }

bool is_split(uint word) { return TRANSITIONS && unpack_side_word(word).split; }

bool is_reversed(uint word) { return unpack_side_word(word).reversed; }

uint edge_of(uint word) { return unpack_side_word(word).target; }

// The words of a transition's halves; a whole side gives its own twice.
uvec2 side_halves(uint word) { return is_split(word) ? table(edge_of(word)).xy : uvec2(word); }

// An `EdgeRecord`, unpacked.
struct Edge {
    uint id;
    uvec2 vertices;
    Owner owner;
    EdgeFlags flags;
};

Edge load_edge(uint id) {
    EdgeRecord record = read_edge_record(table(tables.edges + id));
    return Edge(id, uvec2(record.first_vertex, record.last_vertex), unpack_owner(record.owner),
                unpack_edge_flags(record.flags));
}

Owner vertex_owner(uint vertex) { return unpack_owner(table_word(tables.vertex_owner_words + vertex)); }

#endif
