#version 460
#include "common/camera.glsl"
#include "common/display.glsl"
#include "light/sky.glsl"

layout(location = 0) in vec2 clip;
layout(location = 0) out vec4 color;

// Thin, high cloud on a shallow dome.
vec3 with_cloud(vec3 sky, vec3 direction) {
    vec2 at = direction.xz / (max(direction.y, 0.0) + 0.12);
    vec4 banks = texture(noise_map, at * vec2(0.045, 0.07)) - 0.5;
    vec4 wisps = texture(noise_map, at * vec2(0.13, 0.42) + banks.ba * 0.22) - 0.5;
    float cover = smoothstep(0.02, 0.42, banks.r + wisps.g * 0.45) * smoothstep(0.0, 0.16, direction.y);
    float glow = pow(saturate(dot(direction, light.sun_direction.xyz)), 8.0);
    return mix(sky, light.cloud.rgb * (1.0 + 1.5 * glow), cover * 0.75);
}

void main() {
    if (DEBUG_VIEW != VIEW_LIT || (FEATURES & FEATURE_TERRAIN) == 0) {
        color = vec4(0.0, 0.0, 0.0, 1.0);
        return;
    }
    vec3 direction = normalize(camera.ray_centre.xyz + camera.ray_right.xyz * clip.x + camera.ray_down.xyz * clip.y);
    float from_sun = distance(direction, light.sun_direction.xyz);
    float disc = (1.0 - smoothstep(0.0055, 0.0075, from_sun)) * 20.0 + 0.25 * exp(-from_sun * 45.0);
    vec3 sun = light.sun.rgb * disc * smoothstep(-0.01, 0.01, direction.y);
    // Half a step of an 8-bit target either way, which breaks up the bands in the sky's slow gradients.
    float dither = ENCODING == ENCODING_LINEAR ? 0.0 : fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5;
    color = show_radiance((with_cloud(sky_radiance(direction), direction) + sun) * (1.0 + 0.02 * dither));
}
