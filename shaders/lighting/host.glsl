// The host's shadows and local lights.
#include "lighting/lighting.glsl"
#include "farfield.glsl"

const bool HAS_SUN_SHADOWS = (FEATURES & FEATURE_SUN_SHADOWS) != 0;
const bool HAS_LIGHTS = (FEATURES & FEATURE_LIGHTS) != 0;

// The share of a light that reaches a point, by the first of its maps that shows that point. `lift` is the way out of the
// surface, by which the point moves a few texels so that it does not shade itself.
float past_host_shadows(vec3 offset, vec3 lift, int first, int end) {
    const float least_depth = 1.0 / 32768.0;
    int found = -1;
    vec3 at = vec3(0.0);
    for (int index = first; index < end && found < 0; index++) {
        float texel = shadow_views[index].texel * dot(shadow_views[index].rows[3], vec4(offset, 1.0));
        vec4 point = vec4(offset + lift * texel, 1.0), clip = point * shadow_views[index].rows;
        at = clip.xyz / max(clip.w, 1e-9);
        // What lies past the last one's far plane is still behind all that it holds.
        bool is_in_depth = abs(at.z - 0.5) <= 0.5 || index + 1 == end;
        found = clip.w > 0.0 && max(abs(at.x), abs(at.y)) <= 1.0 && is_in_depth ? index : -1;
    }
    if (found < 0) return 1.0;

    vec4 rectangle = shadow_views[found].rectangle;
    vec2 centre = rectangle.xy + (0.5 + 0.5 * at.xy) * rectangle.zw, scale = 1.0 / vec2(textureSize(host_shadows, 0).xy);
    float layer = shadow_views[found].layer, depth = clamp(at.z, least_depth, 1.0), nearer = 0.0;
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        vec2 texel = clamp(centre + vec2(tap & 1, tap >> 1) - 0.5, rectangle.xy + 0.5, rectangle.xy + rectangle.zw - 0.5);
        nearer += 0.25 * textureGrad(sampler2DArrayShadow(host_shadows, comparing), vec4(texel * scale, layer, depth), vec2(0.0), vec2(0.0));
    }
    return shadow_views[found].is_reversed != 0 ? 1.0 - nearer : nearer;
}

vec3 lift_of(vec3 normal, vec3 to_light) {
    return 1.5 * normal + to_light;
}

float host_sunlight(vec3 offset, vec3 normal) {
    if (!HAS_SUN_SHADOWS) return 1.0;
    return past_host_shadows(offset, lift_of(normal, world.light.sun_direction.xyz), 0, camera.sun_shadows);
}

// It falls with the square of the distance, and smoothly to nothing at its range, as glTF recommends.
vec3 local_light(int index, FarfieldSurface surface, vec3 offset, vec3 to_eye) {
    const float least_distance2 = 0.01;
    // Its fields are read where they are used, for fewer registers.
    vec4 position = local_lights[index].position, cone = local_lights[index].cone;
    vec3 to_light = position.xyz - offset;
    float distance2 = max(dot(to_light, to_light), 1e-12), reach2 = distance2 * position.w;
    to_light *= inversesqrt(distance2);
    float fade = saturate(1.0 - reach2 * reach2) * saturate(dot(to_light, cone.xyz) + cone.w);
    if (fade <= 0.0) return vec3(0.0);
    vec3 light = local_lights[index].color.rgb * reflected(surface, to_eye, to_light, fade * fade / max(distance2, least_distance2));
    ivec2 shadows = local_lights[index].shadows;
    return light * past_host_shadows(offset, lift_of(surface.normal, to_light), shadows.x, shadows.y);
}

// The picture is cut into columns and rows, each with a bit for every light that reaches into it.
vec3 host_light(FarfieldSurface surface, vec3 offset, vec3 to_eye) {
    vec3 sum = vec3(0.0);
    if (!HAS_LIGHTS) return sum;
    vec4 clip = project(offset);
    ivec2 strip = ivec2(clamp((0.5 + 0.5 * clip.xy / max(clip.w, 1e-9)) * float(LIGHT_STRIPS), 0.0, float(LIGHT_STRIPS - 1)));
    uvec4 left = camera.light_columns[strip.x].bits & camera.light_rows[strip.y].bits;
    // A subgroup goes through its lights in step, so that their data is read once for all of it.
    left = ff_or(left);
    while (!FF_IS_HELPER && left != uvec4(0u)) {
        int word = left.x != 0u ? 0 : left.y != 0u ? 1 : left.z != 0u ? 2 : 3;
        uvec4 own = mix(uvec4(0u), left, equal(ivec4(word), ivec4(0, 1, 2, 3)));
        left ^= own & -own;
        sum += local_light(32 * word + findLSB(own.x | own.y | own.z | own.w), surface, offset, to_eye);
    }
    return sum;
}
