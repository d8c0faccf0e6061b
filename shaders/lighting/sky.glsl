// The sky's colour, and the air between the eye and the ground.
#ifndef SKY_GLSL
#define SKY_GLSL
#include "shader_interface/bindings.glsl"

// The map runs from the sun's azimuth to the opposite one, and from the horizon up. Square roots give it more texels
// where the sky changes fastest. Below the horizon it is the horizon.
vec2 sky_texel(vec3 direction) {
    float towards_sun = dot(direction.xz, world.light.sun_bearing) * inversesqrt(max(dot(direction.xz, direction.xz), 1e-8));
    vec2 at = sqrt(max(vec2(0.5 - 0.5 * towards_sun, direction.y), 0.0));
    return min(at, 1.0) * (vec2(SKY_MAP_WIDTH, SKY_MAP_HEIGHT) - 1.0001);
}

vec3 sky_along_row(float column, int row) {
    return mix(imageLoad(sky_map, ivec2(column, row)).rgb, imageLoad(sky_map, ivec2(int(column) + 1, row)).rgb, fract(column));
}

vec3 sky_radiance(vec3 direction) {
    vec2 at = sky_texel(direction);
    return mix(sky_along_row(at.x, int(at.y)), sky_along_row(at.x, int(at.y) + 1), fract(at.y));
}

// The same for the horizon in that direction, at half the cost.
vec3 horizon_radiance(vec3 direction) {
    return sky_along_row(sky_texel(direction).x, 0);
}

// The mean of exp(-height) between two heights, given in scale heights.
vec2 mean_density(vec2 from, vec2 to) {
    vec2 low = max(min(from, to), -1.0), span = max(abs(to - from), 1e-2);
    return exp(-low) * (1.0 - exp(-span)) / span;
}

// Air takes light away, and puts the horizon's in its place: distant ground goes blue, then pale, then into the sky.
void aerial_perspective(vec3 offset, float eye_height, out vec3 transmittance, out vec3 airlight) {
    float distance = length(offset), height = eye_height - world.light.haze_floor;
    vec2 depth = distance * mean_density(height * world.light.haze_falloff, (height + offset.y) * world.light.haze_falloff);
    transmittance = exp(-(world.light.air_extinction.rgb * depth.x + world.light.air_extinction.a * depth.y));
    airlight = horizon_radiance(offset) * (1.0 - transmittance);
}

// The same within the reach of cover, where the air is evenly dense and hides a hundredth or so.
vec3 through_near_air(vec3 radiance, vec3 offset, vec3 extinction) {
    return mix(radiance, world.light.horizon.rgb, min(extinction * length(offset), 1.0));
}

#endif
