#version 460
#include "cover/surface.glsl"
#include "view/gbuffer.glsl"

void main() {
    write_gbuffer(plant_surface(), place.w);
}
