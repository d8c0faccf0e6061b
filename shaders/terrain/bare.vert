#version 460
#include "terrain/patch.glsl"

invariant gl_Position;
layout(location = 0) out vec4 place; // the offset, and the least texel

void main() {
    GroundVertex vertex = patch_vertex();
    gl_Position = project(vertex.offset);
    place = vec4(vertex.offset, least_texel(vertex));
}
