#version 460
// Compresses one channel of a batch of tiles to BC1 or BC5. One invocation takes one 4 x 4 block.
#extension GL_EXT_control_flow_attributes : require
#include "farfield/layout.glsl"
#include "common/layout.glsl"
#include "sets/compress.glsl"

layout(local_size_x = 64) in;
layout(push_constant, std430) uniform Push { int encoder; };

const int SIDE = int(FF_TILE_TEXELS) / 4;
const vec3 STEPS_565 = vec3(31.0, 63.0, 31.0);

#define EACH_TEXEL [[unroll]] for (int texel = 0; texel < 16; texel++)

vec3 texels[16];

// Which of the four colours from `from` to `to` is nearest, 0 to 3.
float nearest_step(vec3 color, vec3 from, vec3 to) {
    vec3 line = to - from;
    return round(clamp(dot(color - from, line) / max(dot(line, line), 1e-9), 0.0, 1.0) * 3.0);
}

// The block's extremes along the direction in which it varies most.
void principal_ends(vec3 mean, out vec3 from, out vec3 to) {
    mat3 covariance = mat3(0.0);
    EACH_TEXEL covariance += outerProduct(texels[texel] - mean, texels[texel] - mean);
    vec3 variance = vec3(covariance[0].x, covariance[1].y, covariance[2].z);
    vec3 axis = variance.x > max(variance.y, variance.z) ? covariance[0] : variance.y > variance.z ? covariance[1] : covariance[2];
    [[unroll]] for (int power = 0; power < 3; power++) {
        axis = covariance * axis;
        axis *= inversesqrt(max(dot(axis, axis), 1e-30));
    }
    float low = 0.0, high = 0.0;
    EACH_TEXEL {
        float along = dot(texels[texel] - mean, axis);
        low = min(low, along);
        high = max(high, along);
    }
    from = mean + axis * low;
    to = mean + axis * high;
}

// Moves the ends to where the colours that each texel has chosen fit best, by least squares.
void refine_ends(vec3 mean, inout vec3 from, inout vec3 to) {
    float sum = 0.0, sum_of_squares = 0.0;
    vec3 moment = vec3(0.0);
    EACH_TEXEL {
        float share = nearest_step(texels[texel], from, to) / 3.0;
        sum += share;
        sum_of_squares += share * share;
        moment += share * (texels[texel] - mean);
    }
    vec3 line = moment / max(sum_of_squares - sum * sum / 16.0, 1e-4);
    from = mean - line * (sum / 16.0);
    to = from + line;
}

uvec2 encode_bc1() {
    vec3 mean = vec3(0.0), from, to;
    EACH_TEXEL mean += texels[texel] / 16.0;
    principal_ends(mean, from, to);
    refine_ends(mean, from, to);

    // The second end makes up for the rounding of the first. In a flat block the two then straddle the colour and the
    // steps between them reach it, where two rounded ends would band.
    vec3 first = round(clamp(from, 0.0, 1.0) * STEPS_565);
    float flatness = clamp(1.0 - 12.0 * distance(from, to), 0.0, 1.0);
    vec3 second = round(clamp(to + (from - first / STEPS_565) * (2.0 * flatness), 0.0, 1.0) * STEPS_565);
    uvec2 ends = uvec2(dot(first, vec3(2048.0, 32.0, 1.0)), dot(second, vec3(2048.0, 32.0, 1.0)));

    // The four-colour mode needs the greater end first.
    bool swapped = ends.x < ends.y;
    from = (swapped ? second : first) / STEPS_565;
    to = (swapped ? first : second) / STEPS_565;
    uint indices = 0u;
    EACH_TEXEL indices |= (0x78u >> (2 * int(nearest_step(texels[texel], from, to))) & 3u) << (2 * texel); // 0 2 3 1
    return uvec2(max(ends.x, ends.y) | min(ends.x, ends.y) << 16, indices);
}

uvec2 encode_bc4(int channel) {
    float low = 1.0, high = 0.0;
    EACH_TEXEL {
        low = min(low, texels[texel][channel]);
        high = max(high, texels[texel][channel]);
    }
    uvec2 indices = uvec2(0u); // 24 bits for each half of the block
    EACH_TEXEL {
        int step = int(round((high - texels[texel][channel]) * 7.0 / max(high - low, 1e-6)));
        indices[texel >> 3] |= (0x17654320u >> (4 * step) & 7u) << (3 * (texel & 7)); // 0 2 3 4 5 6 7 1
    }
    uint ends = uint(round(high * 255.0)) | uint(round(low * 255.0)) << 8;
    return uvec2(ends | indices.x << 16, indices.x >> 16 | indices.y << 8);
}

void main() {
    int block = int(gl_GlobalInvocationID.x), tile = int(gl_WorkGroupID.y);
    if (block >= SIDE * SIDE) return;
    ivec2 corner = (ivec2(tile % BATCH_SIDE, tile / BATCH_SIDE) * SIDE + ivec2(block % SIDE, block / SIDE)) * 4;
    EACH_TEXEL texels[texel] = texelFetch(scratch, corner + ivec2(texel & 3, texel >> 2), 0).rgb;
    block += tile * SIDE * SIDE;
    if (encoder == ENCODER_BC1) {
        blocks[block] = encode_bc1();
    } else {
        blocks[2 * block] = encode_bc4(0);
        blocks[2 * block + 1] = encode_bc4(1);
    }
}
