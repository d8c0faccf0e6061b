#version 460
#include "terrain/patch.glsl"

invariant gl_Position;
layout(location = 0) out vec3 offset;

void main() {
    offset = patch_vertex();
    gl_Position = project(offset);
}
