#version 460
#include "terrain/shading.glsl"
#include "water/light.glsl"
#include "light/host.glsl"
#include "paging/debug.glsl"

layout(location = 1) centroid in vec4 transmittance;
layout(location = 2) centroid in vec4 airlight;
layout(location = 0) out vec4 color;

// The air ends at the water and not at its bed, and closes in towards the end of the horizon.
vec3 margin_radiance(FarfieldSurface surface, Water water) {
    float sunlight = ground_sunlight(water.offset, mix(transmittance.a, 1.0, 0.7 * water.presence));
    sunlight *= host_sunlight(water.offset, surface.normal);
    vec3 radiance = lit(surface, normalize(-place.xyz), sunlight);
    if (water.presence > 0.0) radiance = with_reflections(radiance, water, sunlight);
    if (HAS_LIGHTS) radiance += host_light(under(water, surface), water.offset, normalize(-place.xyz));
    vec3 through_air, from_air;
    aerial_perspective(water.offset, camera.eye.y, through_air, from_air);
    radiance = radiance * through_air + from_air;
    if (HAS_HORIZON) {
        float clear = saturate(1.0 - metres_outside(water.offset) / world.horizon_reach);
        radiance = mix(sky_radiance(vec3(place.x, 0.0, place.z)), radiance, clear * clear);
    }
    return IS_SUBMERGED ? through_sea(radiance, place.xyz) : radiance;
}

void main() {
    GroundPixel pixel = ground_pixel(1.0);
    Water water;
    FarfieldSurface surface = shade_surface(pixel, airlight.a, water);
    if (DEBUG_VIEW != VIEW_LIT) {
        float level;
        FfImage image = ff_terrain_image(pixel.paged, ff_view.level_bias, level);
        color = debug_view(under(water, surface), pixel.paged, image, ff_subtexture(pixel.paged), level, SHADING == SHADING_VIRTUAL);
    } else if (IS_MARGIN) {
        color = show_radiance(margin_radiance(surface, water));
    } else {
        float sunlight = ground_sunlight(place.xyz, transmittance.a) * host_sunlight(place.xyz, surface.normal);
        vec3 radiance = lit(surface, normalize(-place.xyz), sunlight);
        if (HAS_LIGHTS) radiance += host_light(surface, place.xyz, normalize(-place.xyz));
        color = show_radiance(radiance * transmittance.rgb + airlight.rgb);
    }
    // Last, since the pixels beside it take derivatives.
    if (HAS_HOLES && farfield_is_hole(place.xyz)) discard;
}
