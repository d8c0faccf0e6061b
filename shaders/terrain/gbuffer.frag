#version 460
#include "terrain/shading.glsl"
#include "view/gbuffer.glsl"

layout(location = 1) centroid in vec2 light_shares;

void main() {
    float relief, river;
    FarfieldSurface surface = ground_surface(ground_pixel(1.0), light_shares.y, relief, river);
    write_gbuffer(surface, ground_sunlight(place.xyz, light_shares.x));
    if (HAS_HOLES && farfield_is_hole(place.xyz)) discard;
}
