#version 460
#define FARFIELD_NO_PIXELS
#include "cover/plant.glsl"

invariant gl_Position;
layout(location = 0) centroid out vec4 place;  // and the sun's share
layout(location = 1) centroid out vec4 paint;  // albedo and occlusion
layout(location = 2) centroid out vec3 facing;
layout(location = 3) out vec3 grain;

void main() {
    int kind = cover_kind();
    PlantVertex vertex = plant_vertex();
    gl_Position = project(vertex.offset);
    place = vec4(vertex.offset, vertex.sunlight);
    paint = vec4(vertex.albedo, min(vertex.occlusion, 1.0));
    facing = vertex.normal;
    grain = vertex.grain;
    // Leaves and petals are thin, and let the light from above through.
    if (kind == COVER_GRASS || kind == COVER_FLOWERS) {
        facing = (dot(facing, vertex.offset) > 0.0 ? -facing : facing) * 0.7 * vertex.nearness + vertex.ground_normal;
    }
}
