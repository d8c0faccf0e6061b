#version 460
#include "terrain/shading.glsl"
#include "light/lighting.glsl"
#include "common/gbuffer.glsl"

layout(location = 0) in vec3 offset;

void main() {
    write_gbuffer(shade_surface(offset), sun_visibility(offset));
}
