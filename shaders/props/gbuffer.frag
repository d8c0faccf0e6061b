#version 460
#include "props/mapping.glsl"
#include "common/gbuffer.glsl"

void main() {
    FfPixel pixel;
    FfImage image;
    float level;
    write_gbuffer(prop_surface(pixel, image, level), 1.0);
}
