#version 460
#define FARFIELD_NO_PIXELS
#include "cover/plant.glsl"

invariant gl_Position;
layout(location = 0) centroid out vec3 offset;
layout(location = 1) centroid out vec3 swayed;

void main() {
    PlantVertex vertex = plant_vertex();
    gl_Position = project(vertex.offset);
    offset = vertex.offset;
    swayed = vertex.swayed;
}
