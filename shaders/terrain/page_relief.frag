#version 460
#include "terrain/page.glsl"

layout(location = 0) out float relief;

void main() {
    Coarse coarse;
    page_surface(RELIEF_COARSENESS, coarse);
    relief = coarse.relief;
}
