#version 460
// Compresses one mip of one map of a material or decal to BC3. One invocation takes one 4 x 4 block.
#include "common/blocks.glsl"
#include "common/srgb.glsl"
#include "terrain/compress_maps_set.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant, std430) uniform Push { CompressMapsJob job; };

void main() {
    int side = textureSize(maps, int(job.mip)).x, across = (side + 3) / 4;
    ivec2 block = ivec2(gl_GlobalInvocationID.xy);
    if (max(block.x, block.y) >= across) return;

    vec3 colors[16];
    float alphas[16];
    EACH_TEXEL {
        ivec2 at = min(block * 4 + ivec2(texel & 3, texel >> 2), side - 1);
        vec4 value = texelFetch(maps, ivec3(at, job.layer), int(job.mip));
        value = job.is_detail != 0u ? value.agbr : vec4(linear_to_srgb(value.rgb), value.a);
        colors[texel] = value.rgb;
        alphas[texel] = value.a;
    }
    uint index = job.first_block + uint(block.y * across + block.x);
    blocks[2u * index] = encode_bc4(alphas);
    blocks[2u * index + 1u] = encode_bc1(colors);
}
