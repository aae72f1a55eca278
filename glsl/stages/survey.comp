#version 450
// One patch: samples the rim that it owns, and measures it.
#include "survey_job.glsl"
#include "../lib/channel.glsl"
#include "../lib/instance.glsl"
#include "../lib/motion.glsl"
#include "../lib/tile.glsl"
#include "../kinds/select.glsl"

#if PART_SIZE > 0
vec3 corners[CORNERS][CORNER_SIZE];
vec3 parts[SIDES][PART_SIZE];
// Where an index varies, selections keep these arrays in registers.
#define ROW(list, count, i, k) (i == 0 ? list[0][k] : i == 1 ? list[1][k] : i == 2 ? list[2][k] : i == 3 ? list[min(3, count - 1)][k] : list[count - 1][k])
#define CORNER(i, k) ROW(corners, CORNERS, (i), k)
#define PART(i, k) ROW(parts, SIDES, (i), k)
#define CORNER_CODE
#define PART_CODE
#endif
#define EVALUATE_CODE
#include "../kinds/select.glsl"

#include "../lib/settle.glsl"
#include "../lib/survey.glsl"
#ifdef IS_TREE
#include "../lib/survey_tree.glsl"
#else
#include "../lib/survey_net.glsl"
#endif

void sample_node(Patch p, vec2 uv, uint node, bool owned) {
    Frame f = DISPLACEMENT == NO_DISPLACEMENT ? evaluate(p, uv) : settle(p, inner_site(uv)).own;
    if (owned) store_vector(states.rim_points + node, vec4(f.p, f.weight));
    if (DISPLACEMENT == NO_DISPLACEMENT) return;
    ivec3 direction = ivec3(round(normal_of(f) * DIRECTION_UNIT));
    [[unroll]] for (int axis = 0; axis < 3; ++axis) {
        imageAtomicAdd(work_image, int(states.direction_words + 3 * node + axis), uint(direction[axis]));
    }
    if (DISPLACEMENT >= TANGENT_VECTOR && owned) store_vector(states.rim_tangents + node, texture_tangent(f, uv_at(p, uv)));
}

// Lists the nodes to visit as bits, `EDGE_DEGREE` for each side. Without displacement, only the
// owner has anything to give.
uint nodes_to_sample(uvec4 words) {
    uint nodes = 0;
    [[unroll]] for (int side = 0; side < SIDES; ++side) {
#ifdef IS_TREE
        bool owns_inner = false;
#else
        bool owns_inner = side_has(words[side], OWNS_EDGE);
#endif
        uint owned = uint(side_has(words[side], OWNS_CORNER)) | (owns_inner ? (1u << EDGE_DEGREE) - 2 : 0);
        nodes |= (DISPLACEMENT == NO_DISPLACEMENT ? owned : (1u << EDGE_DEGREE) - 1) << (side * EDGE_DEGREE);
    }
    return nodes;
}

void sample_rim(Patch p) {
    uvec4 words = side_words(p.id);
    for (uint nodes = nodes_to_sample(words); nodes != 0; nodes &= nodes - 1) {
        int side = findLSB(nodes) / EDGE_DEGREE, step = findLSB(nodes) % EDGE_DEGREE;
        uint word = pick(words, side);
        uvec2 pieces = side_pieces(word);
        bool split = side_has(word, SPLIT);
        for (int part = 0; part < (split && DISPLACEMENT != NO_DISPLACEMENT ? 2 : 1); ++part) {
            uint piece = part == 0 ? pieces.x : pieces.y;
            uint node = rim_node(load_edge(edge_of(piece)), side_has(piece, REVERSED) ? EDGE_DEGREE - step : step);
            float along = (float(part) + float(step) / float(EDGE_DEGREE)) * (split ? 0.5 : 1.0);
            bool owned = part == 0 && side_has(word, step == 0 ? OWNS_CORNER : OWNS_EDGE);
            sample_node(p, on_side(SIDES, side, along), node, owned);
        }
    }
}

#include "sample_motion.glsl"

void main() {
    if (job_index() >= job.count) return;
    Patch p = load_patch(job.first + job_index());
#if PART_SIZE > 0
    [[unroll]] for (int i = 0; i < CORNERS; ++i) compute_corner(p, i, corners[i]);
    [[unroll]] for (int side = 0; side < SIDES; ++side) assemble(p, side, parts[side]);
#endif
    if (NEW_POSE) sample_rim(p);
    if (MOTION && NEW_POSE) sample_motion(p);

    Survey survey = begin_survey(evaluate(p, domain_centre(SIDES)));
    if (IN_VIEW && DISPLACEMENT == NO_DISPLACEMENT) look_from(survey, to_cage(0, tessellation.eye));
    survey_patch(survey, p);
    uvec4 texels[MEASURE_TEXELS];
    end_survey(survey, texels);
    [[unroll]] for (int i = 0; i < MEASURE_TEXELS; ++i) store(measure_texel(p.id) + i, texels[i]);
}
