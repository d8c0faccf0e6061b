#version 460
// A page as a grid of quads over its place in the scratch images.
#include "shader_interface/bindings.glsl"
#include "terrain/page_set.glsl"
#include "virtual_texture/interface.glsl"

layout(location = 0) out float height;
layout(location = 1) flat out int page;

void main() {
    page = gl_InstanceIndex;
    height = page_heights[page * PAGE_VERTICES * PAGE_VERTICES + gl_VertexIndex];
    // The outermost quads are the border.
    vec2 vertex = vec2(gl_VertexIndex % PAGE_VERTICES, gl_VertexIndex / PAGE_VERTICES);
    vec2 texel = clamp((vertex - 1.0) * FF_PAGE_TEXELS / float(PAGE_VERTICES - 3) + FF_BORDER_TEXELS, 0.0, FF_TILE_TEXELS);
    gl_Position = vec4((vec2(page % BATCH_SIDE, page / BATCH_SIDE) + texel / FF_TILE_TEXELS) * (2.0 / float(BATCH_SIDE)) - 1.0, 0.0, 1.0);
}
