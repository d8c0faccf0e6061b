#version 460
// A part of one mip of the splat map of many materials. The four heaviest take over the weight of the others.
#extension GL_EXT_control_flow_attributes : require
#define FINER texture2DArray
#define COARSER layout(rgba8) image2DArray
#include "terrain/mip_set.glsl"
#include "terrain/surface/heaviest.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant, std430) uniform Push { MipRegion region; };

void main() {
    ivec2 at = region.origin + ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(at, region.end)) || gl_WorkGroupID.z > 0u) return;
    Splatted splat = splatted_at(finer, 0, textureSize(finer, 0).xy, (vec2(at) + 0.5) / vec2(imageSize(coarser).xy));

    Ranking ranking = Ranking(uvec4(0u), 0u);
    for (uvec2 left = materials_in(splat); left != uvec2(0u);) {
        int material = take_last(left);
        rank(ranking, material, painted_with(splat, material));
    }
    vec4 weights = uintBitsToFloat(ranking.four & ~uint(MAX_MATERIALS - 1));
    weights *= min(painted_in_all(splat) / max(dot(weights, vec4(1.0)), 1e-6), 1.0 / max(weights.x, 1e-6));
    imageStore(coarser, ivec3(at, 0), unpackUnorm4x8(packed_numbers(ranking.four)));
    imageStore(coarser, ivec3(at, 1), unpackUnorm4x8(packUnorm4x8(weights)));
}
