// The terrain's surface: the one function that page rendering calls for each texel, and `direct` for each pixel.
#include "surface/point.glsl"
#include "surface/variation.glsl"
#include "surface/weights.glsl"
#include "surface/materials.glsl"
#include "surface/imagery.glsl"
#include "surface/stamps.glsl"
#include "surface/custom.glsl"

FarfieldSurface terrain_surface(SurfacePoint point, int stamp_grid) {
    vec2 map = map_position(point);
    Shape shape = shape_at(map, point.texel);
    float width = point.texel * ff_stretch(shape.normal.y);
    Variation variation = variation_at(point, width);
    uvec2 form = pack_halves(vec4(shape.normal, shape.openness));
    Layers layers = blend_materials(point, shape, width, weights_at(map, point.texel, shape, variation), variation);
    shape.normal = unpack_halves(form).xyz;
    shape.openness = unpack_halves(form).w;
    if ((FEATURES & FEATURE_DETILE) != 0) weather_cliff(layers, variation, shape);
    if ((FEATURES & FEATURE_IMAGERY) != 0) apply_imagery(layers, map, point.texel);
    if ((FEATURES & FEATURE_STAMPS) != 0) apply_stamps(layers, point, width, stamp_grid);

    vec3 tilt = layers.tilt - shape.normal * dot(layers.tilt, shape.normal);
    vec3 normal = normalize(shape.normal * sqrt(max(1.0 - dot(tilt, tilt), 0.1)) + tilt);
    FarfieldSurface surface = FarfieldSurface(
        clamp(layers.albedo, 0.0, 1.0), normal, layers.roughness, layers.occlusion * shape.openness, layers.metalness);
    farfield_custom_surface(surface, vec3(map.x, point.position.y, map.y), point.texel);
    return surface;
}
