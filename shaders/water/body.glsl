// What water does to the light that goes through it.
#ifndef WATER_BODY_GLSL
#define WATER_BODY_GLSL
#include "view/camera.glsl"

const vec3 WATER_EXTINCTION = vec3(0.5, 0.2, 0.19); // a metre
const vec3 WATER_ALBEDO = vec3(0.006, 0.034, 0.05); // of water so deep that no bed shows

// What an eye under the sea gets of the `radiance` from `offset`.
vec3 through_sea(vec3 radiance, vec3 offset) {
    const float clarity = 0.45, glow = 2.5, window_cosine = 0.66;
    float depth = world.sea_level - camera.eye.y, distance = length(offset);
    vec3 daylight = world.light.ambient.rgb + world.light.ambient_up.rgb + world.light.sun.rgb * max(world.light.sun_direction.y, 0.0);
    vec3 murk = glow * WATER_ALBEDO * daylight * exp(-WATER_EXTINCTION * 0.3 * depth + 0.8 * offset.y / distance);
    if (offset.y > depth) {
        // All that is above shows within a cone, and beyond that the surface mirrors the murk.
        radiance = mix(murk, radiance, ease(window_cosine - 0.25, window_cosine + 0.1, offset.y / distance));
        distance *= depth / offset.y;
    }
    return mix(murk, radiance, exp(-WATER_EXTINCTION * clarity * distance));
}

#endif
