#include "terrain/imagery.glsl"

// The imagery gives the colour. Where texels are finer than its own, the materials add their pattern to it.
void apply_imagery(inout Layers layers, vec2 map, float texel) {
    FfPixel pixel = imagery_pixel(map, texel);
    float level;
    FfImage image = ff_megatexture_image(pixel, SHADING == SHADING_DIRECT ? ff_view.level_bias : 0.0, level);
    FfTiles tiles = ff_find_tiles(pixel, image, level);
    // A page is kept, so it must not catch the imagery halfway through fading in.
    if (SHADING != SHADING_DIRECT) tiles.weight = 1.0;
    float magnified = saturate(-0.4 * pixel.level);
    vec3 pattern = mix(vec3(1.0), layers.albedo / layers.mean_albedo, magnified);
    layers.albedo = tiles.level == FF_NO_LEVEL ? layers.albedo : ff_read_color(pixel, tiles) * pattern;
    layers.tilt *= magnified;
}
