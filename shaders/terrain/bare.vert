#version 460
#include "terrain/patch.glsl"

layout(location = 0) out vec3 offset;
invariant gl_Position;

void main() {
    offset = patch_vertex();
    gl_Position = camera.clip_from_offset * vec4(offset, 1.0);
}
