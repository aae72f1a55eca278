// The rim: points that several patches share. Once per pose an edge's owner samples it at
// `EDGE_DEGREE` − 1 inner nodes, and a vertex's owner samples the vertex. Every patch then takes
// the same polynomial through the same numbers at the same parameter.
#ifndef RIM_GLSL
#define RIM_GLSL
#include "math.glsl"
#include "tables.glsl"

// A place on an edge, in the edge's own direction. 0 and 1 are exactly its vertices.
struct RimPlace {
    Edge edge;
    float t;
};

bool at_vertex(RimPlace place) { return place.t == 0.0 || place.t == 1.0; }

// Vertices are numbered first, then the edges' inner nodes.
uint rim_node(Edge edge, int node) {
    if (node == 0) return edge.vertices.x;
    if (node == EDGE_DEGREE) return edge.vertices.y;
    // These have no nodes, and are read only at their ends.
    if (edge.flags.in_tree && !DISPLACED) return edge.vertices.x;
    return states.vertex_count + edge.id * (EDGE_DEGREE - 1) + node - 1;
}

// Every patch at a node adds its unit normal in fixed point, where order does not matter.
const float DIRECTION_UNIT = 65536.0;

uint direction_word(uint node) { return states.direction_words + DIRECTION_WORDS * node; }

const int RIM_POSITION = 0;
const int RIM_DIRECTION = 1;
const int RIM_TANGENT = 2;

vec4 rim_value(int field, uint node) {
    if (field == RIM_POSITION) return state_vector(states.rim_points + node);
    if (field == RIM_TANGENT) return state_vector(states.rim_tangents + node);
    uint at = direction_word(node);
    return vec4(unit(vec3(int(work(at)), int(work(at + 1)), int(work(at + 2)))), 0.0);
}

// A tangent's w is that of the edge's owner, or at a vertex the vertex's.
vec4 rim_at(int field, RimPlace place) {
    vec4 first = rim_value(field, place.edge.vertices.x);
    vec4 last = rim_value(field, place.edge.vertices.y);
    bool weighted = RATIONAL && field == RIM_POSITION;
    precise vec3 sum = vec3(0.0);
    precise float total = weighted ? lagrange(EDGE_DEGREE, 0, place.t) * first.w : 1.0;
    float inner_w = 0.0;
    [[unroll]] for (int node = 1; node <= EDGE_DEGREE; ++node) {
        vec4 value = node == EDGE_DEGREE ? last : rim_value(field, rim_node(place.edge, node));
        precise float weight = lagrange(EDGE_DEGREE, node, place.t) * (weighted ? value.w : 1.0);
        sum += weight * (value.xyz - first.xyz);
        total += weighted ? weight : 0.0;
        inner_w = node == 1 ? value.w : inner_w;
    }
    precise vec3 inner = first.xyz + (weighted ? sum / total : sum);
    return place.t == 1.0 ? last : place.t == 0.0 ? first : vec4(inner, inner_w);
}

#endif
