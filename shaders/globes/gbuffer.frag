#version 460
#include "globes/mapping.glsl"
#include "view/gbuffer.glsl"

void main() {
    FfPixel pixel;
    FfImage image;
    float level;
    write_gbuffer(prop_surface(pixel, image, level), 1.0);
}
