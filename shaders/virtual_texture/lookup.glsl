// From a pixel to the page that it wants. The prepass and shading share all of it, so they cannot disagree.

// A pixel's place in a page source, and the area that it covers there.
struct FfPixel {
    uint source;
    ivec2 page;  // of level 0. Whole pages are integers, so precision does not depend on the place.
    vec2 within; // that page, from 0 to 1
    vec2 dx, dy; // in texels of level 0
    float level; // the level that it wants, before any limit or bias
};

// A virtual image: a SubTexture, the far image or a megatexture.
struct FfImage {
    ivec2 origin; // of its region in mip 0
    int finest;   // the level in mip 0
    int top;      // the level at which it is one page
};

// The texel size that a footprint calls for, given the squares of its longer side and of its area.
float ff_filter_width(float major2, float area2) {
    if (FF_FILTER != FF_FILTER_ANISOTROPIC) return sqrt(major2);
    return sqrt(max(area2 / major2, major2 / (FF_MAX_ANISOTROPY * FF_MAX_ANISOTROPY)));
}

// Pages are laid out on the map, so on a slope a texel is longer than it is wide. It is filtered for its length when
// the page is rendered, and a finer level makes up for that here. This is what keeps cliffs sharp.
float ff_stretch(float normal_y) {
    return 1.0 / max(normal_y, 1.0 / FF_MAX_STRETCH);
}

// The size of the texel that a pixel wants, in metres on the map. `dx` and `dy` are derivatives of the position.
float ff_terrain_texel(vec3 dx, vec3 dy) {
    vec3 facet = cross(dx, dy);
    float area2 = max(dot(facet, facet), 1e-36);
    float major2 = max(max(dot(dx, dx), dot(dy, dy)), 1e-18);
    return ff_filter_width(major2, area2) / ff_stretch(abs(facet.y) * inversesqrt(area2));
}

// `offset` is the position less the view's eye.
FfPixel ff_terrain_pixel(vec3 offset, vec3 dx, vec3 dy) {
    const float texels_a_metre = FF_PAGE_TEXELS / FF_FINEST_PAGE_METRES;
    vec2 pages = (offset.xz + ff_view.eye.xz) / FF_FINEST_PAGE_METRES;
    vec2 whole = floor(pages);
    ivec2 page = ivec2(whole) + ff_view.anchor;
    ivec2 inside = clamp(page, ivec2(0), ivec2((1 << ff_view.root_level) - 1));
    vec2 within = clamp(pages - whole + vec2(page - inside), 0.0, 1.0);
    float level = log2(ff_terrain_texel(dx, dy) * texels_a_metre);
    return FfPixel(0u, inside, within, dx.xz * texels_a_metre, dy.xz * texels_a_metre, level);
}

FfImage ff_unpack_image(uint region, int top) {
    const uint mask = (1u << FF_INDIRECTION_ORDER) - 1u;
    ivec2 origin = ivec2(region & mask, (region >> FF_INDIRECTION_ORDER) & mask);
    return FfImage(origin, int(region >> (2 * FF_INDIRECTION_ORDER)), top);
}

// The SubTexture under a pixel. An unbound one has the far image's finest level as its own.
FfImage ff_subtexture(FfPixel pixel) {
    // The table's last row and column are unbound, and everything outside the window lands on them.
    uvec2 cell = min(uvec2((pixel.page >> FF_SUBTEXTURE_LEVEL) - ff_view.window_origin), ff_view.window_side - 1u);
    return ff_unpack_image(ff_regions[cell.y * ff_view.window_side + cell.x], FF_SUBTEXTURE_LEVEL);
}

// The level at which a pixel is drawn or requested: never finer than its image goes, and then biased.
float ff_level(FfPixel pixel, int finest, int top, float bias) {
    return min(max(pixel.level, float(finest)) + bias, float(top));
}

// Finds the virtual image that serves a terrain pixel, and the level to use.
FfImage ff_terrain_image(FfPixel pixel, float bias, out float level) {
    FfImage near = ff_subtexture(pixel);
    level = ff_level(pixel, near.finest, ff_view.root_level, bias);
    if (level < float(ff_view.far_level)) return near;
    return FfImage(ff_view.far_origin, ff_view.far_level, ff_view.root_level);
}

// Megatextures follow the SubTextures in the table of regions.
FfMegatexture ff_megatexture(uint source) {
    uint first = ff_view.window_side * ff_view.window_side + 4u * source;
    vec2 size = uintBitsToFloat(uvec2(ff_regions[first], ff_regions[first + 1u]));
    return FfMegatexture(size, ff_regions[first + 2u], int(ff_regions[first + 3u]));
}

// `texel` is a position in the whole image, and `dx` and `dy` are its derivatives.
FfPixel ff_megatexture_pixel(uint source, vec2 texel, vec2 dx, vec2 dy) {
    // The far edge must stay out of the page after the last, however coarse a float is there.
    vec2 size = ff_megatexture(source).size, inset = max(size / 4194304.0, 1.0 / 32.0);
    vec2 pages = clamp(texel, vec2(0.0), size - inset) / FF_PAGE_TEXELS;
    float area = dx.x * dy.y - dx.y * dy.x;
    float major2 = max(max(dot(dx, dx), dot(dy, dy)), 1e-12);
    return FfPixel(source, ivec2(pages), fract(pages), dx, dy, log2(ff_filter_width(major2, area * area)));
}

FfImage ff_megatexture_image(FfPixel pixel, float bias, out float level) {
    FfImage image = ff_unpack_image(ff_megatexture(pixel.source).region, ff_megatexture(pixel.source).root_level);
    level = ff_level(pixel, image.finest, image.top, bias);
    return image;
}

// The column, row and mip of the indirection texel for a pixel's page at `level`.
ivec3 ff_indirection_texel(FfPixel pixel, FfImage image, int level) {
    int mip = level - image.finest;
    return ivec3((image.origin >> mip) + ((pixel.page & ((1 << image.top) - 1)) >> level), mip);
}
