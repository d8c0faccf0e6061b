#version 460
// Diffuse sun and sky, a shadow map, haze and a tone curve.

layout(set = 0, binding = 0, std140) uniform Light {
    mat4 offset_from_clip;
    mat4 shadow_from_offset;
    vec3 to_sun;
    vec3 sun; // this and the rest are from `Renderer::lighting`, times its exposure
    vec3 ambient_above;
    vec3 ambient_sideways;
    vec3 horizon;
} light;

const int ALBEDO = 0, NORMAL = 1, MATERIAL = 2, DEPTH = 3, SHADOW_MAP = 4;
layout(set = 0, binding = 1) uniform sampler2D inputs[5];

layout(location = 0) in vec2 clip;
layout(location = 0) out vec4 color;

float unshadowed(vec3 offset) {
    vec3 at = (light.shadow_from_offset * vec4(offset, 1.0)).xyz;
    if (max(abs(at.x), abs(at.y)) > 0.99) return 1.0;
    vec2 texel = (at.xy * 0.5 + 0.5) * vec2(textureSize(inputs[SHADOW_MAP], 0));
    float open = 0.0;
    for (int tap = 0; tap < 9; tap++) {
        open += step(at.z - 4e-4, texelFetch(inputs[SHADOW_MAP], ivec2(texel) + ivec2(tap % 3, tap / 3) - 1, 0).r);
    }
    return open / 9.0;
}

vec3 radiance(ivec2 pixel) {
    float depth = texelFetch(inputs[DEPTH], pixel, 0).r;
    vec4 point = light.offset_from_clip * vec4(clip, depth, 1.0);
    // Depth is reversed, and 0 is infinitely far.
    if (depth == 0.0) return mix(light.horizon, light.ambient_above, sqrt(max(normalize(point.xyz).y, 0.0)));

    vec3 offset = point.xyz / point.w;
    vec3 normal = normalize(texelFetch(inputs[NORMAL], pixel, 0).xyz * 2.0 - 1.0);
    vec4 material = texelFetch(inputs[MATERIAL], pixel, 0);
    // The shadow map has what is near. The G-buffer's alpha has the shadows of hills, out to the horizon.
    float direct = max(dot(normal, light.to_sun), 0.0) * min(unshadowed(offset), material.a);
    vec3 ambient = mix(light.ambient_sideways, light.ambient_above, max(normal.y, 0.0)) * material.g;
    vec3 surface = texelFetch(inputs[ALBEDO], pixel, 0).rgb * (light.sun * direct + ambient);
    return mix(light.horizon, surface, exp(-length(offset) / 9000.0));
}

void main() {
    color = vec4(1.0 - exp(-1.3 * radiance(ivec2(gl_FragCoord.xy))), 1.0);
}
