#version 460
#define FARFIELD_REQUESTS
#include "common/camera.glsl"
#include "farfield.glsl"

layout(early_fragment_tests) in;
layout(location = 0) in vec3 offset;

void main() {
    // At reduced size the derivatives are scaled back to those of the real picture.
    ff_request_terrain(ff_terrain_pixel(offset, dFdx(offset) * draw.pixel_scale, dFdy(offset) * draw.pixel_scale));
}
