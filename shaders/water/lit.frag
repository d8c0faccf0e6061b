#version 460
#include "terrain/shading.glsl"
#include "water/surface.glsl"
#include "water/light.glsl"
#include "lighting/host.glsl"

layout(location = 1) centroid in vec4 transmittance;
layout(location = 2) centroid in vec4 airlight;
layout(location = 0) out vec4 color;

void main() {
    GroundPixel pixel = ground_pixel(1.0);
    float relief, river;
    FarfieldSurface surface = ground_surface(pixel, airlight.a, relief, river);
    Water water = flood(surface, place.xyz, relief, river);
    if (DEBUG_VIEW != VIEW_LIT) {
        color = ground_debug_view(under(water, surface), pixel);
    } else {
        float sunlight = ground_sunlight(water.offset, mix(transmittance.a, 1.0, 0.7 * water.presence));
        sunlight *= host_sunlight(water.offset, surface.normal);
        vec3 radiance = lit(surface, normalize(-place.xyz), sunlight);
        if (water.presence > 0.0) radiance = with_reflections(radiance, water, sunlight);
        if (HAS_LIGHTS) radiance += host_light(under(water, surface), water.offset, normalize(-place.xyz));
        // The air ends at the water, and not at its bed.
        radiance = through_air_to_horizon(radiance, water.offset);
        color = show_radiance(IS_SUBMERGED ? through_sea(radiance, place.xyz) : radiance);
    }
    // Last, since the pixels beside it take derivatives.
    if (HAS_HOLES && farfield_is_hole(place.xyz)) discard;
}
