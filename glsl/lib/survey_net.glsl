// Surveys a patch that its corners define, through its `evaluate`. One that is not a single
// bicubic or quartic defines `SURVEY_QUARTERS`, and is taken as four.

void survey_patch(inout Survey s, Patch p) {
#ifdef SURVEY_QUARTERS
    const int depth = 1;
#else
    const int depth = 0;
#endif
    for (int child = 0; child < 1 + 3 * depth; ++child) {
        Lattice lattice;
#ifdef SURVEY_UNROLLED
        [[unroll]] for (int i = 0; i < SAMPLES; ++i) lattice.p[i] = localise(s, evaluate(p, lattice_uv(i)).p);
#else
        [[unroll]] for (int i = 0; i < SAMPLES; ++i) lattice.p[i] = vec3(0.0);
        [[dont_unroll]] for (int index = 0; index < SAMPLES; ++index) {
            vec2 uv = depth == 0 ? lattice_uv(index) : child_to_parent(SIDES, child, lattice_uv(index));
            vec3 value = localise(s, evaluate(p, uv).p);
            [[unroll]] for (int i = 0; i < SAMPLES; ++i) lattice.p[i] = i == index ? value : lattice.p[i];
        }
#endif
        vec4 errors = add_piece(s, depth, lattice);
        if (depth == 1) add_cell(s, 0, 4.0 * errors);
    }
}
