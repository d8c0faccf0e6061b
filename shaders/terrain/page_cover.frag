#version 460
#include "terrain/page.glsl"

layout(location = 0) out vec4 cover;

void main() {
    Coarse coarse;
    page_surface(COVER_COARSENESS, coarse);
    cover = coarse.cover;
}
