#version 450
// One patch: samples the rim that it owns, measures it, and for some tasks grades its grid.
#define ARGUMENTS SurveyArguments
#include "compute.glsl"
#include "../lib/basis.glsl"
#include "../lib/domain.glsl"
#include "../lib/motion.glsl"
#include "../lib/tables.glsl"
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

#if defined(IS_TREE) || defined(SURVEY_QUARTERS)
#define SEVERAL_PIECES
#endif
#include "../lib/survey/quadrant.glsl"
#include "grading.glsl"
#include "sample_motion.glsl"
#include "sample_rim.glsl"

// Which patch an invocation takes, and for which instance.
struct Subject {
    uint id;
    uint instance;
    uint slot;
    // Of the error bound.
    float share;
};

Subject find_subject(bool listed) {
    uint at = states.grade_job_words + GRADE_JOB_WORDS * job_index();
    if (!listed) return Subject(job.first + job_index(), 0, job.first + job_index(), 1.0);
    if (job_index() >= min(work(GRADE_JOBS_WORD), states.slot_capacity)) return Subject(~0u, 0, 0, 1.0);
    return Subject(work(at), work(at + 1), job_index(), uintBitsToFloat(work(at + 2)));
}

// What the quadrants give together.
struct Profiles {
    Profile u;
    Profile v;
    // The highest density along each side of the square.
    vec4 sides;
};

// The sides' profiles go to the patch's slot.
Profiles survey_patch(inout Survey s, Patch p, uint slot) {
    Piece piece;
#ifndef SEVERAL_PIECES
    piece = load_piece(p, 0, 0, s.bounds);
#endif
    Profile none = Profile(even_half(0.0), even_half(0.0));
    Profiles whole = Profiles(none, none, vec4(0.0));
    [[dont_unroll]] for (int quadrant = 0; quadrant < 4; ++quadrant) {
        Quadrant q = survey_quadrant(s, p, quadrant, piece);
        if (!CURVATURE) continue;
        vec2 far = domain_corner(4, quadrant);
        whole.u = Profile(greater(whole.u.first, (1.0 - far.x) * q.u), greater(whole.u.second, far.x * q.u));
        whole.v = Profile(greater(whole.v.first, (1.0 - far.y) * q.v), greater(whole.v.second, far.y * q.v));
        // The quadrant has the first half of the side that leaves its corner, and the second of the one before.
        HalfProfile ahead = root_of(quadrant % 2 == 0 ? q.u_side : q.v_side), behind = root_of(quadrant % 2 == 0 ? q.v_side : q.u_side);
        vec4 own = vec4(equal(ivec4(quadrant), ivec4(0, 1, 2, 3)));
        whole.sides = max(whole.sides, own * highest(ahead) + own.yzwx * highest(behind));
        if (s.sight.in_view) {
            store_half(slot_half(slot, quadrant, false), ahead);
            store_half(slot_half(slot, (quadrant + 3) % 4, true), behind);
        }
    }
    return whole;
}

// The greatest mass of a half, and of a quarter.
vec2 heaviest_parts(Masses m) {
    vec4 quarters = vec4(0.0);
    [[unroll]] for (int bin = 0; bin < BINS; ++bin) quarters[int(4.0 * bin_start(bin))] += m.bins[bin];
    return vec2(max(quarters.x + quarters.y, quarters.z + quarters.w), max(max(quarters.x, quarters.y), max(quarters.z, quarters.w)));
}

void store_summary(Patch p, Profile u, Profile v, Masses along_u, Masses along_v, float radius) {
    mat2 parts = transpose(mat2(heaviest_parts(along_u), heaviest_parts(along_v)));
    float scale = inversesqrt(radius);
    Summary summary = Summary(scale * vec2(along_u.total, along_v.total), 2.0 * scale * parts[0], 4.0 * scale * parts[1],
                              scale * vec2(highest(u), highest(v)));
    store(measure_texel(p.id, SUMMARY_TEXEL), pack_summary(summary));
}

void store_grid(Patch p, uint instance, Profile u, Profile v, Masses along_u, Masses along_v) {
    vec2 segments = vec2(along_u.total, along_v.total);
    uint list = 0;
    if (!is_even_enough(u, need_of(segments.x)) || !is_even_enough(v, need_of(segments.y))) {
        Knots columns = knots_for(need_of(segments.x), 0), rows = knots_for(need_of(segments.y), 0);
        list = take_knots(columns.count + rows.count - 2);
        if (list == 0) segments = vec2(highest(u), highest(v));
        if (list != 0) list_knots(u, along_u, columns, list);
        if (list != 0) list_knots(v, along_v, rows, list + columns.count - 1);
    }
    note_need(max(segments.x, segments.y), true);
    store_work(patch_need_word(instance, p.id), pack_inner_needs(InnerNeeds(need_of(segments.x), need_of(segments.y))));
    store_work(list_word(patch_need_word(instance, p.id)), list);
}

// A patch that is wholly out of view only has to stay there, and gets an even grid.
void store_unseen(Survey s, Patch p, uint instance, vec2 graded, vec2 floors) {
    vec4 sphere = sphere_of(s.bounds);
    float outside = s.outside / s.bounds.scale;
    float bounds = 1.0 + UNSEEN_SHARE * outside * pixels_per_unit(instance, sphere) / tessellation.amount;
    // The floor is part of `graded`. Even segments miss a narrow bend by up to four times as much.
    float least = unseen_floor(p, outside, sphere.w);
    vec2 segments = max(min(2.0 * (graded - least) * inversesqrt(bounds), graded), max(floors, least));
    note_need(max(segments.x, segments.y), false);
    ask_for_even_grid(p, instance, InnerNeeds(need_of(segments.x), need_of(segments.y)));
}

void store_curvature(Survey s, Patch p, Subject subject, Profiles squared) {
    // `needs.comp` has left the floor of a listed patch here. Any other's is still 0.
    InnerNeeds least = unpack_inner_needs(work(patch_need_word(subject.instance, p.id)));
    vec2 floors = mix(vec2(least.u, least.v) / float(ONE_SEGMENT), vec2(0.0), lessThanEqual(uvec2(least.u, least.v), uvec2(ONE_SEGMENT)));
    bool in_view = s.sight.in_view;
    Profile u = Profile(root_of(squared.u.first), root_of(squared.u.second)), v = Profile(root_of(squared.v.first), root_of(squared.v.second));
    if (in_view) {
        u = Profile(with_floor(u.first, floors.x), with_floor(u.second, floors.x));
        v = Profile(with_floor(v.first, floors.y), with_floor(v.second, floors.y));
    }
    // A summary is scaled later, so no mass counts as large.
    Masses along_u = masses_of(u, in_view ? MOST_LEFT : 1e30), along_v = masses_of(v, in_view ? MOST_LEFT : 1e30);
    if (!in_view) {
        store_summary(p, u, v, along_u, along_v, local_radius(s.bounds));
        return;
    }
    if (s.outside > 0.0) {
        store_unseen(s, p, subject.instance, vec2(along_u.total, along_v.total), floors);
        return;
    }
    note_cap_errors(s.cap_errors * subject.share * BOUND_SHARE);
    // The square's diagonals are a lone triangle's sides, not the longer lines that densities allow for.
    if (SIDES == 3 && s.flat_error <= 1.0 && view_spacing() == SPACING_KIND_EQUAL) return;
    store_grid(p, subject.instance, u, v, along_u, along_v);
    uvec4 words = side_words(p.id), dense = uvec4(greaterThan(squared.sides, vec4(1.0)));
    [[dont_unroll]] for (int side = 0; side < SIDES; ++side) {
        int own = square_side(SIDES, side);
        if (pick(dense, own) != 0) chain_side(subject.instance, pick(words, side), subject.slot, own);
    }
}

void main() {
    uint task = hidden_uniform(arguments.task);
    bool listed = CURVATURE && task == SURVEY_TASK_LISTED;
    Subject subject = find_subject(listed);
    // The list holds patches of every kind.
    if (subject.id - job.first >= job.count) return;
    Patch p = load_patch(subject.id);
#if PART_SIZE > 0
    [[unroll]] for (int i = 0; i < CORNERS; ++i) compute_corner(p, i, corners[i]);
    [[unroll]] for (int side = 0; side < SIDES; ++side) assemble(p, side, parts[side]);
#endif
    bool new_pose = hidden_uniform(arguments.new_pose) != 0;
    if (new_pose) sample_rim(p);
    if (MOTION && new_pose) sample_motion(p);

    Survey s;
    s.bounds = begin_bounds(evaluate(p, domain_centre(SIDES)));
    // A cone about the line of sight is the tightest for culling in this view, and true in any.
    vec4 eye = to_cage(0, tessellation.eye);
    if (hidden_uniform(arguments.in_view) != 0) s.bounds.axis = unit(s.bounds.centre * eye.w - eye.xyz);
    s.sight = sight_of(s.bounds, listed || task == SURVEY_TASK_LONE, subject.instance, subject.share);
    s.cap_errors = vec2(0.0);
    s.flat_error = 0.0;
    s.outside = 1e30;
    Profiles profiles = survey_patch(s, p, subject.slot);

    if (CURVATURE) store_curvature(s, p, subject, profiles);
    if (listed) return;
    float radius = local_radius(s.bounds);
    uvec2 errors = uvec2(packHalf2x16(sqrt(s.cap_errors / radius)), floatBitsToUint(s.flat_error / radius));
    store_vector(measure_texel(p.id, SPHERE_TEXEL), sphere_of(s.bounds));
    store(measure_texel(p.id, MEASURE_TEXEL), write_measure(Measure(pack_lengths(s.bounds), pack_cone(s.bounds), errors.x, errors.y)));
}
