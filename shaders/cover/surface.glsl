// The surface of a plant or stone at a pixel.
#include "view/camera.glsl"
#include "farfield.glsl"
#include "cover/kind.glsl"

layout(location = 0) centroid in vec4 place;
layout(location = 1) centroid in vec4 paint;
layout(location = 2) centroid in vec3 facing;
layout(location = 3) in vec3 grain;

FarfieldSurface plant_surface() {
    const float grain_period = 0.22, speckle = 1.3, bumps = 1.0;
    int kind = cover_kind();
    FarfieldSurface surface = FarfieldSurface(paint.rgb, facing / max(length(facing), 1e-6), 0.8, paint.a, 0.0);
    // Two skewed projections, of which any face shows at least one unstretched.
    vec4 noise = texture(NOISE, (grain.xz + 0.4 * grain.y) / grain_period) + texture(NOISE, (grain.xy + 0.7 * grain.z) / grain_period) - 1.0;
    if (IS_STONE) {
        surface.albedo *= 1.0 + speckle * noise.a;
        surface.normal = normalize(surface.normal + bumps * noise.xyz);
    }
    // The back of a host's triangle. Its winding says nothing, so the plane itself tells.
    vec3 plane = cross(dFdx(place.xyz), dFdy(place.xyz));
    if (kind == COVER_MESH && dot(plane, place.xyz) * dot(plane, surface.normal) > 0.0) surface.normal = -surface.normal;
    return surface;
}
