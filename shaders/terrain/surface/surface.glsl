// The terrain's surface: the one function that page rendering calls for each texel, and `direct` for each pixel.
#include "terrain/surface/point.glsl"
#include "terrain/surface/variation.glsl"
#include "terrain/surface/weights.glsl"
#include "terrain/surface/materials.glsl"
#include "terrain/surface/imagery.glsl"
#include "terrain/surface/stamps.glsl"
#ifndef FARFIELD_NO_PIXELS
#include "surface/custom.glsl"
#endif

// What the two coarse channels hold.
struct Coarse {
    float relief; // metres by which the ground moves up
    vec4 cover;   // what `heaviest_two` gives, less what stamps cover; then from 0 under thick grass to 1 in a river
};

// The coarse channels are filtered again by the sampler and by the mesh, so they start out a little too sharp.
float filter_width(float coarseness) {
    return max(0.6 * coarseness, 1.0);
}

FarfieldSurface terrain_surface(SurfacePoint point, int stamp_grid, out Coarse coarse) {
    vec2 map = map_position(point);
    Shape shape = shape_at(map, point.texel);
    float width = point.texel * ff_stretch(shape.normal.y);
    Variation variation = variation_at(point, width);
    uvec2 form = pack_halves(vec4(shape.normal, shape.openness));
    Weights weights = weights_at(map, point.texel, shape, variation);
    ivec2 numbers;
    vec3 heaviest = heaviest_two(weights, numbers);
    float grass_shade = saturate(dot(heaviest.yz, vec2(world.materials[numbers.x].grass_shade, world.materials[numbers.y].grass_shade)));
    Layers layers = blend_materials(point, shape, width, weights, variation);
    shape.normal = unpack_halves(form).xyz;
    shape.openness = unpack_halves(form).w;
    if ((FEATURES & FEATURE_DETILE) != 0) weather_cliff(layers, variation, shape);
    if ((FEATURES & FEATURE_IMAGERY) != 0) apply_imagery(layers, map, point.texel);
    if ((FEATURES & FEATURE_STAMPS) != 0) apply_stamps(layers, point, width, stamp_grid);
    coarse = Coarse(layers.rise, vec4(heaviest.x, heaviest.yz * layers.open, 0.5 + 0.5 * mix(-grass_shade * layers.open, 1.0, layers.river)));

    vec3 tilt = layers.tilt - shape.normal * dot(layers.tilt, shape.normal);
    vec3 normal = normalize(shape.normal * sqrt(max(1.0 - dot(tilt, tilt), 0.1)) + tilt);
    FarfieldSurface surface = FarfieldSurface(
        clamp(layers.albedo, 0.0, 1.0), normal, layers.roughness, layers.occlusion * shape.openness, layers.metalness);
#ifndef FARFIELD_NO_PIXELS
    farfield_custom_surface(surface, vec3(map.x, point.position.y, map.y), point.texel);
#endif
    return surface;
}
