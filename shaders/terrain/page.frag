#version 460
#include "terrain/page.glsl"

layout(location = FF_ALBEDO) out vec4 albedo;
layout(location = FF_NORMAL) out vec2 normal;
layout(location = FF_MATERIAL) out vec4 material;

void main() {
    Coarse coarse;
    FarfieldSurface surface = page_surface(1.0, coarse);
    albedo = vec4(linear_to_srgb(surface.albedo), 1.0);
    normal = ff_encode_normal(surface.normal);
    material = vec4(surface.roughness, surface.occlusion, surface.metalness, 1.0);
}
