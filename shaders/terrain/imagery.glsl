// A megatexture that is stretched over the whole terrain.
#ifndef IMAGERY_GLSL
#define IMAGERY_GLSL

// `texel` is the size of the terrain's texel in metres.
FfPixel imagery_pixel(vec2 map, float texel) {
    vec2 at = (0.5 * map / world.half_size + 0.5) * ff_megatexture(world.imagery).size;
    FfPixel pixel = ff_megatexture_pixel(world.imagery, at, vec2(0.0), vec2(0.0));
    // A page's level is a whole number, which rounding must not take to the one below.
    pixel.level = log2(texel / world.imagery_texel) + 0.001;
    return pixel;
}

#endif
