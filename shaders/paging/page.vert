#version 460
// A page as a grid of quads over its place in the scratch images. The grid carries the ground's height, which the
// surface needs to project materials on to cliffs. Its outermost quads are the border.
#include "paging/page.glsl"

layout(location = 0) out vec3 position;
layout(location = 1) flat out int page;

void main() {
    page = gl_InstanceIndex;
    ivec2 vertex = ivec2(gl_VertexIndex % PAGE_VERTICES, gl_VertexIndex / PAGE_VERTICES);
    vec2 texel = vec2(vertex - 1) * (FF_PAGE_TEXELS / float(PAGE_VERTICES - 3));
    texel = clamp(texel, -FF_BORDER_TEXELS, FF_PAGE_TEXELS + FF_BORDER_TEXELS);
    position.xz = texel * pages[page].texel;
    position.y = vertex_heights[page * PAGE_VERTICES * PAGE_VERTICES + gl_VertexIndex];

    vec2 slot = vec2(page % BATCH_SIDE, page / BATCH_SIDE);
    gl_Position = vec4((slot + (texel + FF_BORDER_TEXELS) / FF_TILE_TEXELS) * (2.0 / BATCH_SIDE) - 1.0, 0.0, 1.0);
}
