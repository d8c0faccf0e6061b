// The surface under a pixel, in each of the three shading modes.
#include "terrain/pixel.glsl"
#include "terrain/coarse.glsl"
#include "lighting/lighting.glsl"
#include "lighting/sky.glsl"
#include "virtual_texture/debug.glsl"

FarfieldSurface unshaded_surface(GroundPixel pixel, out float relief, out float river) {
    relief = river = 0.0;
    if (SHADING == SHADING_VIRTUAL) {
        float level;
        FfImage image = ff_terrain_image(pixel.paged, ff_view.level_bias, level);
        FfTiles tiles = ff_find_tiles(pixel.paged, image, level);
        if (HAS_RIVERS) {
            relief = ff_read_relief(pixel.paged, tiles);
            river = read_overlay(pixel.paged, tiles);
        }
        return ff_read_surface(pixel.paged, tiles);
    }
    SurfacePoint point = SurfacePoint(camera.anchor, pixel.offset + camera.eye.xyz, pixel.texel, pixel.dx, pixel.dy);
    if (SHADING == SHADING_DIRECT) {
        Coarse coarse;
        FarfieldSurface surface = terrain_surface(point, stamp_clipmap_level(pixel.offset), coarse);
        relief = coarse.relief;
        river = 2.0 * coarse.cover.a - 1.0;
        return surface;
    }
    Shape shape = shape_at(map_position(point), point.texel);
    const vec4 earth = vec4(0.16, 0.15, 0.12, 0.9); // albedo and roughness
    return FarfieldSurface(earth.rgb, shape.normal, earth.a, shape.openness, 0.0);
}

// `openness` is the share of the sky that grass leaves. `relief` and `river` are those of the coarse channels.
FarfieldSurface ground_surface(GroundPixel pixel, float openness, out float relief, out float river) {
    FarfieldSurface surface = unshaded_surface(pixel, relief, river);
    surface.normal.xz *= pixel.flip;
    if (HAS_COVER) surface.occlusion *= openness;
    return surface;
}

vec4 ground_debug_view(FarfieldSurface surface, GroundPixel pixel) {
    float level;
    FfImage image = ff_terrain_image(pixel.paged, ff_view.level_bias, level);
    return debug_view(surface, pixel.paged, image, ff_subtexture(pixel.paged), level, SHADING == SHADING_VIRTUAL);
}

// What the eye gets of `radiance` from `offset`. The air closes in towards the end of the horizon.
vec3 through_air_to_horizon(vec3 radiance, vec3 offset) {
    vec3 through_air, from_air;
    aerial_perspective(offset, camera.eye.y, through_air, from_air);
    radiance = radiance * through_air + from_air;
    float clear = saturate(1.0 - metres_outside(offset) / world.horizon_reach);
    return HAS_HORIZON ? mix(horizon_radiance(offset), radiance, clear * clear) : radiance;
}

// The shadow map ends with the world.
float ground_sunlight(vec3 offset, float past_relief) {
    const float fade_metres = 250.0;
    vec2 flip;
    float sunlight = sun_visibility(mirrored(offset, flip));
    if (HAS_HORIZON) sunlight = mix(sunlight, 1.0, saturate(metres_outside(offset) / fade_metres));
    return HAS_RELIEF || HAS_COVER ? sunlight * past_relief : sunlight;
}
