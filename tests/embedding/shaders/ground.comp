#version 460
// Asks about the ground at a list of points.
#define FARFIELD_NO_PIXELS
#include "farfield.glsl"

layout(local_size_x = 64) in;

struct Point {
    vec4 offset; // and the texel
    vec4 ground; // its height, the offset of the drawn ground, sunlight, and 1 in a hole
    vec4 albedo;
};

layout(set = 1, binding = 0, std430) buffer Points { Point points[]; };

void main() {
    vec4 at = points[gl_GlobalInvocationID.x].offset;
    vec4 ground = vec4(farfield_height(at.xyz), farfield_ground(at.xyz).y, farfield_sunlight(at.xyz), farfield_is_hole(at.xyz));
    points[gl_GlobalInvocationID.x] = Point(at, ground, vec4(farfield_terrain_lod(at.xyz, at.w).albedo, 0.0));
}
