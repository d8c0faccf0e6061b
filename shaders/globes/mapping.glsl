// From a pixel of a globe or panel to its place in the megatexture.
#include "view/camera.glsl"
#include "globes/prop_set.glsl"
#include "farfield.glsl"

layout(location = 0) in vec3 offset;
layout(location = 1) flat in int prop_index;

const float PI = 3.14159265;

// A GPU's own `atan` may be off by several texels of a large image. This one is as good as a float.
float exact_atan(float y, float x) {
    float t = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-30);
    t /= 1.0 + sqrt(1.0 + t * t); // half the angle, where the series converges quickly
    float series = 0.0;
    [[unroll]] for (int term = 8; term >= 0; term--) series = 1.0 / float(2 * term + 1) - t * t * series;
    float angle = 2.0 * t * series;
    angle = abs(y) > abs(x) ? 0.5 * PI - angle : angle;
    angle = x < 0.0 ? PI - angle : angle;
    return y < 0.0 ? -angle : angle;
}

// How far along a ray the true sphere is. From the altitude, so that it stays precise close to the surface.
float distance_to_sphere(PropData globe, vec3 ray) {
    float radius = globe.origin.w, altitude = dot(globe.origin.xyz, globe.axis.xyz);
    float towards = dot(ray, globe.axis.xyz) * (altitude + radius), horizon2 = altitude * (altitude + 2.0 * radius);
    return horizon2 / (towards + sqrt(max(towards * towards - horizon2, 0.0)));
}

// `dx` and `dy` are derivatives of the normal. Those of longitude follow from them, and so have no jump at the date line.
FfPixel globe_pixel(uint source, vec3 normal, vec3 dx, vec3 dy) {
    vec2 size = ff_megatexture(source).size, a_radian = size / vec2(2.0 * PI, PI);
    float parallel = max(length(normal.xz), 1e-6); // the cosine of the latitude
    vec2 texel = 0.5 * size + vec2(exact_atan(normal.x, normal.z), -exact_atan(normal.y, parallel)) * a_radian;
    vec3 east = vec3(normal.z, 0.0, -normal.x) / parallel;
    mat2x3 axes = mat2x3(east * a_radian.x, cross(east, normal) * a_radian.y);
    // Towards a pole the image's rows are stretched, and so hold less detail than texels. Filtering for their crowding
    // would pinch the pole into a blur, so it is ignored until the pages round the pole become too many.
    FfPixel pixel = ff_megatexture_pixel(source, texel, dx * axes, dy * axes);
    // Those of one level may take a third of the cache, and their ancestors as much again.
    float cache_side = 1.0 / (ff_view.cache_texel * FF_TILE_TEXELS);
    float affordable = ceil(log2(3.0 * size.x / (FF_PAGE_TEXELS * cache_side * cache_side))) + 0.05;
    pixel.level = max(pixel.level, min(max(pixel.level, 0.0) - log2(12.0 * parallel), affordable));
    return pixel;
}

// `scale` is a pixel of the view, in pixels of this pass.
FfPixel prop_pixel(float scale, out vec3 normal) {
    scale *= ff_view.pixel_scale;
    vec3 dx = dFdx(offset) * scale, dy = dFdy(offset) * scale;
    PropData prop = props[prop_index];
    if (prop.form == PROP_PANEL) {
        normal = vec3(0.0, 0.0, 1.0);
        vec2 texels = vec2(1.0, -1.0) * prop.origin.w;
        return ff_megatexture_pixel(prop.source, (offset.xy - prop.origin.xy) * texels, dx.xy * texels, dy.xy * texels);
    }
    vec3 ray = normalize(offset);
    float distance = distance_to_sphere(prop, ray);
    normal = (ray * distance - prop.origin.xyz) / prop.origin.w - prop.axis.xyz;
    // Carries the derivatives along the ray, from the triangle to the sphere.
    vec3 slide = ray / min(dot(normal, ray), -1e-3);
    float growth = distance / (length(offset) * prop.origin.w);
    return globe_pixel(prop.source, normal, (dx - slide * dot(normal, dx)) * growth, (dy - slide * dot(normal, dy)) * growth);
}

// Towards a pole, texels are slivers that point at it, and would show as streaks. Averaging along the parallel, over
// about the length of a texel, makes them round. `parallel` is the cosine of the latitude.
vec3 read_round_texels(FfPixel pixel, FfImage image, float level, float parallel) {
    // A little more than a texel needs, since real images are soft from row to row as well.
    const float reach_in_rows = 1.5, polar_taps = 8.0, least_reach = 0.25;
    const vec2 fades_between = vec2(0.12, 0.35);
    FfTiles tiles = ff_find_tiles(pixel, image, level);
    vec2 size = ff_megatexture(pixel.source).size, texel = (vec2(pixel.page) + pixel.within) * FF_PAGE_TEXELS;
    float rows = reach_in_rows * exp2(float(tiles.level) + 1.0 - tiles.weight);
    rows *= 1.0 - smoothstep(fades_between.x, fades_between.y, parallel);
    float reach = size.x * min(0.5 * rows / (size.y * max(parallel, 1e-6)), 0.5);

    // The taps lie on fixed meridians, or each sliver would show once for every tap. Every other one fades out as the
    // reach grows, until their spacing doubles.
    float octave = log2(max(reach, least_reach) / (0.25 * polar_taps * size.x)), spacing = size.x * exp2(floor(octave));
    float first = floor(texel.x / spacing) - (0.5 * polar_taps - 1.0);
    // A subgroup takes its taps in step, as `ff_fetch_entry` needs on lavapipe.
    bool is_polar = reach > least_reach;
    float taps = subgroupAny(is_polar) ? polar_taps : 1.0, index = 0.0;
    vec4 sum = vec4(0.0);
    do {
        float column = (first + index) * spacing, fade = 1.0 - mod(first + index, 2.0) * fract(octave);
        float weight = is_polar ? max(1.0 - abs(column - texel.x) / reach, 0.0) * fade : float(index == 0.0);
        vec2 at = vec2(is_polar ? mod(column, size.x) : texel.x, texel.y);
        FfPixel tap = ff_megatexture_pixel(pixel.source, at, pixel.dx, pixel.dy);
        sum += vec4(ff_read_color(tap, ff_find_tiles(tap, image, level)), 1.0) * weight;
    } while (++index < taps);
    return sum.rgb / sum.a;
}

FarfieldSurface prop_surface(out FfPixel pixel, out FfImage image, out float level) {
    vec3 normal;
    pixel = prop_pixel(1.0, normal);
    image = ff_megatexture_image(pixel, ff_view.level_bias, level);
    return FarfieldSurface(read_round_texels(pixel, image, level, length(normal.xz)), normal, 1.0, 1.0, 0.0);
}
