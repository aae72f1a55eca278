// The records of patches, sides and edges, as `tables/pack/patches.rs` writes them.
#ifndef TABLES_GLSL
#define TABLES_GLSL

struct Patch {
    uint id;
    uint ptex;
    // Where it lies in the Ptex face; see `ptex.glsl`.
    uint cell;
    // The kind's own.
    uvec2 data;
};

const uint CELL_FLIPPED = 1 << 26;
const uint CELL_SUB_FACE = 1 << 27;
const uint CELL_POLYGON = 1 << 28;
const uint CELL_TRIANGLE = 1 << 29;
const uint CELL_TREE = 1 << 30;

Patch load_patch(uint id) {
    uvec4 header = table(tables.patches + 2 * id);
    return Patch(id, header.x, header.y, header.zw);
}

uint cell_depth(Patch p) { return p.cell & 15; }

// How often a cage edge is halved to give the patch's side.
uint patch_level(Patch p) { return cell_depth(p) + ((p.cell & CELL_SUB_FACE) != 0 ? 1 : 0); }

int side_count(Patch p) { return (p.cell & CELL_TRIANGLE) != 0 ? 3 : 4; }

// Side s runs from corner s to the next. Its word names an edge, or for a transition a texel
// with the words of its two halves.
const uint REVERSED = 1;
const uint SPLIT = 2;
const uint OWNS_EDGE = 4;
const uint OWNS_CORNER = 8;

uint pick(uvec4 words, int index) {
    return index < 2 ? (index == 0 ? words.x : words.y) : (index == 2 ? words.z : words.w);
}

uvec4 side_words(uint id) { return table(tables.patches + 2 * id + 1); }

bool side_has(uint word, uint flag) { return (TRANSITIONS || flag != SPLIT) && (word & flag) != 0; }

uint edge_of(uint word) { return word >> 4; }

// The words of a side's pieces; a whole side gives its own twice.
uvec2 side_pieces(uint word) { return side_has(word, SPLIT) ? table(word >> 4).xy : uvec2(word); }

// An edge runs in its owner's direction.
struct Edge {
    uint id;
    uvec2 vertices;
    uint owner;
    int owner_side;
    // The owner is a tree, so no single curve describes the edge.
    bool in_tree;
    bool is_smooth;
    // All of it is one vertex.
    bool is_collapsed;
};

Edge load_edge(uint id) {
    uvec4 record = table(tables.edges + id);
    return Edge(id, record.xy, record.z >> 2, int(record.z & 3), (record.w & 1) != 0,
                (record.w & 2) != 0, (record.w & 4) != 0);
}

struct Owner {
    uint id;
    int corner;
};

Owner vertex_owner(uint vertex) {
    uint word = table_word(tables.vertex_owner_words + vertex);
    return Owner(word >> 2, int(word & 3));
}

#endif
