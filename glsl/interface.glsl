// What a fragment shader receives. Include this file, or declare just the inputs that you read.
// Only the first two are always written; the others need their flag in `Outputs`.
#ifndef SUBDIV_VARYING
#define SUBDIV_VARYING in
#endif

// In world space. Normalise the normal after interpolation.
layout(location = 0) SUBDIV_VARYING vec3 subdiv_position;
layout(location = 1) SUBDIV_VARYING vec3 subdiv_normal;
// xy: the texture coordinates (`uv`). zw: the coordinates in the Ptex face (`ptex`).
layout(location = 2) SUBDIV_VARYING vec4 subdiv_uvs;
// `ptex`: the cage face, the Ptex face, the instance and the patch.
layout(location = 3) flat SUBDIV_VARYING uvec4 subdiv_ids;
// `tangent`: along the first texture axis; w × (normal × tangent) is along the second.
layout(location = 4) SUBDIV_VARYING vec4 subdiv_tangent;
// `motion`: where the point was a frame ago.
layout(location = 5) SUBDIV_VARYING vec4 subdiv_previous_clip;
// `attributes`: the cage's, in order; 1 where it has none.
layout(location = 6) SUBDIV_VARYING vec4 subdiv_attribute0;
layout(location = 7) SUBDIV_VARYING vec4 subdiv_attribute1;
