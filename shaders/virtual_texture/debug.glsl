// Every view but the lit one.
#include "view/display.glsl"

vec3 rainbow(float turn) {
    return 0.55 + 0.45 * cos(6.2831853 * (turn - vec3(0.0, 1.0, 2.0) / 3.0));
}

// 0 on the outline of the pixel's page at `level`, and 1 from a pixel and a half inside it.
float inside_outline(FfPixel pixel, int level) {
    float shrink = exp2(-float(level));
    vec2 within = ff_within_page(pixel, level, shrink);
    vec2 pixels = min(within, 1.0 - within) * FF_PAGE_TEXELS / (shrink * max(abs(pixel.dx) + abs(pixel.dy), 1e-9));
    return smoothstep(0.5, 1.5, min(pixels.x, pixels.y));
}

// `owner` is the SubTexture or megatexture under the pixel, and `image` what serves it, which may be the far image.
vec4 debug_view(FarfieldSurface surface, FfPixel pixel, FfImage image, FfImage owner, float level, bool paged) {
    if (DEBUG_VIEW == VIEW_ALBEDO) return show_color(surface.albedo);
    if (DEBUG_VIEW == VIEW_NORMAL) return show_data(surface.normal * 0.5 + 0.5);
    if (DEBUG_VIEW == VIEW_MATERIAL) return show_data(vec3(surface.roughness, surface.occlusion, surface.metalness));

    // Without paging, each pixel has what it wants.
    FfTiles tiles = FfTiles(0u, int(clamp(pixel.level, 0.0, 30.0)), 1.0, true);
    if (paged) tiles = ff_find_tiles(pixel, image, level);
    if (DEBUG_VIEW == VIEW_RESIDENCY) {
        float levels_short = float(tiles.level) - max(pixel.level, 0.0);
        return show_data(tiles.sharp ? vec3(0.0, 1.0, 0.0) : vec3(1.0, saturate(0.9 - 0.25 * levels_short), 0.0));
    }

    float relief = 0.45 + 0.55 * saturate(dot(surface.normal, world.light.sun_direction.xyz) * 0.6 + 0.5);
    vec3 hue = rainbow(float(tiles.level) / 7.0);
    if (DEBUG_VIEW == VIEW_LEVEL) return show_data(hue * relief);
    if (DEBUG_VIEW == VIEW_PAGES) {
        vec3 ground = mix(sqrt(surface.albedo) * 1.4 * relief, hue, 0.22);
        return show_data(mix(hue, ground, inside_outline(pixel, min(tiles.level, 30))));
    }
    bool bound = paged && (pixel.source != 0u || owner.finest < ff_view.far_level);
    vec3 size = bound ? rainbow(float(owner.finest) / 9.0) * (0.3 + 0.7 * inside_outline(pixel, owner.top)) : vec3(0.5);
    return show_data(size * relief);
}
