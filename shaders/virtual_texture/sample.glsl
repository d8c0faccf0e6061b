// Indirection, then caches.

#define FF_CACHE(channel) sampler2D(ff_caches[channel], ff_cache_sampler)

// The share of a level over which it blends into the next. Pages are filtered once when they are rendered and again
// here, so blending over all of it would be softer than `direct`. It also spares many pixels the second read.
const float FF_BLEND_SPAN = 0.35;

// The two tiles that a pixel reads. One entry names both, so trilinear filtering and fading in cost no second lookup.
struct FfTiles {
    uint entry;
    int level;    // of the finer one: the page that was wanted, or its nearest resident ancestor
    float weight; // of the finer one
    bool sharp;   // whether that is all that the pixel wanted
};

// Lavapipe gives a whole quad the mip of its first pixel, which would show foreign ground wherever mips meet. The few
// subgroups in which they do go through every mip afterwards.
uint ff_fetch_entry(ivec3 texel) {
#ifdef FARFIELD_NO_PIXELS
    return texelFetch(ff_indirection, texel.xy, texel.z).r;
#else
    if (!FF_ON_LAVAPIPE) return texelFetch(ff_indirection, texel.xy, texel.z).r;
    int own = clamp(texel.z, 0, FF_INDIRECTION_ORDER), mip = own;
    int next = ff_any(fwidthFine(float(own)) != 0.0) ? 0 : FF_INDIRECTION_ORDER + 1;
    uint entry = 0u;
    do {
        uint fetched = texelFetch(ff_indirection, texel.xy & ((1 << (FF_INDIRECTION_ORDER - mip)) - 1), mip).r;
        entry = mip == own ? fetched : entry;
        mip = next++;
    } while (mip <= FF_INDIRECTION_ORDER);
    return entry;
#endif
}

FfTiles ff_find_tiles(FfPixel pixel, FfImage image, float level) {
    uint entry = ff_fetch_entry(ff_indirection_texel(pixel, image, int(level)));
    int resident = int(entry >> FF_LEVEL_SHIFT);
    float fade = float((entry >> FF_FADE_SHIFT) & FF_FADE_STEPS) / float(FF_FADE_STEPS);
    float share = FF_FILTER == FF_FILTER_BILINEAR ? 1.0 : min((float(resident + 1) - level) / FF_BLEND_SPAN, 1.0);
    bool sharp = resident <= int(max(pixel.level, 0.0)) || resident == image.top && pixel.level >= float(image.top);
    return FfTiles(entry, resident, min(share, fade), sharp && fade >= share);
}

// Where to sample a tile that holds the pixel's page at `level`.
struct FfTap {
    vec2 uv, dx, dy;
};

vec2 ff_within_page(FfPixel pixel, int level, float shrink) {
    return (vec2(pixel.page & ((1 << (level & 31)) - 1)) + pixel.within) * shrink;
}

FfTap ff_tap(FfPixel pixel, uint tile, int level) {
    const uint mask = (1u << FF_TILE_AXIS_BITS) - 1u;
    float shrink = intBitsToFloat((127 - level) << 23); // 2 to the power -level
    vec2 corner = vec2(ivec2(tile & mask, (tile >> FF_TILE_AXIS_BITS) & mask)) * FF_TILE_TEXELS + FF_BORDER_TEXELS;
    vec2 within = ff_within_page(pixel, level, shrink) * FF_PAGE_TEXELS, uv = (corner + within) * ff_view.cache_texel;
    // No tap may leave the tile: half the footprint, and half a texel for the bilinear filter, must fit before its edge.
    // That shortens a footprint only in a page's outer five texels, and by as much as the next page does beside them.
    vec2 longest = 2.0 * (min(within, FF_PAGE_TEXELS - within) + FF_BORDER_TEXELS - 0.5);
    vec2 fits = longest * inversesqrt(max(pixel.dx * pixel.dx + pixel.dy * pixel.dy, 1e-18));
    float scale = min(shrink, min(fits.x, fits.y)) * ff_view.cache_texel;
    return FfTap(uv, pixel.dx * scale, pixel.dy * scale);
}

// Lavapipe's anisotropic filter ignores the gradients that it is given, and so reads far outside the tile. There the
// shader takes the taps itself: as many along the footprint's longer side as its shorter one, or `texel`, fits into it.
struct FfLine {
    vec2 along;
    float taps;
};

FfLine ff_line(vec2 dx, vec2 dy, float texel) {
    vec2 major = dot(dx, dx) > dot(dy, dy) ? dx : dy;
    float reach = max(length(major), 1e-12), minor = abs(dx.x * dy.y - dx.y * dy.x) / reach;
    return FfLine(major, clamp(ceil(reach / max(minor, texel) - 0.25), 1.0, FF_MAX_ANISOTROPY));
}

vec4 ff_read(texture2D cache, FfTap tap) {
    if (FF_FILTER != FF_FILTER_ANISOTROPIC) return textureLod(sampler2D(cache, ff_cache_sampler), tap.uv, 0.0);
    if (!FF_ON_LAVAPIPE) return textureGrad(sampler2D(cache, ff_cache_sampler), tap.uv, tap.dx, tap.dy);
    FfLine line = ff_line(tap.dx, tap.dy, ff_view.cache_texel);
    vec4 sum = vec4(0.0);
    float index = 0.5, most = ff_max(line.taps);
    do {
        vec4 value = textureLod(sampler2D(cache, ff_cache_sampler), tap.uv + line.along * (index / line.taps - 0.5), 0.0);
        sum += index < line.taps ? value : vec4(0.0);
    } while (++index < most);
    return sum / line.taps;
}

// The caches' values at one point.
struct FfTexel {
    vec3 albedo;
    vec2 normal;
    vec3 material;
};

// Reads the finer tile, or with `parent` 1 the coarser one. The compiler drops the caches whose values go unused.
FfTexel ff_read_tile(FfPixel pixel, FfTiles tiles, int parent) {
    FfTap tap = ff_tap(pixel, tiles.entry >> (2 * FF_TILE_AXIS_BITS * uint(parent)), tiles.level + parent);
    return FfTexel(ff_read(ff_caches[FF_ALBEDO], tap).rgb, ff_read(ff_caches[FF_NORMAL], tap).rg,
        ff_read(ff_caches[FF_MATERIAL], tap).rgb);
}

FfTexel ff_blend(FfTexel coarser, FfTexel finer, float weight) {
    return FfTexel(mix(coarser.albedo, finer.albedo, weight), mix(coarser.normal, finer.normal, weight),
        mix(coarser.material, finer.material, weight));
}

FfTexel ff_read_tiles(FfPixel pixel, FfTiles tiles) {
    if (!FF_ON_LAVAPIPE) {
        FfTexel finer = ff_read_tile(pixel, tiles, 0);
        return tiles.weight < 1.0 ? ff_blend(ff_read_tile(pixel, tiles, 1), finer, tiles.weight) : finer;
    }
    // It runs both sides of every branch, and can only skip a loop's second turn.
    int parent = 0, last = ff_any(tiles.weight < 1.0) ? 1 : 0;
    FfTexel finer = FfTexel(vec3(0.0), vec2(0.0), vec3(0.0)), latest;
    do {
        latest = ff_read_tile(pixel, tiles, parent);
        if (parent == 0) finer = latest;
    } while (parent++ < last);
    return ff_blend(latest, finer, tiles.weight);
}

FarfieldSurface ff_read_surface(FfPixel pixel, FfTiles tiles) {
    FfTexel texel = ff_read_tiles(pixel, tiles);
    return FarfieldSurface(texel.albedo, ff_decode_normal(texel.normal), texel.material.r, texel.material.g, texel.material.b);
}

// A megatexture has colour alone, and is grey until its first page arrives.
vec3 ff_read_color(FfPixel pixel, FfTiles tiles) {
    const vec3 middle_grey = vec3(0.18);
    return tiles.level == FF_NO_LEVEL ? middle_grey : ff_read_tiles(pixel, tiles).albedo;
}

#ifndef FARFIELD_NO_PIXELS
FfPixel ff_offset_pixel(vec3 offset) {
    return ff_terrain_pixel(offset, dFdx(offset) * ff_view.pixel_scale, dFdy(offset) * ff_view.pixel_scale);
}

// The terrain's surface straight above or below a point. `offset` is the point less the view's eye, in world axes.
// This takes derivatives, so call it outside any branch that differs between neighbouring pixels.
FarfieldSurface farfield_terrain(vec3 offset) {
    FfPixel pixel = ff_offset_pixel(offset);
    float level;
    FfImage image = ff_terrain_image(pixel, ff_view.level_bias, level);
    return ff_read_surface(pixel, ff_find_tiles(pixel, image, level));
}

FfPixel ff_uv_pixel(uint megatexture, vec2 uv) {
    vec2 size = ff_megatexture(megatexture).size, scale = size * ff_view.pixel_scale;
    return ff_megatexture_pixel(megatexture, uv * size, dFdx(uv) * scale, dFdy(uv) * scale);
}

// A megatexture's linear colour at `uv`, which runs from 0 to 1 and starts at the top left. This takes derivatives.
vec3 farfield_megatexture(uint megatexture, vec2 uv) {
    FfPixel pixel = ff_uv_pixel(megatexture, uv);
    float level;
    FfImage image = ff_megatexture_image(pixel, ff_view.level_bias, level);
    return ff_read_color(pixel, ff_find_tiles(pixel, image, level));
}
#endif
