// Includes the kind that `KIND_<name>` selects. A kind's file has up to four sections:
//
//   (always)      SIDES of its domain; CORNERS per patch, if not SIDES; CORNER_SIZE and PART_SIZE
//   CORNER_CODE   void compute_corner(Patch, int index, out vec3 corner[CORNER_SIZE])
//   PART_CODE     void assemble(Patch, int side, out vec3 part[PART_SIZE]), reading CORNER(i, k)
//   EVALUATE_CODE Frame evaluate(Patch, vec2 uv), reading PART(side, k)
//
// A stage includes this file once for the sizes, and again for each section that it runs. A kind
// with MASKS gets its corners from `ring.glsl`; one that defines PASSES_CORNERS_ON needs no `assemble`.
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

#ifndef CORNERS
#define CORNERS SIDES
#endif
#if defined(MASKS) && !defined(CORNER_SIZE)
#define CORNER_SIZE (MASKS + 1)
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
