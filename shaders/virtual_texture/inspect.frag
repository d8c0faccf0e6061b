#version 460
// Shows a cache, or a mip of the indirection texture.
#include "shader_interface/bindings.glsl"
#include "farfield.glsl"
#include "virtual_texture/interface.glsl"
#include "virtual_texture/debug.glsl"

layout(location = 0) in vec2 clip;
layout(location = 0) out vec4 color;

vec3 read_cache(vec2 uv) {
    if (draw.subject == FF_ALBEDO) return textureLod(FF_CACHE(FF_ALBEDO), uv, 0.0).rgb;
    if (draw.subject == FF_NORMAL) return textureLod(FF_CACHE(FF_NORMAL), uv, 0.0).rgb;
    if (draw.subject == FF_MATERIAL) return textureLod(FF_CACHE(FF_MATERIAL), uv, 0.0).rgb;
    if (draw.subject == FF_COVER) return textureLod(FF_CACHE(FF_COVER), uv, 0.0).bga;
    float relief = textureLod(FF_CACHE(FF_RELIEF), uv, 0.0).r;
    return vec3(0.5 + 0.5 * relief / (abs(relief) + 0.03));
}

// The caches have no mips, and are shown far smaller than they are.
vec3 averaged(vec2 uv, vec2 pixel) {
    vec3 sum = vec3(0.0);
    for (int tap = 0; tap < 4; tap++) sum += read_cache(uv + (vec2(tap & 1, tap >> 1) - 0.5) * 0.5 * pixel);
    return sum / 4.0;
}

void main() {
    vec2 uv = clip * 0.5 + 0.5, pixel = fwidth(uv);
    int side = textureSize(ff_caches[FF_ALBEDO], 0).x / int(FF_TILE_TEXELS);
    ivec2 tile = ivec2(uv * float(side));
    if (draw.subject < INSPECT_INDIRECTION && tile.y * side + tile.x >= draw.tiles_written) {
        color = show_data(vec3(0.0));
    } else if (draw.subject == FF_ALBEDO) {
        color = show_color(averaged(uv, pixel));
    } else if (draw.subject == FF_NORMAL) {
        color = show_data(ff_decode_normal(averaged(uv, pixel).rg) * 0.5 + 0.5);
    } else if (draw.subject < INSPECT_INDIRECTION) {
        color = show_data(averaged(uv, pixel));
    } else {
        int mip = draw.subject - INSPECT_INDIRECTION;
        uint entry = texelFetch(ff_indirection, ivec2(uv * vec2(textureSize(ff_indirection, mip))), mip).r;
        int level = int(entry >> FF_LEVEL_SHIFT);
        float by_tile = 0.6 + 0.4 * fract(float(entry & ((1u << (2 * FF_TILE_AXIS_BITS)) - 1u)) * 0.618);
        color = show_data(level == FF_NO_LEVEL ? vec3(0.0) : rainbow(float(level) / 7.0) * by_tile);
    }
}
