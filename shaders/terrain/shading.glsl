// The surface under a pixel, in each of the three shading modes.
#include "common/camera.glsl"
#include "farfield.glsl"
#include "sets/terrain.glsl"
#include "surface/surface.glsl"

// Without a cache, decals come from grids around the camera, each twice the size of the last.
int stamp_cascade(vec3 offset) {
    float reach = max(abs(offset.x), abs(offset.z)) / STAMP_CASCADE_METRES;
    return min(findMSB(int(reach)) + 1, STAMP_GRIDS - 1);
}

FarfieldSurface shade_surface(vec3 offset) {
    if (SHADING == SHADING_VIRTUAL) return farfield_terrain(offset);

    vec3 dx = dFdx(offset), dy = dFdy(offset);
    SurfacePoint point = SurfacePoint(camera.anchor, offset + camera.eye.xyz, ff_terrain_texel(dx, dy), dx, dy);
    if (SHADING == SHADING_DIRECT) return terrain_surface(point, stamp_cascade(offset));

    Shape shape = shape_at(map_position(point), point.texel);
    const vec4 earth = vec4(0.16, 0.15, 0.12, 0.9); // albedo and roughness
    return FarfieldSurface(earth.rgb, shape.normal, earth.a, shape.openness, 0.0);
}
