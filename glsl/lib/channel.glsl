// UVs and attributes at Ptex coordinates, as `tables/channels.rs` packs them.
#ifndef CHANNEL_GLSL
#define CHANNEL_GLSL
#include "ptex.glsl"
#include "tree.glsl"

// The derivatives are along the patch's axes. An absent channel is the Ptex face's own (u, v).
Sample sample_channel(uint channel, int basis, Ptex at) {
    uint records = tables.channel_records[channel];
    precise Sample s = Sample(vec4(at.uv, 0.0, 0.0), vec4(1, 0, 0, 0), vec4(0, 1, 0, 0));
    if (basis == BASIS_LINEAR) {
        // UVs come two to a texel.
        uint first = records + (channel == UV_CHANNEL ? 2 : 4) * at.face;
        vec4 a = table_vector(first), second = table_vector(first + 1);
        vec4 b = channel == UV_CHANNEL ? a.zwzw : second, c = channel == UV_CHANNEL ? second : table_vector(first + 2);
        vec4 d = channel == UV_CHANNEL ? second.zwzw : table_vector(first + 3);
        s.du = (b - a) + at.uv.y * ((c - d) - (b - a));
        s.dv = (d - a) + at.uv.x * ((c - d) - (b - a));
        s.value = a + at.uv.x * (b - a) + at.uv.y * s.dv;
    } else if (basis != BASIS_ABSENT) {
        uint root = table_word(records + 2 * at.face), first_leaf = table_word(records + 2 * at.face + 1);
        s = sample_tree(basis == BASIS_QUAD_TREE ? 4 : 3, root, first_leaf, at.uv, false, tables.channel_values[channel]);
    }
    mat2x4 slopes = mat2x4(s.du, s.dv) * at.slope;
    return Sample(s.value, slopes[0], slopes[1]);
}

Sample uv_at(Patch p, vec2 uv) { return sample_channel(UV_CHANNEL, UV_BASIS, ptex_at(p, uv)); }

// The surface's derivatives along the texture's axes; zero where the texture has no area.
mat2x3 texture_axes(SurfacePoint f, Sample st) {
    float determinant = st.du.x * st.dv.y - st.du.y * st.dv.x;
    float scale = abs(determinant) > 1e-30 ? 1.0 / determinant : 0.0;
    return mat2x3(f.du * st.dv.y - f.dv * st.du.y, f.dv * st.du.x - f.du * st.dv.x) * scale;
}

// The unit tangent along s. In w, the sign that turns normal × tangent towards t.
vec4 texture_tangent(SurfacePoint f, Sample st) {
    vec3 tangent = unit(texture_axes(f, st)[0]);
    bool mirrored = st.du.x * st.dv.y < st.du.y * st.dv.x;
    return vec4(tangent == vec3(0.0) ? unit(f.du) : tangent, mirrored ? -1.0 : 1.0);
}

#endif
