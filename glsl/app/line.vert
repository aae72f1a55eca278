#version 450
// The viewer's cage: each instance is a line, drawn as two triangles of a constant width on screen.

// Mirrors `Constants` in `viewer/lines.rs`.
layout(push_constant) uniform Constants {
    mat4 view_projection; // With reversed depth.
    vec4 eye;
    vec4 size; // The target's, in the units of a line's width.
};

// Mirrors `Line` there.
layout(location = 0) in vec3 from;
layout(location = 1) in vec3 to;
layout(location = 2) in vec3 color;
layout(location = 3) in vec2 width_and_lift;

layout(location = 0) flat out vec3 out_color;

// Which end, and which side.
const vec2 CORNERS[6] = {{0, -1}, {1, -1}, {1, 1}, {0, -1}, {1, 1}, {0, 1}};

// Moving towards the eye changes only the depth.
vec4 lifted(vec3 point) {
    float share = min(width_and_lift.y / distance(point, eye.xyz), 0.5);
    return view_projection * vec4(mix(point, eye.xyz, share), 1.0);
}

void main() {
    vec4 a = lifted(from), b = lifted(to);
    // An end behind the eye has no place on screen, so the line is cut at the near plane.
    float inside_a = a.w - a.z, inside_b = b.w - b.z;
    if (inside_a < 0.0 && inside_b > 0.0) a = mix(a, b, inside_a / (inside_a - inside_b));
    if (inside_b < 0.0 && inside_a > 0.0) b = mix(a, b, inside_a / (inside_a - inside_b));

    vec2 along = (b.xy / b.w - a.xy / a.w) * size.xy;
    // A line seen end on has no direction, and draws nothing.
    vec2 across = vec2(-along.y, along.x) / max(length(along), 1e-20);
    vec2 corner = CORNERS[gl_VertexIndex];
    gl_Position = corner.x == 0.0 ? a : b;
    gl_Position.xy += across * (corner.y * width_and_lift.x * gl_Position.w) / size.xy;
    out_color = color;
}
