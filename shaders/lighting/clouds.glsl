#include "lighting/sky.glsl"

// A `blur` of 0 takes derivatives. Any other is the mip to read.
vec4 cloud_noise(vec2 at, float blur) {
    return blur == 0.0 ? texture(NOISE, at) : textureLod(NOISE, at, blur);
}

// Thin, high cloud on a shallow dome.
vec3 with_cloud(vec3 sky, vec3 direction, float blur) {
    const float dome = 0.12, opacity = 0.75;
    const vec2 bank_scale = vec2(0.045, 0.07), wisp_scale = vec2(0.13, 0.42);
    vec2 at = direction.xz / (max(direction.y, 0.0) + dome);
    vec4 banks = cloud_noise(at * bank_scale, blur) - 0.5;
    vec4 wisps = cloud_noise(at * wisp_scale + banks.ba * 0.22, blur) - 0.5;
    float cover = smoothstep(0.02, 0.42, banks.r + wisps.g * 0.45) * smoothstep(0.0, 0.16, direction.y);
    float glow = pow(saturate(dot(direction, world.light.sun_direction.xyz)), 8.0);
    return mix(sky, world.light.cloud.rgb * (1.0 + 1.5 * glow), cover * opacity);
}
