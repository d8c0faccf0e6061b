#version 460
#include "terrain/patch.glsl"
#include "light/sky.glsl"

layout(location = 0) out vec3 offset;
layout(location = 1) out vec3 transmittance;
layout(location = 2) out vec3 airlight;
invariant gl_Position;

void main() {
    offset = patch_vertex();
    gl_Position = camera.clip_from_offset * vec4(offset, 1.0);
    aerial_perspective(offset, camera.eye.y, transmittance, airlight);
}
