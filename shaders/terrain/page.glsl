// The surface at a texel of a page that is being rendered.
#include "view/display.glsl"
#include "terrain/page_set.glsl"
#include "farfield.glsl"
#include "virtual_texture/interface.glsl"

layout(location = 0) in float height;
layout(location = 1) flat in int page;

#define MAPS pages[page]
#include "terrain/surface/surface.glsl"

// `coarseness` is a texel of the channel in texels of the page. Every channel's tile covers the same ground.
FarfieldSurface page_surface(float coarseness, out Coarse coarse) {
    // From the pixel's own coordinates, so that a page comes out the same in every place of a batch.
    vec2 texel = gl_FragCoord.xy * coarseness - vec2(page % BATCH_SIDE, page / BATCH_SIDE) * FF_TILE_TEXELS - FF_BORDER_TEXELS;
    vec2 map = texel * pages[page].texel;
    vec3 position = vec3(map.x, height, map.y);
    return terrain_surface(SurfacePoint(pages[page].anchor, position, pages[page].texel * filter_width(coarseness), vec3(0.0), vec3(0.0)), page, coarse);
}
