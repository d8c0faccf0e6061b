// Sun and sky on a surface. Irradiances come divided by pi, so diffuse light is albedo times them.
#ifndef LIGHTING_GLSL
#define LIGHTING_GLSL
#include "view/camera.glsl"
#include "farfield.glsl"

// The share of the sun's disc that the terrain leaves visible.
float sun_visibility(vec3 offset) {
    vec2 uv = ff_view.shadow_origin + offset.x * ff_view.shadow_axes.xy + offset.z * ff_view.shadow_axes.zw;
    return smoothstep(0.0, 1.0, textureLod(sampler2D(ff_shadows, repeating), uv, 0.0).r);
}

float fifth_power(float value) {
    float square = value * value;
    return square * square * value;
}

vec3 reflectance_of(FarfieldSurface surface) {
    const float dielectric = 0.04;
    return mix(vec3(dielectric), surface.albedo, surface.metalness);
}

// What a surface sends to the eye of one light: Lambert and GGX with height-correlated masking. Both vectors are unit ones.
vec3 reflected(FarfieldSurface surface, vec3 to_eye, vec3 to_light, float visible) {
    const float least_alpha = 0.02, light_past_occlusion = 0.6;
    float light_dot = dot(surface.normal, to_light), eye_dot = dot(surface.normal, to_eye), between = dot(to_light, to_eye);
    float half_scale = inversesqrt(max(2.0 + 2.0 * between, 1e-6));
    float n_h = saturate((light_dot + eye_dot) * half_scale), v_h = (1.0 + between) * half_scale;
    float n_l = saturate(light_dot), n_v = clamp(eye_dot, 0.05, 1.0);

    float alpha = max(surface.roughness * surface.roughness, least_alpha), alpha2 = alpha * alpha;
    float lobe = n_h * n_h * (alpha2 - 1.0) + 1.0;
    float highlight = alpha2 / (lobe * lobe * 2.0 * mix(2.0 * n_l * n_v, n_l + n_v, alpha));
    // Rough ground shadows its own glare at grazing angles, which is most of how terrain is seen.
    float gloss = 1.0 - surface.roughness;
    vec3 fresnel = reflectance_of(surface) * mix(0.3 + 0.7 * gloss, 1.0, surface.metalness) + fifth_power(1.0 - v_h) * gloss * gloss;
    float direct = n_l * visible * mix(surface.occlusion, 1.0, light_past_occlusion);
    return direct * (surface.albedo * (1.0 - surface.metalness) + fresnel * highlight);
}

vec3 lit(FarfieldSurface surface, vec3 to_eye, float sun_visible) {
    vec3 sun = world.light.sun.rgb * reflected(surface, to_eye, world.light.sun_direction.xyz, sun_visible);
    vec3 normal = surface.normal, reflectance = reflectance_of(surface), diffuse = surface.albedo * (1.0 - surface.metalness);
    float eye_dot = dot(normal, to_eye), n_v = clamp(eye_dot, 0.05, 1.0), gloss = 1.0 - surface.roughness;
    vec3 ambient = world.light.ambient.rgb + world.light.ambient_up.rgb * normal.y
        + world.light.ambient_sunward.rgb * dot(normal.xz, world.light.sun_bearing);
    float mirrored_y = saturate(2.0 * eye_dot * normal.y - to_eye.y);
    vec3 mirrored = mix(world.light.horizon.rgb, world.light.zenith.rgb, mirrored_y / (0.75 * mirrored_y + 0.25));
    vec3 sky_fresnel = reflectance * gloss + (1.0 - reflectance) * (fifth_power(1.0 - n_v) * gloss * gloss * gloss);
    return sun + (diffuse * ambient + sky_fresnel * mirrored) * surface.occlusion;
}

#endif
