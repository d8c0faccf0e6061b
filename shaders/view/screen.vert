#version 460
// One triangle over the viewport, on the far plane.
#include "shader_interface/bindings.glsl"

layout(location = 0) out vec2 clip;

void main() {
    clip = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
    gl_Position = vec4(clip, draw.far_depth, 1.0);
}
