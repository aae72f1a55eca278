// UVs and attributes at Ptex coordinates, as `tables/channels.rs` packs them.
#ifndef CHANNEL_GLSL
#define CHANNEL_GLSL
#include "ptex.glsl"
#include "tree.glsl"

const int ABSENT = 0;
const int LINEAR = 1;
const int QUAD_TREE = 2;

// The derivatives are along the patch's axes. An absent channel is the Ptex face's own (u, v).
Sample sample_channel(int channel, int basis, Ptex at) {
    uint records = tables.channel_records[channel];
    precise Sample s = Sample(vec4(at.uv, 0.0, 0.0), vec4(1, 0, 0, 0), vec4(0, 1, 0, 0));
    if (basis == LINEAR) {
        // UVs come two to a texel.
        uint first = records + (channel == 0 ? 2 : 4) * at.face;
        vec4 a = table_vector(first), second = table_vector(first + 1);
        vec4 b = channel == 0 ? a.zwzw : second, c = channel == 0 ? second : table_vector(first + 2);
        vec4 d = channel == 0 ? second.zwzw : table_vector(first + 3);
        s.du = (b - a) + at.uv.y * ((c - d) - (b - a));
        s.dv = (d - a) + at.uv.x * ((c - d) - (b - a));
        s.value = a + at.uv.x * (b - a) + at.uv.y * s.dv;
    } else if (basis != ABSENT) {
        uvec2 tree = uvec2(table_word(records + 2 * at.face), table_word(records + 2 * at.face + 1));
        s = sample_tree(basis == QUAD_TREE ? 4 : 3, tree, at.uv, false, tables.channel_values[channel]);
    }
    mat2x4 slopes = mat2x4(s.du, s.dv) * at.slope;
    return Sample(s.value, slopes[0], slopes[1]);
}

Sample uv_at(Patch p, vec2 uv) { return sample_channel(0, UV_BASIS, ptex_at(p, uv)); }

// The surface's derivatives along the texture's axes; zero where the texture has no area.
mat2x3 texture_axes(Frame f, Sample st) {
    float determinant = st.du.x * st.dv.y - st.du.y * st.dv.x;
    float scale = abs(determinant) > 1e-30 ? 1.0 / determinant : 0.0;
    return mat2x3(f.du * st.dv.y - f.dv * st.du.y, f.dv * st.du.x - f.du * st.dv.x) * scale;
}

// The unit tangent along s. In w, the sign that turns normal × tangent towards t.
vec4 texture_tangent(Frame f, Sample st) {
    vec3 tangent = unit(texture_axes(f, st)[0]);
    bool mirrored = st.du.x * st.dv.y < st.du.y * st.dv.x;
    return vec4(tangent == vec3(0.0) ? unit(f.du) : tangent, mirrored ? -1.0 : 1.0);
}

#endif
