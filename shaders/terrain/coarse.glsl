// Reading the relief and cover channels, in any stage. Without a cache the surface function stands in for them.
#ifndef COARSE_GLSL
#define COARSE_GLSL
#include "view/camera.glsl"
#include "farfield.glsl"
#include "terrain/surface/surface.glsl"

// Without a cache, decals come from grids around the viewpoint, each twice the size of the last.
int stamp_clipmap_level(vec3 offset) {
    vec2 reach = abs(offset.xz - camera.viewpoint.xz) / STAMP_CLIPMAP_METRES;
    return min(findMSB(int(max(reach.x, reach.y))) + 1, STAMP_GRIDS - 1);
}

FarfieldSurface surface_at(vec3 offset, float level, float coarseness, out Coarse coarse) {
    float texel = exp2(level) * filter_width(coarseness) * FF_FINEST_PAGE_METRES / FF_PAGE_TEXELS;
    SurfacePoint point = SurfacePoint(camera.anchor, offset + camera.eye.xyz, texel, vec3(0.0), vec3(0.0));
    return terrain_surface(point, stamp_clipmap_level(offset), coarse);
}

// The cover channel's texels are wider than a tile's border, so a tap has to keep off its edge.
vec2 cover_uv(FfPixel pixel, FfTiles tiles, int parent) {
    float side = ff_view.cache_texel * FF_TILE_TEXELS, inset = 0.51 * COVER_COARSENESS / FF_TILE_TEXELS;
    vec2 at = ff_tile_uv(pixel, tiles, parent) / side;
    return (floor(at) + clamp(fract(at), inset, 1.0 - inset)) * side;
}

// Negative under grass, and positive in a river.
float read_overlay(FfPixel pixel, FfTiles tiles) {
    float finer = textureLod(FF_CACHE(FF_COVER), cover_uv(pixel, tiles, 0), 0.0).a;
    return 2.0 * mix(textureLod(FF_CACHE(FF_COVER), cover_uv(pixel, tiles, 1), 0.0).a, finer, tiles.weight) - 1.0;
}

// Metres by which the ground at `offset` moves up. `grass_shade` is the share of it that grass hides from above.
float relief_at(vec3 offset, float level, out float grass_shade) {
    if (SHADING != SHADING_VIRTUAL) {
        Coarse coarse;
        surface_at(offset, level, RELIEF_COARSENESS, coarse);
        grass_shade = max(1.0 - 2.0 * coarse.cover.a, 0.0);
        return coarse.relief;
    }
    FfPixel pixel;
    FfTiles tiles = ff_tiles_at(offset, level, pixel);
    grass_shade = max(-read_overlay(pixel, tiles), 0.0);
    return ff_read_relief(pixel, tiles);
}

float relief_at(vec3 offset, float level) {
    float grass_shade;
    return relief_at(offset, level, grass_shade);
}

// The share of the sun that the relief leaves to a point `rise` above the ground at `offset`. Each step goes about twice as
// far as the last, and reads a coarser level. `gradient` is the ground's own slope.
float relief_sunlight(vec3 offset, float rise, vec2 gradient, float level, float share) {
    const float first_texels = 1.4, coarsening = 0.55, penumbra = 0.1;
    float growth = FEW_TAPS ? 3.0 : 2.2;
    vec3 sun = world.light.sun_direction.xyz;
    float climb = sun.y / max(length(sun.xz), 0.01), run = dot(gradient, world.light.sun_bearing), clear = 1.0;
    float step = first_texels * exp2(level) * RELIEF_COARSENESS * FF_FINEST_PAGE_METRES / FF_PAGE_TEXELS;
    [[dont_unroll]] for (int tap = 0; tap < (FEW_TAPS ? 2 : 5); tap++) {
        vec3 at = offset + vec3(world.light.sun_bearing.x, run, world.light.sun_bearing.y) * step;
        clear = min(clear, max(climb - run, penumbra) - (relief_at(at, level) * share - rise) / step);
        step *= growth;
        level += coarsening;
    }
    return ease(-penumbra, penumbra, clear);
}

#endif
