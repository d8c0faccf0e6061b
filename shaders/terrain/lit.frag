#version 460
#include "terrain/shading.glsl"
#include "light/lighting.glsl"
#include "paging/debug.glsl"

layout(location = 0) in vec3 offset;
layout(location = 1) centroid in vec3 transmittance;
layout(location = 2) centroid in vec3 airlight;
layout(location = 0) out vec4 color;

void main() {
    FarfieldSurface surface = shade_surface(offset);
    if (DEBUG_VIEW == VIEW_LIT) {
        color = show_radiance(lit(surface, normalize(-offset), sun_visibility(offset)) * transmittance + airlight);
    } else {
        FfPixel pixel = ff_terrain_pixel(offset, dFdx(offset), dFdy(offset));
        float level;
        FfImage image = ff_terrain_image(pixel, ff_view.level_bias, level);
        color = debug_view(surface, pixel, image, ff_subtexture(pixel), level, SHADING == SHADING_VIRTUAL);
    }
}
