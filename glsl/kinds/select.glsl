// Includes the kind that `KIND_<name>` selects. A stage includes this file once for the sizes, and
// again for each section that it runs:
//
//   CORNER_CODE   void compute_corner(Patch, int index, out vec3 corner[CORNER_SIZE])
//   PART_CODE     void assemble(Patch, int side, out vec3 part[PART_SIZE]), reading CORNER(i, slot)
//   EVALUATE_CODE SurfacePoint evaluate(Patch, vec2 uv), reading PART(side, slot)
//
// These are all the switches of a kind. `contract.glsl` sets the first four, and its file the rest.
//
//   SIDES                  of its domain; 0 for a curve
//   CORNERS                vertex shader runs per patch
//   IS_TREE                it descends a tree, and has no corners or parts
//   IN_SQUARE              a triangle is drawn in the tessellator's square: `KIND_<name>_square`
//   CORNER_SIZE, PART_SIZE vectors in a corner and in a part
//   MASKS, MASK_POINTS     `ring.glsl` computes its corners, whose numbers are CONSTANT(i, slot)
//   PASSES_CORNERS_ON      its parts are its corners, so it needs no `assemble`
//   NET_BASIS(p)           it is one bicubic or quartic, `own_net()`, so the survey need not sample it
//   SURVEY_QUARTERS        no one bicubic or quartic follows it, so the survey samples it as four
//   IS_COLLAPSED(p, side)  a side can be one point without its edge being collapsed
#if defined(KIND_regular)
#include "regular.glsl"
#elif defined(KIND_quartic)
#include "quartic.glsl"
#elif defined(KIND_quadtree) || defined(KIND_triangle_tree)
#include "tree.glsl"
#elif defined(KIND_acc)
#include "acc.glsl"
#elif defined(KIND_gregory)
#include "gregory.glsl"
#elif defined(KIND_perturbed)
#include "perturbed.glsl"
#elif defined(KIND_bicubic)
#include "bicubic.glsl"
#elif defined(KIND_polar)
#include "polar.glsl"
#elif defined(KIND_p3) || defined(KIND_p4) || defined(KIND_p5)
#include "pm.glsl"
#elif defined(KIND_pn) || defined(KIND_phong)
#include "curved.glsl"
#elif defined(KIND_bezier) || defined(KIND_rational) || defined(KIND_bezier_triangle)
#include "explicit.glsl"
#elif defined(KIND_curve)
#include "curve.glsl"
#endif

#if defined(MASKS) && !defined(CORNER_SIZE)
#define CORNER_SIZE (MASKS + 1)
#define CONSTANT(i, slot) CORNER(i, MASKS)[slot]
#endif
#if defined(MASKS) && defined(CORNER_CODE)
#include "../lib/ring.glsl"
#endif
#ifdef PASSES_CORNERS_ON
#ifdef PART_CODE
void assemble(Patch p, int side, out vec3 part[PART_SIZE]) {
    [[unroll]] for (int k = 0; k < PART_SIZE; ++k) part[k] = CORNER(side, k);
}
#endif
#endif

#undef CORNER_CODE
#undef PART_CODE
#undef EVALUATE_CODE
