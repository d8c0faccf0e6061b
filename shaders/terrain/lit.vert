#version 460
#include "terrain/patch.glsl"
#include "light/sky.glsl"

invariant gl_Position;
layout(location = 0) out vec3 offset;
layout(location = 1) centroid out vec3 transmittance;
layout(location = 2) centroid out vec3 airlight;

void main() {
    offset = patch_vertex();
    gl_Position = project(offset);
    aerial_perspective(offset, camera.eye.y, transmittance, airlight);
}
