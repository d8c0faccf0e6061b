#version 460
// The shape map: the normal's X and Z, how open the ground is to the sky, and its height.
#include "terrain/shape_set.glsl"
#include "terrain/window.glsl"

float height_at(ivec2 at) {
    return heights[given_index(at)];
}

// The rise over run from `centre` to the sample `step` away. Past the world's edge it is `otherwise`.
float slope_to(ivec2 centre, float height, ivec2 step, float otherwise) {
    ivec2 at = clamp(centre + step, ivec2(0), region.map_size - 1);
    float slope = (height_at(at) - height) / length(vec2(step) * region.cell);
    return at == centre + step ? slope : otherwise;
}

vec4 texel_at(ivec2 at) {
    float height = height_at(at);
    ivec2 before = max(at - 1, 0), after = min(at + 1, region.map_size - 1);
    vec2 gradient = vec2(
        height_at(ivec2(after.x, at.y)) - height_at(ivec2(before.x, at.y)),
        height_at(ivec2(at.x, after.y)) - height_at(ivec2(at.x, before.y))
    ) / (vec2(after - before) * region.cell);
    vec3 normal = normalize(vec3(-gradient.x, 1.0, -gradient.y));

    // How far the horizon rises above the ground's own plane, in six directions. An even slope is fully open.
    const ivec2 directions[6] = { { 2, 0 }, { 1, 2 }, { -1, 2 }, { -2, 0 }, { -1, -2 }, { 1, -2 } };
    float hidden = 0.0;
    for (int index = 0; index < 6; index++) {
        ivec2 step = directions[index];
        float plane = dot(gradient, normalize(vec2(step) * region.cell)), horizon = plane;
        horizon = max(horizon, slope_to(at, height, step * 2, plane));
        horizon = max(horizon, slope_to(at, height, step * (SHAPE_REACH / 2), plane));
        hidden += (horizon - plane) * inversesqrt((1.0 + horizon * horizon) * (1.0 + plane * plane));
    }
    const float strength = 1.5, least_open = 0.25;
    return vec4(normal.xz, max(1.0 - hidden * (strength / 6.0), least_open), height / SHAPE_HEIGHT_UNIT);
}

void store(ivec2 at, vec4 value) {
    imageStore(shape, at, value);
}
