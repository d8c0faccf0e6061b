#version 460
// Shows a rectangle of the terrain or of a megatexture, through a set other than the default.
#define FARFIELD_SET 1
#define FARFIELD_REQUESTS
#include "farfield.glsl"

layout(early_fragment_tests) in;

layout(push_constant) uniform Quad {
    vec2 corner; // X and Z less the eye, or a megatexture's coordinates
    vec2 span;
    uint megatexture; // 0 for the terrain
    uint requests;
} quad;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec2 at = quad.corner + uv * quad.span;
    if (quad.megatexture == 0u) {
        if (quad.requests != 0u) farfield_request_terrain(vec3(at.x, 0.0, at.y));
        color = vec4(farfield_terrain(vec3(at.x, 0.0, at.y)).albedo, 1.0);
    } else {
        if (quad.requests != 0u) farfield_request_megatexture(quad.megatexture, at);
        color = vec4(farfield_megatexture(quad.megatexture, at), 1.0);
    }
}
