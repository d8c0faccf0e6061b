#version 460
#define FARFIELD_REQUESTS
#include "terrain/pixel.glsl"
#include "terrain/imagery.glsl"

layout(early_fragment_tests) in;

void main() {
    GroundPixel pixel = ground_pixel(draw.pixel_scale);
    if (HAS_HOLES && farfield_is_hole(place.xyz)) return;
    if (SHADING == SHADING_VIRTUAL) {
        ff_request_terrain(pixel.paged, draw.pixel_scale);
    } else if (SHADING == SHADING_DIRECT && (FEATURES & FEATURE_IMAGERY) != 0) {
        ff_request_megatexture(imagery_pixel(map_of(pixel.offset), pixel.texel), draw.pixel_scale);
    }
}
