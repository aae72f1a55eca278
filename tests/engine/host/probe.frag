#version 450
// Writes every input of the interface to an attachment of its own. `shot.rs` reads them.
#include "interface.glsl"

layout(push_constant) uniform Draw { layout(offset = 112) uvec4 tag; } draw;
#ifdef HOST_SET
layout(set = 1, binding = 0) uniform Host { float tag; } host;
#define HOST_TAG host.tag
#else
#define HOST_TAG 0.0
#endif

layout(location = 0) out vec4 values[8];

void main() {
    values[0] = vec4(subdiv_position, dot(vec4(draw.tag), vec4(1, 10, 100, 1000)) + HOST_TAG);
    values[1] = vec4(normalize(subdiv_normal), gl_FrontFacing ? 1.0 : -1.0);
    values[2] = subdiv_uvs;
    values[3] = vec4(subdiv_ids);
    values[4] = subdiv_tangent;
    values[5] = subdiv_previous_clip;
    values[6] = subdiv_attribute0;
    values[7] = subdiv_attribute1;
}
