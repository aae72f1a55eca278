// Written by scripts/generate-contract from src/contract. Change it there.
#ifndef CONTRACT_GLSL
#define CONTRACT_GLSL

// The kind of patch that `KIND_<name>` selects; see `kinds/select.glsl`.
#ifdef KIND_regular
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_quartic_square
#define KIND_quartic
#define IN_SQUARE
#endif
#ifdef KIND_quartic
#define SIDES 3
#define CORNERS 3
#endif
#ifdef KIND_quadtree
#define SIDES 4
#define CORNERS 4
#define IS_TREE
#endif
#ifdef KIND_triangle_tree_square
#define KIND_triangle_tree
#define IN_SQUARE
#endif
#ifdef KIND_triangle_tree
#define SIDES 3
#define CORNERS 3
#define IS_TREE
#endif
#ifdef KIND_acc
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_gregory
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_perturbed
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_bicubic
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_polar_square
#define KIND_polar
#define IN_SQUARE
#endif
#ifdef KIND_polar
#define SIDES 3
#define CORNERS 3
#endif
#ifdef KIND_p3_square
#define KIND_p3
#define IN_SQUARE
#endif
#ifdef KIND_p3
#define SIDES 3
#define CORNERS 3
#endif
#ifdef KIND_p4
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_p5_square
#define KIND_p5
#define IN_SQUARE
#endif
#ifdef KIND_p5
#define SIDES 3
#define CORNERS 5
#endif
#ifdef KIND_pn_square
#define KIND_pn
#define IN_SQUARE
#endif
#ifdef KIND_pn
#define SIDES 3
#define CORNERS 3
#endif
#ifdef KIND_phong_square
#define KIND_phong
#define IN_SQUARE
#endif
#ifdef KIND_phong
#define SIDES 3
#define CORNERS 3
#endif
#ifdef KIND_bezier
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_rational
#define SIDES 4
#define CORNERS 4
#endif
#ifdef KIND_bezier_triangle_square
#define KIND_bezier_triangle
#define IN_SQUARE
#endif
#ifdef KIND_bezier_triangle
#define SIDES 3
#define CORNERS 3
#endif
#ifdef KIND_curve
#define SIDES 0
#define CORNERS 1
#endif
const uint REGULAR_KIND = 0;

// Loop and Schaefer's geometry patch and tangent patches.
#define ACC_MASKS 6
#define ACC_MASK_POINTS 4
const int ACC_POSITION = 0;
const int ACC_AHEAD = 1;
const int ACC_BEHIND = 2;
const int ACC_INNER = 3;
const int ACC_TANGENT_AHEAD = 4;
const int ACC_TANGENT_BEHIND = 5;
const int ACC_COSINE = 0;

// A Gregory patch.
#define GREGORY_MASKS 5
#define GREGORY_MASK_POINTS 3
const int GREGORY_POSITION = 0;
const int GREGORY_AHEAD = 1;
const int GREGORY_BEHIND = 2;
const int GREGORY_INWARDS_AHEAD = 3;
const int GREGORY_INWARDS_BEHIND = 4;
const int GREGORY_COSINE = 0;
const int GREGORY_IS_SMOOTH_AHEAD = 1;
const int GREGORY_IS_SMOOTH_BEHIND = 2;

// A bicubic with a biquintic perturbation.
#define PERTURBED_MASKS 6
#define PERTURBED_MASK_POINTS 4
const int PERTURBED_POSITION = 0;
const int PERTURBED_AHEAD = 1;
const int PERTURBED_BEHIND = 2;
const int PERTURBED_INNER = 3;
const int PERTURBED_MISMATCH_AHEAD = 4;
const int PERTURBED_MISMATCH_BEHIND = 5;
const int PERTURBED_COSINE = 0;
const int PERTURBED_IS_SMOOTH_AHEAD = 1;
const int PERTURBED_IS_SMOOTH_BEHIND = 2;

// The tri/quad/pent method.
#define PM_MASKS 6
#define PM_MASK_POINTS 4
const int PM_POSITION = 0;
const int PM_AHEAD = 1;
const int PM_BEHIND = 2;
const int PM_INNER = 3;
const int PM_ACROSS_AHEAD = 4;
const int PM_ACROSS_BEHIND = 5;
const int PM_COSINE = 0;
const int PM_SCALAR_AHEAD = 1;
const int PM_SCALAR_BEHIND = 2;

// A bicubic end cap in a tree, in the order of `NetSlot`.
#define BICUBIC_MASKS 4
#define BICUBIC_MASK_POINTS 4
const int BICUBIC_POSITION = 0;
const int BICUBIC_AHEAD = 1;
const int BICUBIC_BEHIND = 2;
const int BICUBIC_INNER = 3;

// A quartic triangle of Loop's scheme, in the order of `NetSlot`: b400, b310, b301, b211, b220.
#define QUARTIC_MASKS 5
#define QUARTIC_MASK_POINTS 5
const int QUARTIC_POSITION = 0;
const int QUARTIC_AHEAD = 1;
const int QUARTIC_BEHIND = 2;
const int QUARTIC_INNER = 3;
const int QUARTIC_MIDDLE = 4;

// A `PatchHeader`, then a `SideWord` for each side.
const uint PATCH_TEXELS = 2;
// Four rows of four points.
const uint LEAF_INDEX_TEXELS = 4;
// A B-spline's *basis* has this many bits for each side: its whole sharpness up to
// `SHARPEST_DIRECT`, or `INFINITE_SIDE`.
const uint SHARPNESS_BITS = 3;
const uint SHARPEST_DIRECT = 5;
const uint INFINITE_SIDE = 7;
// An end cap's error is stored as a share of its longest side, in units of one over this.
const uint CAP_ERROR_UNITS = 4096;
// Of an error bound, what an end cap's own error may take.
const float CAP_SHARE = 0.5;
// Bounds on loops over tables. Sound tables stay within them; they end a loop over tables
// whose upload was never submitted.
const uint DEEPEST_LEAF = 10;
const uint MOST_LEAVES = 262143;
const uint MOST_SPOKES = 2048;
const uint MOST_RING_GROUPS = 1024;
const uint MOST_RIG_TEXELS = 8192;
// A `CurveDetail` at a curve's end.
const uint CURVE_END = 65535;
// UVs are channel 0, and the attributes follow.
const uint UV_CHANNEL = 0;
const uint FIRST_ATTRIBUTE_CHANNEL = 1;

// How a channel of UVs or attributes is evaluated.
const int BASIS_ABSENT = 0;
const int BASIS_LINEAR = 1;
const int BASIS_QUAD_TREE = 2;
const int BASIS_TRIANGLE_TREE = 3;

// A corner's share of a Bézier net. Only a quartic has `Middle`, on the side ahead.
const int NET_SLOT_POSITION = 0;
const int NET_SLOT_AHEAD = 1;
const int NET_SLOT_BEHIND = 2;
const int NET_SLOT_INNER = 3;
const int NET_SLOT_MIDDLE = 4;

// Where a patch lies in its Ptex face, or a leaf in its tree.
struct Place {
    // Halvings of the whole.
    uint depth;
    // The first corner, in units of the cell's side.
    uint u;
    uint v;
    // A triangle whose axes run against the whole's.
    bool flipped;
    // The Ptex face is one corner of a polygon, so its sides are half cage edges.
    bool sub_face;
    // The patch covers parts of several Ptex faces; see `RingDetail`.
    bool polygon;
    bool triangle;
    bool tree;
};
Place unpack_place(uint word) { return Place(word >> 0 & 0xfu, word >> 4 & 0x7ffu, word >> 15 & 0x7ffu, (word >> 26 & 0x1u) != 0, (word >> 27 & 0x1u) != 0, (word >> 28 & 0x1u) != 0, (word >> 29 & 0x1u) != 0, (word >> 30 & 0x1u) != 0); }
uint pack_place(Place fields) { return uint(fields.depth) << 0 | uint(fields.u) << 4 | uint(fields.v) << 15 | uint(fields.flipped) << 26 | uint(fields.sub_face) << 27 | uint(fields.polygon) << 28 | uint(fields.triangle) << 29 | uint(fields.tree) << 30; }

// `PatchHeader::detail` of a kind whose corners come from rings.
struct RingDetail {
    // The corner at a polar patch's pole.
    uint pole;
    // The sides of a polygon, and which of a pentagon's sectors the patch is.
    uint polygon_sides;
    uint sector;
    // Not 0 if the patch is an end cap of the exact surface.
    uint cap_error;
};
RingDetail unpack_ring_detail(uint word) { return RingDetail(word >> 0 & 0x3u, word >> 2 & 0x7u, word >> 5 & 0x7u, word >> 8 & 0xfffu); }
uint pack_ring_detail(RingDetail fields) { return uint(fields.pole) << 0 | uint(fields.polygon_sides) << 2 | uint(fields.sector) << 5 | uint(fields.cap_error) << 8; }

// `PatchHeader::detail` of a patch that the caller gave.
struct ExplicitDetail {
    // A bit for each side that is one point.
    uint collapsed;
    // The texel of a rational patch's first weights.
    uint weights;
};
ExplicitDetail unpack_explicit_detail(uint word) { return ExplicitDetail(word >> 0 & 0xfu, word >> 4 & 0xfffffffu); }
uint pack_explicit_detail(ExplicitDetail fields) { return uint(fields.collapsed) << 0 | uint(fields.weights) << 4; }

// `PatchHeader::detail` of a piece of a curve: its ends along the curve, from 0 to the most.
struct CurveDetail {
    uint start;
    uint end;
};
CurveDetail unpack_curve_detail(uint word) { return CurveDetail(word >> 0 & 0xffffu, word >> 16 & 0xffffu); }
uint pack_curve_detail(CurveDetail fields) { return uint(fields.start) << 0 | uint(fields.end) << 16; }

// Side s of a patch runs from corner s to the next.
struct SideWord {
    // It runs against its edge.
    bool reversed;
    // A transition: `target` is a texel with the words of its two halves.
    bool split;
    bool owns_edge;
    bool owns_corner;
    // The edge.
    uint target;
};
SideWord unpack_side_word(uint word) { return SideWord((word >> 0 & 0x1u) != 0, (word >> 1 & 0x1u) != 0, (word >> 2 & 0x1u) != 0, (word >> 3 & 0x1u) != 0, word >> 4 & 0xfffffffu); }
uint pack_side_word(SideWord fields) { return uint(fields.reversed) << 0 | uint(fields.split) << 1 | uint(fields.owns_edge) << 2 | uint(fields.owns_corner) << 3 | uint(fields.target) << 4; }

// The patch that owns a vertex or an edge, and its corner or side there.
struct Owner {
    uint corner;
    uint id;
};
Owner unpack_owner(uint word) { return Owner(word >> 0 & 0x3u, word >> 2 & 0x3fffffffu); }
uint pack_owner(Owner fields) { return uint(fields.corner) << 0 | uint(fields.id) << 2; }

struct EdgeFlags {
    // The owner is a tree, so no single curve describes the edge.
    bool in_tree;
    bool is_smooth;
    // All of it is one vertex.
    bool is_collapsed;
};
EdgeFlags unpack_edge_flags(uint word) { return EdgeFlags((word >> 0 & 0x1u) != 0, (word >> 1 & 0x1u) != 0, (word >> 2 & 0x1u) != 0); }
uint pack_edge_flags(EdgeFlags fields) { return uint(fields.in_tree) << 0 | uint(fields.is_smooth) << 1 | uint(fields.is_collapsed) << 2; }

// A tree's node is a texel of four links. This is one to another node.
struct NodeLink {
    // From the node that holds the link; for a root, from the start of the tables.
    uint offset;
    bool is_leaf;
};
NodeLink unpack_node_link(uint word) { return NodeLink(word >> 0 & 0x7fffffffu, (word >> 31 & 0x1u) != 0); }
uint pack_node_link(NodeLink fields) { return uint(fields.offset) << 0 | uint(fields.is_leaf) << 31; }

// A link to a leaf.
struct LeafLink {
    // Its place among the tree's leaves.
    uint ordinal;
    // A B-spline's basis, or an end cap's error.
    uint detail;
    bool is_cap;
    bool is_leaf;
};
LeafLink unpack_leaf_link(uint word) { return LeafLink(word >> 0 & 0x3ffffu, word >> 18 & 0xfffu, (word >> 30 & 0x1u) != 0, (word >> 31 & 0x1u) != 0); }
uint pack_leaf_link(LeafLink fields) { return uint(fields.ordinal) << 0 | uint(fields.detail) << 18 | uint(fields.is_cap) << 30 | uint(fields.is_leaf) << 31; }

// Where each table starts, in texels unless it says words.
struct TableLayout {
    uint patches;
    uint edges;
    uint vertex_owner_words;
    uint ptex_face_words;
    // A row's word is where its indices start within its block of rows, above where its
    // weights start. The widths differ from table to table.
    uint row_words;
    uint row_indices;
    uint row_weights;
    uint rest_points;
    uint row_block_words;
    // log2 of the rows in a block.
    uint row_block_bits;
    uint row_weight_bits;
    uint unused;
    // Per channel: its Ptex faces' records, and its values.
    uvec4 channel_records;
    uvec4 channel_values;
};

struct PatchHeader {
    uint ptex;
    // A `Place`.
    uint place;
    // Where the kind's corners or points start, or a tree's root link.
    uint source;
    // The kind's `...Detail`, a regular patch's basis, the bits of Phong's shape, or
    // where a tree's leaves start.
    uint detail;
};
PatchHeader read_patch_header(uvec4 t) { return PatchHeader(t.x, t.y, t.z, t.w); }
uvec4 write_patch_header(PatchHeader r) { return uvec4(r.ptex, r.place, r.source, r.detail); }

// An edge runs in its owner's direction.
struct EdgeRecord {
    uint first_vertex;
    uint last_vertex;
    // An `Owner`.
    uint owner;
    // `EdgeFlags`.
    uint flags;
};
EdgeRecord read_edge_record(uvec4 t) { return EdgeRecord(t.x, t.y, t.z, t.w); }
uvec4 write_edge_record(EdgeRecord r) { return uvec4(r.first_vertex, r.last_vertex, r.owner, r.flags); }

// One corner of a patch that is made from rings.
struct CornerRecord {
    // Where the ring's points start; the first is the centre.
    uint ring;
    // Of four points each.
    uint groups;
    // A texel of constants, then for each group a texel per mask.
    uint weights;
    uint unused;
};
CornerRecord read_corner_record(uvec4 t) { return CornerRecord(t.x, t.y, t.z, t.w); }
uvec4 write_corner_record(CornerRecord r) { return uvec4(r.ring, r.groups, r.weights, r.unused); }

// A leaf in its plan's list. The list is sorted by quadrant, and lies before a texel with
// each quadrant's end in it, which lies before the root.
struct LeafEntry {
    // A `LeafLink`.
    uint link;
    // A `Place`.
    uint place;
    uint unused;
    uint also_unused;
};
LeafEntry read_leaf_entry(uvec4 t) { return LeafEntry(t.x, t.y, t.z, t.w); }
uvec4 write_leaf_entry(LeafEntry r) { return uvec4(r.link, r.place, r.unused, r.also_unused); }

// What every Vulkan tessellator can do.
const uint HARDWARE_SEGMENTS = 64;
// Two halves of this many segments fit one side, in any spacing.
const uint ALWAYS_FITS = 31;
// A tile of a graded grid has this many cells a side, which with two of padding leaves
// each of its sides room for twice as many points.
const uint GRADED_TILE_SEGMENTS = 30;
const uint MOST_TILES_ACROSS = 31;
// A *need* is a number of segments in fixed point, with this as one.
const uint ONE_SEGMENT = 64;
const uint MAX_NEED = 31744;
// Per patch: its bounding sphere, a `Measure`, and its `Summary` along u and v.
const uint MEASURE_TEXELS = 3;
// Per patch: 4 × 4 positions, each with its step since the pose before.
const uint MOTION_TEXELS = 32;
// Per instance, three matrices of three rows each, at these offsets.
const uint INSTANCE_TEXELS = 9;
const uint TO_WORLD = 0;
const uint TO_PREVIOUS_WORLD = 3;
// The inverse transpose; its rows' w hold the inverse's translation.
const uint NORMALS_TO_WORLD = 6;
// A displacement map's roughness is known on a grid of this many cells a side, for this
// many mips.
const uint DETAIL_CELLS = 16;
const uint DETAIL_MIPS = 16;
const uint DETAIL_TEXELS = 1024;
// A patch that is being graded has a *slot*. For each half of each side, that holds a
// profile in the state and a `ProfileLink` in the work.
const uint SLOT_HALVES = 8;
const uint HALF_PROFILE_TEXELS = 2;
// Per instance, each edge and patch has its need, then where its knots are listed or 0.
const uint NEED_WORDS = 2;
// Per node of the rim: the sum of its patches' normals.
const uint DIRECTION_WORDS = 3;
// A list's counter stops here.
const uint MOST_COUNTED = 1073741824;
// A `TilePatch` and a `TilePlace`.
const uint TILE_WORDS = 2;
// A patch, an instance, and the share of the error bound that its curvature may use.
const uint GRADE_JOB_WORDS = 3;
// Invocations in a work group of every kernel.
const uint GROUP_SIZE = 64;
// The work opens with an indirect draw of tiles for patches of 3, 4 and 5 corners.
const uint FEWEST_CORNERS = 3;
const uint TILE_DRAWS = 3;
const uint DRAW_WORDS = 4;
const uint DRAW_INSTANCES_WORD = 1;
// Three indirect dispatches follow.
const uint DISPATCH_WORDS = 3;
const uint GRADE_DISPATCH_WORD = 12;
const uint EDGE_DISPATCH_WORD = 15;
const uint TILE_DISPATCH_WORD = 18;
const uint DISPATCH_Z_WORD = 2;
// Then the counters of the lists.
const uint GRADE_JOBS_WORD = 21;
const uint EDGE_JOBS_WORD = 22;
const uint KNOTS_USED_WORD = 23;
// Then the `Demand`.
const uint DEMAND_WORD = 24;
const uint TILES_WANTED_WORD = 24;
const uint CAPPED_WORD = 25;
const uint LEVELS_MISSING_WORD = 26;
const uint OUT_OF_LEVELS_WORD = 27;
const uint WORK_HEADER_WORDS = 28;

// The public `Rate`, without its amount.
const int RATE_KIND_UNIFORM = 0;
const int RATE_KIND_EDGE_PIXELS = 1;
const int RATE_KIND_ERROR_PIXELS = 2;
const int RATE_KIND_DISTANCE = 3;

// The public `Spacing`.
const int SPACING_KIND_EQUAL = 0;
const int SPACING_KIND_FRACTIONAL_EVEN = 1;
const int SPACING_KIND_FRACTIONAL_ODD = 2;

// What a patch needs inside.
struct InnerNeeds {
    uint u;
    uint v;
};
InnerNeeds unpack_inner_needs(uint word) { return InnerNeeds(word >> 0 & 0xffffu, word >> 16 & 0xffffu); }
uint pack_inner_needs(InnerNeeds fields) { return uint(fields.u) << 0 | uint(fields.v) << 16; }

// Where the points of an edge, or of one axis of a patch, lie.
struct Knots {
    // Of segments.
    uint count;
    bool listed;
    // The inner knots' place in the list, or else a segment's length in units of 2⁻²².
    uint source;
};
Knots unpack_knots(uint word) { return Knots(word >> 0 & 0x1ffu, (word >> 9 & 0x1u) != 0, word >> 10 & 0x3fffffu); }
uint pack_knots(Knots fields) { return uint(fields.count) << 0 | uint(fields.listed) << 9 | uint(fields.source) << 10; }

// A side that has asked something of an edge. They form a chain, which 0 ends.
struct ProfileLink {
    bool in_use;
    // The side runs against the edge.
    bool reversed;
    // The edge is only the side's first or `second` half.
    bool split;
    bool second;
    uint side;
    uint slot;
};
ProfileLink unpack_profile_link(uint word) { return ProfileLink((word >> 0 & 0x1u) != 0, (word >> 1 & 0x1u) != 0, (word >> 2 & 0x1u) != 0, (word >> 3 & 0x1u) != 0, word >> 4 & 0x3u, word >> 6 & 0xfffffu); }
uint pack_profile_link(ProfileLink fields) { return uint(fields.in_use) << 0 | uint(fields.reversed) << 1 | uint(fields.split) << 2 | uint(fields.second) << 3 | uint(fields.side) << 4 | uint(fields.slot) << 6; }

// A tile's patch, and how many tiles that has along u.
struct TilePatch {
    uint id;
    uint columns;
};
TilePatch unpack_tile_patch(uint word) { return TilePatch(word >> 0 & 0x7ffffffu, word >> 27 & 0x1fu); }
uint pack_tile_patch(TilePatch fields) { return uint(fields.id) << 0 | uint(fields.columns) << 27; }

// The rest of a tile.
struct TilePlace {
    uint instance;
    uint rows;
    uint column;
    uint row;
};
TilePlace unpack_tile_place(uint word) { return TilePlace(word >> 0 & 0xffffu, word >> 16 & 0x1fu, word >> 21 & 0x1fu, word >> 26 & 0x1fu); }
uint pack_tile_place(TilePlace fields) { return uint(fields.instance) << 0 | uint(fields.rows) << 16 | uint(fields.column) << 21 | uint(fields.row) << 26; }

// From the control to the evaluation shader: the instance.
struct DrawnInstance {
    uint instance;
    bool mirrored;
};
DrawnInstance unpack_drawn_instance(uint word) { return DrawnInstance(word >> 0 & 0xffffu, (word >> 16 & 0x1u) != 0); }
uint pack_drawn_instance(DrawnInstance fields) { return uint(fields.instance) << 0 | uint(fields.mirrored) << 16; }

// From the control to the evaluation shader: a tile's cells along one axis.
struct TileSpan {
    uint first;
    uint cells;
    // The first cell that is drawn has no width.
    bool padded;
    // With padding.
    uint drawn;
};
TileSpan unpack_tile_span(uint word) { return TileSpan(word >> 0 & 0x1ffu, word >> 9 & 0x7fu, (word >> 16 & 0x1u) != 0, word >> 17 & 0x7fu); }
uint pack_tile_span(TileSpan fields) { return uint(fields.first) << 0 | uint(fields.cells) << 9 | uint(fields.padded) << 16 | uint(fields.drawn) << 17; }

// From the control to the evaluation shader: a tile's side.
struct TileSide {
    // Its first corner is this point of the patch's side.
    uint first_point;
    uint patch_side;
    bool starts_on_rim;
    bool follows_rim;
    // The tessellator's segments along it.
    uint slots;
};
TileSide unpack_tile_side(uint word) { return TileSide(word >> 0 & 0x3ffu, word >> 10 & 0x3u, (word >> 12 & 0x1u) != 0, (word >> 13 & 0x1u) != 0, word >> 14 & 0x7fu); }
uint pack_tile_side(TileSide fields) { return uint(fields.first_point) << 0 | uint(fields.patch_side) << 10 | uint(fields.starts_on_rim) << 12 | uint(fields.follows_rim) << 13 | uint(fields.slots) << 14; }

// What a view asked for, whether or not it got it.
struct Demand {
    uint tiles_wanted;
    // Not 0 if a patch in view wanted more than the most segments.
    uint capped;
    // How often the worst end cap in view must halve its error.
    uint levels_missing;
    // Not 0 if an end cap in view is too far off, and at the deepest level already.
    uint out_of_levels;
};
Demand read_demand(uvec4 t) { return Demand(t.x, t.y, t.z, t.w); }
uvec4 write_demand(Demand r) { return uvec4(r.tiles_wanted, r.capped, r.levels_missing, r.out_of_levels); }

// What a pose leaves of a patch, beside its sphere.
struct Measure {
    // As two halves: along u and v, in radii.
    uint lengths;
    // As four bytes: the normals' axis, and their half angle in right angles.
    uint cone;
    // As two halves: the roots of the worst errors, in radii, of an end cap that could be
    // refined, and of one at the deepest level.
    uint cap_errors;
    // A float: a triangle patch's error as one flat triangle, in radii.
    uint flat_error;
};
Measure read_measure(uvec4 t) { return Measure(t.x, t.y, t.z, t.w); }
uvec4 write_measure(Measure r) { return uvec4(r.lengths, r.cone, r.cap_errors, r.flat_error); }

// Counts, and where things start: in texels of state, or words of work where it says so.
struct StateLayout {
    uint cage_points;
    uint patch_count;
    uint edge_count;
    uint vertex_count;
    uint rim_points;
    uint rim_tangents;
    uint measures;
    uint motion;
    uint instances;
    uint detail;
    uint profiles;
    uint slot_capacity;
    uint direction_words;
    uint need_words;
    uint need_stride;
    uint tile_words;
    uint tile_capacity;
    uint grade_job_words;
    uint link_words;
    uint edge_job_words;
    uint knot_words;
    uint knot_capacity;
    uint unused;
    uint also_unused;
};

// The public `Tessellation`.
struct ViewParams {
    mat4 view_projection;
    mat4 previous_view_projection;
    vec4 eye;
    vec2 half_viewport;
    // Clip-space w at the near plane.
    float near_w;
    float amount;
    // A `RateKind` and a `SpacingKind`.
    uint rate;
    uint spacing;
    float displacement_scale;
    float displacement_midpoint;
    // No point is displaced further than this.
    float displacement_reach;
    // 1 if the pose is this frame's, else 0.
    float moved;
    float unseen_segments;
    uint instances;
};

// Rows of a joint's matrix.
const uint JOINT_TEXELS = 3;

// Descriptor set 0.
const int BINDING_PARAMS = 0;
const int BINDING_TABLE_TEXELS = 1;
const int BINDING_TABLE_WORDS = 2;
const int BINDING_INDICES = 3;
const int BINDING_STATE = 4;
const int BINDING_WORK = 5;
const int BINDING_DISPLACEMENT_MAP = 6;
const int BINDING_WRITABLE_STATE = 7;
const int BINDING_WRITABLE_WORK = 8;

// Descriptor set 1 of `pose.comp`.
const int POSE_BINDING_POINTS = 0;
const int POSE_BINDING_CONTROLS = 1;

// How a surface is displaced.
const int DISPLACEMENT_KIND_NONE = 0;
const int DISPLACEMENT_KIND_HEIGHT = 1;
const int DISPLACEMENT_KIND_OBJECT_VECTOR = 2;
const int DISPLACEMENT_KIND_TANGENT_VECTOR = 3;
const int DISPLACEMENT_KIND_CUSTOM = 4;

// The public `Shading`.
const int SHADING_KIND_LIT = 0;
const int SHADING_KIND_HEADLIGHT = 1;
const int SHADING_KIND_NORMALS = 2;
const int SHADING_KIND_LEVELS = 3;
const int SHADING_KIND_PATCHES = 4;
const int SHADING_KIND_REFLECTION_LINES = 5;
const int SHADING_KIND_FLAT = 6;

// What `survey.comp` is run for.
const int SURVEY_TASK_BOUNDS = 0;
const int SURVEY_TASK_SUMMARY = 1;
const int SURVEY_TASK_LONE = 2;
const int SURVEY_TASK_LISTED = 3;

struct DrawFlags {
    bool cull_frustum;
    bool cull_back;
    // The draw is of the listed tiles, not of whole patches.
    bool tiles;
    bool base_normals;
    bool has_normal_map;
};
DrawFlags unpack_draw_flags(uint word) { return DrawFlags((word >> 0 & 0x1u) != 0, (word >> 1 & 0x1u) != 0, (word >> 2 & 0x1u) != 0, (word >> 3 & 0x1u) != 0, (word >> 4 & 0x1u) != 0); }
uint pack_draw_flags(DrawFlags fields) { return uint(fields.cull_frustum) << 0 | uint(fields.cull_back) << 1 | uint(fields.tiles) << 2 | uint(fields.base_normals) << 3 | uint(fields.has_normal_map) << 4; }

// Where a map's image lies in texture space, whose t is 1 - v.
struct MapPlace {
    // The value beyond a set of UDIM tiles.
    vec4 fallback;
    // The image's top left corner.
    vec2 origin;
    // The shares of the image that one tile and one texel take.
    vec2 tile_size;
    vec2 texel_size;
    uint is_udim;
    uint unused;
};

// The uniform block.
struct Params {
    TableLayout tables;
    StateLayout states;
    ViewParams tessellation;
    MapPlace displacement_place;
};

// A draw's push constants. Hosts may read the first two and the last.
struct DrawConstants {
    mat4 view_projection;
    // Homogeneous: w is 0 for a parallel projection.
    vec4 eye;
    uint first_patch;
    uint patch_count;
    // Each instance is drawn as `chunks` Vulkan instances of `chunk` patches.
    uint chunk;
    uint chunks;
    uint first_instance;
    uint instance_count;
    // `DrawFlags`.
    uint flags;
    uint kind;
    vec4 user;
};

// The items of a dispatch. A kernel's push constants are this, then its arguments.
struct Job {
    uint first;
    uint count;
};

struct PoseArguments {
    // Where the points lie, in floats. A stride of 0 takes the rest pose.
    uint first;
    uint stride;
    // Per point, the texels at which its morph offsets and its influences start. The
    // next point's end them.
    uint rig_words;
    uint joints;
    uint has_morphs;
};

struct NormalArguments {
    // Per normal, its first triangle; the next normal's ends them.
    uint start_words;
    // Per triangle, its points from the normal's vertex on, and the normal in its frame.
    uint triangles;
    uint coordinates;
};

struct SurveyArguments {
    // A `SurveyTask`.
    uint task;
    uint new_pose;
    // An earlier pose's samples are there to take motion from.
    uint has_history;
    // The normal cone is taken about a lone instance's line of sight.
    uint in_view;
};
SurveyArguments read_survey_arguments(uvec4 t) { return SurveyArguments(t.x, t.y, t.z, t.w); }
uvec4 write_survey_arguments(SurveyArguments r) { return uvec4(r.task, r.new_pose, r.has_history, r.in_view); }

// The highest degree of any edge's curve.
layout(constant_id = 0) const int EDGE_DEGREE = 0;
// A `DisplacementKind`.
layout(constant_id = 1) const int DISPLACEMENT = 0;
// Each a `Basis`.
layout(constant_id = 2) const int UV_BASIS = 0;
layout(constant_id = 3) const int ATTRIBUTE_BASIS = 0;
layout(constant_id = 4) const int ATTRIBUTES = 0;
// Some patch covers parts of several Ptex faces.
layout(constant_id = 5) const bool POLYGONS = false;
layout(constant_id = 6) const bool RATIONAL = false;
// The surface keeps its previous pose.
layout(constant_id = 7) const bool MOTION = false;
// Some side meets two finer patches.
layout(constant_id = 8) const bool TRANSITIONS = false;
layout(constant_id = 9) const bool OUTPUT_UV = false;
layout(constant_id = 10) const bool OUTPUT_TANGENT = false;
layout(constant_id = 11) const bool OUTPUT_PTEX = false;
layout(constant_id = 12) const int OUTPUT_ATTRIBUTES = 0;
layout(constant_id = 13) const bool OUTPUT_MOTION = false;
// A `ShadingKind`.
layout(constant_id = 14) const int SHADING = 0;
// `survey.comp` measures curvature, not only bounds.
layout(constant_id = 15) const bool CURVATURE = false;
// See `quirks.glsl`.
layout(constant_id = 16) const bool RECOMPILES_FOR_UNIFORMS = false;
// `lit.frag` drops what is less opaque than `draw.user.a`.
layout(constant_id = 17) const bool CUTOUTS = false;

#endif
