// Light on a thin cylinder, after Kajiya and Kay: it depends on the tangent alone.
vec3 lamp(vec3 albedo, vec3 normal, vec3 to_eye, vec3 to_lamp) {
    vec3 tangent = unit(subdiv_tangent.xyz);
    vec2 cosines = vec2(dot(tangent, to_lamp), dot(tangent, unit(to_eye + to_lamp)));
    vec2 squared_sines = max(1.0 - cosines * cosines, 1e-6);
    // Seen from behind, less of the cylinder is lit.
    float lit = 0.6 + 0.4 * dot(normal, to_lamp);
    return lit * sqrt(squared_sines.x) * (0.8 * albedo + (0.06 + 0.5 * albedo) * pow(squared_sines.y, 60.0));
}
