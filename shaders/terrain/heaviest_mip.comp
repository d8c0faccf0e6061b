#version 460
// A part of one mip of the splat map of many materials. The four heaviest take over the weight of the others.
#extension GL_EXT_control_flow_attributes : require
#define FINER usampler2D
#define COARSER layout(rg32ui) uimage2D
#include "common/layout.glsl"
#include "sets/mip.glsl"
#include "surface/heaviest.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant, std430) uniform Push { MipRegion region; };

void main() {
    ivec2 at = region.origin + ivec2(gl_GlobalInvocationID.xy), size = textureSize(finer, 0);
    if (any(greaterThanEqual(at, region.end))) return;
    vec2 blend;
    ivec2 first = first_texel((vec2(at) + 0.5) / vec2(imageSize(coarser)), size, blend);
    ivec4 texels = clamp(ivec4(first, first + 1), ivec4(0), size.xyxy - 1);
    Splatted splat = splatted(texelFetch(finer, texels.xy, 0).xy, texelFetch(finer, texels.zy, 0).xy,
        texelFetch(finer, texels.xw, 0).xy, texelFetch(finer, texels.zw, 0).xy, blend);

    Ranking ranking = Ranking(uvec4(0u), 0u);
    for (uvec2 left = materials_in(splat); left != uvec2(0u);) {
        int material = take_last(left);
        rank(ranking, material, painted_with(splat, material));
    }
    vec4 weights = uintBitsToFloat(ranking.four & ~uint(MAX_MATERIALS - 1));
    weights *= min(painted_in_all(splat) / max(dot(weights, vec4(1.0)), 1e-6), 1.0 / max(weights.x, 1e-6));
    imageStore(coarser, at, uvec4(packed_numbers(ranking.four), packUnorm4x8(weights), 0u, 0u));
}
