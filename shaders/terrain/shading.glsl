// The surface under a pixel, in each of the three shading modes.
#include "terrain/pixel.glsl"
#include "terrain/coarse.glsl"
#include "light/lighting.glsl"
#include "water/surface.glsl"

FarfieldSurface dry_surface(GroundPixel pixel, out float relief, out float river) {
    relief = river = 0.0;
    if (SHADING == SHADING_VIRTUAL) {
        float level;
        FfImage image = ff_terrain_image(pixel.paged, ff_view.level_bias, level);
        FfTiles tiles = ff_find_tiles(pixel.paged, image, level);
        if (IS_MARGIN && HAS_RIVERS) {
            relief = ff_read_relief(pixel.paged, tiles);
            river = read_overlay(pixel.paged, tiles);
        }
        return ff_read_surface(pixel.paged, tiles);
    }
    SurfacePoint point = SurfacePoint(camera.anchor, pixel.offset + camera.eye.xyz, pixel.texel, pixel.dx, pixel.dy);
    if (SHADING == SHADING_DIRECT) {
        Coarse coarse;
        FarfieldSurface surface = terrain_surface(point, stamp_cascade(pixel.offset), coarse);
        relief = coarse.relief;
        river = 2.0 * coarse.cover.a - 1.0;
        return surface;
    }
    Shape shape = shape_at(map_position(point), point.texel);
    const vec4 earth = vec4(0.16, 0.15, 0.12, 0.9); // albedo and roughness
    return FarfieldSurface(earth.rgb, shape.normal, earth.a, shape.openness, 0.0);
}

// The ground as it shows through any water, and that water.
FarfieldSurface shade_surface(GroundPixel pixel, float openness, out Water water) {
    float relief, river;
    FarfieldSurface surface = dry_surface(pixel, relief, river);
    surface.normal.xz *= pixel.flip;
    if (HAS_COVER) surface.occlusion *= openness;
    water = Water(0.0, 0.0, place.xyz, vec3(0.0, 1.0, 0.0), 0.0, 0.0);
    if (IS_MARGIN && (HAS_SEA || HAS_RIVERS)) water = flood(surface, place.xyz, relief, river);
    return surface;
}

// The shadow map ends with the world.
float ground_sunlight(vec3 offset, float past_relief) {
    const float fade_metres = 250.0;
    vec2 flip;
    float sunlight = sun_visibility(mirrored(offset, flip));
    if (IS_MARGIN && HAS_HORIZON) sunlight = mix(sunlight, 1.0, saturate(metres_outside(offset) / fade_metres));
    return HAS_RELIEF || HAS_COVER ? sunlight * past_relief : sunlight;
}
