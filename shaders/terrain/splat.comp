#version 460
#include "terrain/splat_set.glsl"
#include "terrain/window.glsl"

vec4 texel_at(ivec2 at) {
    return unpackUnorm4x8(pixels[given_index(at)]);
}

void store(ivec2 at, vec4 value) {
    imageStore(splat, ivec3(at, region.layer), value);
}
