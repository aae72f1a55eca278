// Fills a patch's record of `motion.glsl`. Needs the kind's `evaluate`.
void sample_motion(Patch p) {
    [[dont_unroll]] for (int node = 0; node < MOTION_NODES; ++node) {
        uint at = motion_texel(p.id, node);
        vec3 position = evaluate(p, motion_node_uv(SIDES, node)).p;
        store_vector(at + 1, vec4(hidden_uniform(arguments.has_history) != 0 ? position - reload_vector(at).xyz : vec3(0.0), 0.0));
        store_vector(at, vec4(position, 1.0));
    }
}
