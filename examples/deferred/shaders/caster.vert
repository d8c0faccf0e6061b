#version 460
#include "mesh.glsl"

void main() {
    // Pushed in a little, so that a rock does not shadow itself in stripes.
    gl_Position = mesh.clip_from_offset * vec4(vertex.xyz - vertex_normal.xyz * 0.01 + mesh.origin.xyz, 1.0);
}
