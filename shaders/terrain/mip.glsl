// A part of one mip, filtered from the mip before as a blit would be.
#include "terrain/mip_set.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant, std430) uniform Push { MipRegion region; };

void main() {
    ivec2 at = region.origin + ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(at, region.end))) return;
    vec2 uv = (vec2(at) + 0.5) / vec2(imageSize(coarser).xy);
    imageStore(coarser, TEXEL(at), textureLod(FILTERED, UV(uv), 0.0));
}
