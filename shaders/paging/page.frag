#version 460
#include "paging/page.glsl"
#include "common/display.glsl"
#include "farfield.glsl"
#include "surface/surface.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) flat in int page;
layout(location = 0) out vec4 albedo;
layout(location = 1) out vec2 normal;
layout(location = 2) out vec4 material;

void main() {
    // From the pixel's own coordinates, so that a page comes out the same in every place of a batch.
    vec2 texel = gl_FragCoord.xy - vec2(page % BATCH_SIDE, page / BATCH_SIDE) * FF_TILE_TEXELS - FF_BORDER_TEXELS;
    vec2 map = texel * pages[page].texel;
    SurfacePoint point = SurfacePoint(pages[page].anchor, vec3(map.x, position.y, map.y), pages[page].texel, vec3(0.0), vec3(0.0));

    FarfieldSurface surface = terrain_surface(point, page);
    albedo = vec4(linear_to_srgb(surface.albedo), 1.0);
    normal = ff_encode_normal(surface.normal);
    material = vec4(surface.roughness, surface.occlusion, surface.metalness, 1.0);
}
