#version 460
// The shape map: the normal's X and Z, how open the ground is to the sky, and its height.
#include "terrain/shape_set.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant, std430) uniform Push { ShapeRegion region; };

ivec2 last;

// The rise over run from `centre` to the sample `step` away. Past the world's edge it is `otherwise`.
float slope_to(ivec2 centre, float height, ivec2 step, float otherwise) {
    ivec2 at = clamp(centre + step, ivec2(0), last);
    float slope = (texelFetch(heights, at, 0).r - height) / length(vec2(step) * region.cell);
    return at == centre + step ? slope : otherwise;
}

void main() {
    last = textureSize(heights, 0) - 1;
    ivec2 at = region.origin + ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(at, region.end))) return;

    float height = texelFetch(heights, at, 0).r;
    ivec2 before = max(at - 1, 0), after = min(at + 1, last);
    vec2 gradient = vec2(
        texelFetch(heights, ivec2(after.x, at.y), 0).r - texelFetch(heights, ivec2(before.x, at.y), 0).r,
        texelFetch(heights, ivec2(at.x, after.y), 0).r - texelFetch(heights, ivec2(at.x, before.y), 0).r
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
    imageStore(shape, at, vec4(normal.xz, max(1.0 - hidden * (strength / 6.0), least_open), height / SHAPE_HEIGHT_UNIT));
}
