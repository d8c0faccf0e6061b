#version 460
// A page as a grid of quads over its place in the scratch images.
#include "shader_interface/bindings.glsl"
#include "terrain/page_set.glsl"

layout(location = 0) out float height;
layout(location = 1) flat out int page;

void main() {
    page = gl_InstanceIndex;
    vec4 vertex = page_vertices[page * PAGE_VERTICES * PAGE_VERTICES + gl_VertexIndex];
    height = vertex.z;
    gl_Position = vec4(vertex.xy, 0.0, 1.0);
}
