#version 460
#include "terrain/shading.glsl"
#include "water/surface.glsl"
#include "view/gbuffer.glsl"

layout(location = 1) centroid in vec2 light_shares;

void main() {
    float relief, river;
    FarfieldSurface surface = ground_surface(ground_pixel(1.0), light_shares.y, relief, river);
    Water water = flood(surface, place.xyz, relief, river);
    write_gbuffer(under(water, surface), ground_sunlight(water.offset, mix(light_shares.x, 1.0, water.presence)));
    if (HAS_HOLES && farfield_is_hole(place.xyz)) discard;
}
