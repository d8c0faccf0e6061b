#version 460
#define FARFIELD_REQUESTS
#include "globes/mapping.glsl"

layout(early_fragment_tests) in;

void main() {
    vec3 normal;
    ff_request_megatexture(prop_pixel(draw.pixel_scale, normal), draw.pixel_scale);
}
