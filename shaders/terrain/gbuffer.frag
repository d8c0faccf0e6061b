#version 460
#include "terrain/shading.glsl"
#include "common/gbuffer.glsl"

layout(location = 1) centroid in vec2 light_shares;

void main() {
    Water water;
    FarfieldSurface surface = shade_surface(ground_pixel(1.0), light_shares.y, water);
    write_gbuffer(under(water, surface), ground_sunlight(water.offset, mix(light_shares.x, 1.0, water.presence)));
    if (HAS_HOLES && farfield_is_hole(place.xyz)) discard;
}
