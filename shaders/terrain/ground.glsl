// The ground at a point, for any stage. `offset` is a world position less the view's eye, and only its X and Z count.

// The level at which geometry reads the caches. It follows from the distance alone, so all that share a point agree.
float ff_geometry_level(float distance) {
    return log2(max(distance * ff_view.geometry_scale, 1.0));
}

// How much of its relief the ground has at that distance.
float ff_relief_share(float distance) {
    return smoothstep(0.0, 1.0, 2.0 - 2.0 * distance / ff_view.relief_reach);
}

// The two tiles for a point, which blend over the whole of a level so that geometry changes as slowly as it can.
FfTiles ff_tiles_at(vec3 offset, float wanted, out FfPixel pixel) {
    pixel = ff_terrain_pixel(offset, vec3(0.0), vec3(0.0));
    pixel.level = wanted;
    float level;
    FfImage image = ff_terrain_image(pixel, ff_view.level_bias, level);
    FfTiles tiles = ff_find_tiles(pixel, image, level);
    tiles.weight = min(tiles.weight, float(tiles.level + 1) - level);
    return tiles;
}

vec2 ff_tile_uv(FfPixel pixel, FfTiles tiles, int parent) {
    pixel.dx = pixel.dy = vec2(0.0);
    return ff_tap(pixel, tiles.entry >> (2 * FF_TILE_AXIS_BITS * uint(parent)), tiles.level + parent).uv;
}

float ff_read_relief(FfPixel pixel, FfTiles tiles) {
    float finer = textureLod(FF_CACHE(FF_RELIEF), ff_tile_uv(pixel, tiles, 0), 0.0).r;
    return mix(textureLod(FF_CACHE(FF_RELIEF), ff_tile_uv(pixel, tiles, 1), 0.0).r, finer, tiles.weight);
}

// The Catmull-Rom weights of four samples, from the one before `first`. A slope goes straight on past either end.
vec4 ff_spline(float t, int first, int last) {
    vec4 weights = ((vec4(-0.5, 1.5, -1.5, 0.5) * t + vec4(1.0, -2.5, 2.0, -0.5)) * t + vec4(-0.5, 0.0, 0.5, 0.0)) * t;
    weights.y += 1.0;
    if (first == 0) weights += vec4(-1.0, 2.0, -1.0, 0.0) * weights.x;
    if (first + 1 == last) weights += vec4(0.0, -1.0, 2.0, -1.0) * weights.w;
    return weights;
}

// The ground's height in the world, without relief: what `Heightfield::height_at` gives.
float farfield_height(vec3 offset) {
    ivec2 last = imageSize(ff_heights) - 1;
    vec2 from_eye = ff_view.sample_fraction + offset.xz * ff_view.samples_a_metre;
    ivec2 first = clamp(ff_view.eye_sample + ivec2(floor(from_eye)), ivec2(0), last - 1);
    vec2 within = clamp(from_eye - vec2(first - ff_view.eye_sample), 0.0, 1.0);
    vec4 across = ff_spline(within.x, first.x, last.x), down = ff_spline(within.y, first.y, last.y);
    // Relative to one corner, so that a high plateau loses no precision.
    float base = imageLoad(ff_heights, first).r, sum = 0.0;
    for (int row = 0; row < 4; row++) {
        for (int column = 0; column < 4; column++) {
            ivec2 at = clamp(first + ivec2(column, row) - 1, ivec2(0), last);
            sum += (imageLoad(ff_heights, at).r - base) * across[column] * down[row];
        }
    }
    return base + sum;
}

// The offset of the ground as this view draws it, relief included, straight above or below a point.
vec3 farfield_ground(vec3 offset) {
    offset.y = farfield_height(offset) - ff_view.eye.y;
    if (ff_view.has_relief == 0) return offset;
    float distance = distance(offset, ff_view.viewpoint.xyz);
    FfPixel pixel;
    FfTiles tiles = ff_tiles_at(offset, ff_geometry_level(distance), pixel);
    return offset + vec3(0.0, ff_read_relief(pixel, tiles) * ff_relief_share(distance), 0.0);
}

// The share of the sun that the hills leave to the ground there, from 0 to 1.
float farfield_sunlight(vec3 offset) {
    ivec2 size = textureSize(ff_shadows, 0);
    vec2 uv = ff_view.shadow_origin + offset.x * ff_view.shadow_axes.xy + offset.z * ff_view.shadow_axes.zw;
    vec2 at = fract(uv) * vec2(size) - 0.5, blend = fract(at);
    ivec2 low = (ivec2(floor(at)) + size) % size, high = (low + 1) % size;
    vec2 west = vec2(texelFetch(ff_shadows, low, 0).r, texelFetch(ff_shadows, ivec2(low.x, high.y), 0).r);
    vec2 east = vec2(texelFetch(ff_shadows, ivec2(high.x, low.y), 0).r, texelFetch(ff_shadows, high, 0).r);
    vec2 rows = mix(west, east, blend.x);
    return smoothstep(0.0, 1.0, mix(rows.x, rows.y, blend.y));
}

// Whether the ground is missing there.
bool farfield_is_hole(vec3 offset) {
    return ff_is_hole(ff_view.centred_anchor, offset.xz + ff_view.eye.xz);
}

// The terrain's surface there, filtered to texels of `texel` metres or as near to that as is resident.
FarfieldSurface farfield_terrain_lod(vec3 offset, float texel) {
    FfPixel pixel;
    FfTiles tiles = ff_tiles_at(offset, log2(max(texel * (FF_PAGE_TEXELS / FF_FINEST_PAGE_METRES), 1.0)), pixel);
    return ff_read_surface(pixel, tiles);
}

// A megatexture's linear colour at `uv`, from the level at which it has been halved `lod` times.
vec3 farfield_megatexture_lod(uint megatexture, vec2 uv, float lod) {
    FfPixel pixel = ff_megatexture_pixel(megatexture, uv * ff_megatexture(megatexture).size, vec2(0.0), vec2(0.0));
    pixel.level = lod;
    float level;
    FfImage image = ff_megatexture_image(pixel, ff_view.level_bias, level);
    return ff_read_color(pixel, ff_find_tiles(pixel, image, level));
}
