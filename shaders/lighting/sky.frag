#version 460
#include "view/camera.glsl"
#include "view/display.glsl"
#include "lighting/clouds.glsl"
#include "water/body.glsl"

layout(location = 0) in vec2 clip;
layout(location = 0) out vec4 color;

void main() {
    if (DEBUG_VIEW != VIEW_LIT || (FEATURES & FEATURE_TERRAIN) == 0) {
        color = vec4(0.0, 0.0, 0.0, 1.0);
        return;
    }
    vec3 direction = normalize(camera.ray_centre.xyz + camera.ray_right.xyz * clip.x + camera.ray_down.xyz * clip.y);
    float from_sun = distance(direction, world.light.sun_direction.xyz);
    const float core_radius = 0.0055, rim_radius = 0.0075, brightness = 20.0, halo = 0.25, halo_falloff = 45.0;
    float disc = (1.0 - smoothstep(core_radius, rim_radius, from_sun)) * brightness + halo * exp(-from_sun * halo_falloff);
    vec3 sun = world.light.sun.rgb * disc * smoothstep(-0.01, 0.01, direction.y);
    // Half a step of an 8-bit target either way, which breaks up the bands in the sky's slow gradients.
    float dither = ENCODING == ENCODING_LINEAR ? 0.0 : fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5;
    vec3 radiance = with_cloud(sky_radiance(direction), direction, 0.0) + sun;
    if (IS_SUBMERGED) radiance = through_sea(radiance, direction * 1e5);
    color = show_radiance(radiance * (1.0 + 0.02 * dither));
}
