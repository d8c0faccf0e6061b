#version 460
#include "cover/surface.glsl"
#include "common/gbuffer.glsl"

void main() {
    write_gbuffer(plant_surface(), place.w);
}
