#version 460
#include "common/camera.glsl"
#include "common/display.glsl"
#include "light/sky.glsl"

layout(location = 0) in vec2 clip;
layout(location = 0) out vec4 color;

// Thin, high cloud on a shallow dome.
vec3 with_cloud(vec3 sky, vec3 direction) {
    const float dome = 0.12, opacity = 0.75;
    const vec2 bank_scale = vec2(0.045, 0.07), wisp_scale = vec2(0.13, 0.42);
    vec2 at = direction.xz / (max(direction.y, 0.0) + dome);
    vec4 banks = texture(noise_map, at * bank_scale) - 0.5;
    vec4 wisps = texture(noise_map, at * wisp_scale + banks.ba * 0.22) - 0.5;
    float cover = smoothstep(0.02, 0.42, banks.r + wisps.g * 0.45) * smoothstep(0.0, 0.16, direction.y);
    float glow = pow(saturate(dot(direction, light.sun_direction.xyz)), 8.0);
    return mix(sky, light.cloud.rgb * (1.0 + 1.5 * glow), cover * opacity);
}

void main() {
    if (DEBUG_VIEW != VIEW_LIT || (FEATURES & FEATURE_TERRAIN) == 0) {
        color = vec4(0.0, 0.0, 0.0, 1.0);
        return;
    }
    vec3 direction = normalize(camera.ray_centre.xyz + camera.ray_right.xyz * clip.x + camera.ray_down.xyz * clip.y);
    float from_sun = distance(direction, light.sun_direction.xyz);
    const float core_radius = 0.0055, rim_radius = 0.0075, brightness = 20.0, halo = 0.25, halo_falloff = 45.0;
    float disc = (1.0 - smoothstep(core_radius, rim_radius, from_sun)) * brightness + halo * exp(-from_sun * halo_falloff);
    vec3 sun = light.sun.rgb * disc * smoothstep(-0.01, 0.01, direction.y);
    // Half a step of an 8-bit target either way, which breaks up the bands in the sky's slow gradients.
    float dither = ENCODING == ENCODING_LINEAR ? 0.0 : fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5;
    color = show_radiance((with_cloud(sky_radiance(direction), direction) + sun) * (1.0 + 0.02 * dither));
}
