#version 460
#include "terrain/shading.glsl"
#include "lighting/host.glsl"

layout(location = 1) centroid in vec4 transmittance;
layout(location = 2) centroid in vec4 airlight;
layout(location = 0) out vec4 color;

void main() {
    GroundPixel pixel = ground_pixel(1.0);
    float relief, river;
    FarfieldSurface surface = ground_surface(pixel, airlight.a, relief, river);
    if (DEBUG_VIEW != VIEW_LIT) {
        color = ground_debug_view(surface, pixel);
    } else {
        float sunlight = ground_sunlight(place.xyz, transmittance.a) * host_sunlight(place.xyz, surface.normal);
        vec3 radiance = lit(surface, normalize(-place.xyz), sunlight);
        if (HAS_LIGHTS) radiance += host_light(surface, place.xyz, normalize(-place.xyz));
        color = show_radiance(HAS_HORIZON ? through_air_to_horizon(radiance, place.xyz) : radiance * transmittance.rgb + airlight.rgb);
    }
    // Last, since the pixels beside it take derivatives.
    if (HAS_HOLES && farfield_is_hole(place.xyz)) discard;
}
