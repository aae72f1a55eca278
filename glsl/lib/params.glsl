// The uniform block's parts. Offsets count texels unless their names say words.

// Mirrors `Layout` in `tables/pack/mod.rs`.
struct TableLayout {
    uint patches;
    uint edges;
    uint vertex_owner_words;
    uint ptex_face_words;
    uint row_words;
    uint row_indices;
    uint row_weights;
    uint rest_points;
    uint row_block_words;
    uint row_block_bits;
    uint row_weight_bits;
    uint unused;
    uvec4 channel_records;
    uvec4 channel_values;
};

// Mirrors `StateLayout` in `vulkan/surface/layout.rs`.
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
    uint direction_words;
    uint need_words;
    uint need_stride;
    uint tile_words;
    uint tile_capacity;
    uint unused;
};

// Mirrors `TessellationParams` in `vulkan/surface/tessellate.rs`.
struct Tessellation {
    mat4 view_projection;
    mat4 previous_view_projection;
    vec4 eye;
    vec2 half_viewport;
    // Clip-space w at the near plane.
    float near_w;
    float amount;
    uint rate;
    uint spacing;
    float displacement_scale;
    float displacement_midpoint;
    // No point is displaced further than this.
    float displacement_reach;
    // 1 if the pose is this frame's, else 0.
    float moved;
    vec2 unused;
};

const uint RATE_UNIFORM = 0;
const uint RATE_EDGE_PIXELS = 1;
const uint RATE_ERROR_PIXELS = 2;
const uint RATE_DISTANCE = 3;

const int NO_DISPLACEMENT = 0;
const int HEIGHT = 1;
const int OBJECT_VECTOR = 2;
const int TANGENT_VECTOR = 3;
const int CUSTOM = 4;

// The work buffer opens with two indirect commands and a counter.
const uint TILE_INSTANCES_WORD = 1;
const uint TILE_DISPATCH_Z_WORD = 6;
const uint TILES_WANTED_WORD = 7;
