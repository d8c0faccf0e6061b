#version 460
// One triangle over the whole target, in a colour that its vertices read.
#define FARFIELD_SET 1
#define FARFIELD_NO_PIXELS
#include "farfield.glsl"

layout(push_constant) uniform Quad {
    vec2 corner;
    vec2 span;
    uint megatexture;
    uint requests;
} quad;

layout(location = 0) flat out vec3 shown;

void main() {
    vec3 offset = vec3(quad.corner.x, 0.0, quad.corner.y);
    shown = farfield_terrain_lod(offset, 0.0).albedo * farfield_sunlight(offset);
    shown.b = farfield_height(offset) / 100.0 + 0.5;
    if (quad.megatexture != 0u) shown = farfield_megatexture_lod(quad.megatexture, quad.corner, 0.0);
    gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0, 0.5, 1.0);
}
