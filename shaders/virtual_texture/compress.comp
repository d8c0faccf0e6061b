#version 460
// Compresses one channel of a batch of tiles to BC1 or BC5. One invocation takes one 4 x 4 block.
#include "common/blocks.glsl"
#include "virtual_texture/compress_set.glsl"

layout(local_size_x = 64) in;
layout(push_constant, std430) uniform Push { int encoder; };

const uint SIDE = uint(FF_TILE_TEXELS) / 4u;

// One component of a block, in four reads. `uv` is the point between its first four texels.
#define GATHER(into, component) [[unroll]] for (int quarter = 0; quarter < 4; quarter++) { \
    vec4 four = textureGather(sampler2D(scratch, nearest), uv + vec2(quarter & 1, quarter >> 1) * two_texels, component); \
    int first = (quarter & 1) * 2 + (quarter >> 1) * 8; \
    into[first] = four.w; into[first + 1] = four.z; into[first + 4] = four.x; into[first + 5] = four.y; }

void main() {
    uint block = gl_GlobalInvocationID.x, tile = gl_WorkGroupID.y;
    if (block >= SIDE * SIDE) return;
    const float two_texels = 2.0 / (BATCH_SIDE * FF_TILE_TEXELS);
    uvec2 corner = uvec2(tile % BATCH_SIDE, tile / BATCH_SIDE) * SIDE + uvec2(block % SIDE, block / SIDE);
    vec2 uv = (vec2(corner) * 2.0 + 0.5) * two_texels;
    block += tile * SIDE * SIDE;

    float reds[16], greens[16], blues[16];
    GATHER(reds, 0)
    GATHER(greens, 1)
    if (encoder == ENCODER_BC1) {
        GATHER(blues, 2)
        vec3 colors[16];
        EACH_TEXEL colors[texel] = vec3(reds[texel], greens[texel], blues[texel]);
        blocks[block] = encode_bc1(colors);
    } else {
        blocks[2u * block] = encode_bc4(reds);
        blocks[2u * block + 1u] = encode_bc4(greens);
    }
}
