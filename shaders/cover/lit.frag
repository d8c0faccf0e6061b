#version 460
#include "cover/surface.glsl"
#include "view/display.glsl"
#include "lighting/host.glsl"
#include "lighting/sky.glsl"

layout(location = 0) out vec4 color;

void main() {
    FarfieldSurface surface = plant_surface();
    if (DEBUG_VIEW == VIEW_LIT) {
        vec3 radiance = lit(surface, normalize(-place.xyz), place.w * host_sunlight(place.xyz, surface.normal));
        if (HAS_LIGHTS) radiance += host_light(surface, place.xyz, normalize(-place.xyz));
        color = show_radiance(through_near_air(radiance, place.xyz, camera.near_air.rgb));
    } else if (DEBUG_VIEW == VIEW_NORMAL) {
        color = show_data(surface.normal * 0.5 + 0.5);
    } else if (DEBUG_VIEW == VIEW_MATERIAL) {
        color = show_data(vec3(surface.roughness, surface.occlusion, surface.metalness));
    } else {
        // It wants no page of its own, and is black where pages are counted, as the sky is.
        color = show_color(DEBUG_VIEW == VIEW_RESIDENCY ? vec3(0.0) : surface.albedo);
    }
}
