// From a fragment of the terrain to the texel that it wants. The prepass and shading share it.
#include "terrain/horizon.glsl"
#include "farfield.glsl"

layout(location = 0) in vec4 place; // the offset, and the least texel

struct GroundPixel {
    vec3 offset; // within the world
    vec3 dx, dy;
    vec2 flip;
    float texel;
    FfPixel paged;
};

// `scale` is a pixel of the view, in pixels of this pass.
GroundPixel ground_pixel(float scale) {
    vec2 flip;
    vec3 offset = mirrored(place.xyz, flip), axes = vec3(flip.x, 1.0, flip.y) * (scale * ff_view.pixel_scale);
    vec3 dx = dFdx(place.xyz) * axes, dy = dFdy(place.xyz) * axes;
    float texel = ff_terrain_texel(dx, dy);
    if (HAS_RELIEF || HAS_SEA) texel = max(texel, place.w);
    FfPixel paged = ff_terrain_pixel(offset, dx, dy);
    paged.level = log2(texel * (FF_PAGE_TEXELS / FF_FINEST_PAGE_METRES));
    return GroundPixel(offset, dx, dy, flip, texel, paged);
}
