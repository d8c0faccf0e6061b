#version 460
#include "common/display.glsl"
#include "sets/page.glsl"
#include "farfield.glsl"
#include "surface/surface.glsl"

layout(location = 0) in float height;
layout(location = 1) flat in int page;
layout(location = FF_ALBEDO) out vec4 albedo;
layout(location = FF_NORMAL) out vec2 normal;
layout(location = FF_MATERIAL) out vec4 material;

void main() {
    // From the pixel's own coordinates, so that a page comes out the same in every place of a batch.
    vec2 texel = gl_FragCoord.xy - vec2(page % BATCH_SIDE, page / BATCH_SIDE) * FF_TILE_TEXELS - FF_BORDER_TEXELS;
    vec2 map = texel * pages[page].texel;
    SurfacePoint point = SurfacePoint(pages[page].anchor, vec3(map.x, height, map.y), pages[page].texel, vec3(0.0), vec3(0.0));

    FarfieldSurface surface = terrain_surface(point, page);
    albedo = vec4(linear_to_srgb(surface.albedo), 1.0);
    normal = ff_encode_normal(surface.normal);
    material = vec4(surface.roughness, surface.occlusion, surface.metalness, 1.0);
}
