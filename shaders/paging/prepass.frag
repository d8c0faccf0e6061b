#version 460
#define FARFIELD_REQUESTS
#include "common/camera.glsl"
#include "farfield.glsl"
#include "common/imagery.glsl"

layout(early_fragment_tests) in;
layout(location = 0) in vec3 offset;

void main() {
    // At reduced size the derivatives are scaled back to those of the real picture.
    vec3 dx = dFdx(offset) * draw.pixel_scale, dy = dFdy(offset) * draw.pixel_scale;
    if (SHADING == SHADING_VIRTUAL) {
        ff_request_terrain(ff_terrain_pixel(offset, dx, dy), draw.pixel_scale);
    } else if (SHADING == SHADING_DIRECT && (FEATURES & FEATURE_IMAGERY) != 0) {
        vec2 map = vec2(camera.anchor) * FF_FINEST_PAGE_METRES + camera.eye.xz + offset.xz;
        ff_request_megatexture(imagery_pixel(map, ff_terrain_texel(dx, dy)), draw.pixel_scale);
    }
}
