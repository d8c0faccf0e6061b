// Past its edges the world goes on as its own mirror images.
#ifndef HORIZON_GLSL
#define HORIZON_GLSL
#include "view/camera.glsl"

// The point of the world that a point shows. `flip` is -1 along each axis that is mirrored.
vec3 mirrored(vec3 offset, out vec2 flip) {
    flip = vec2(1.0);
    if (!HAS_HORIZON) return offset;
    vec2 map = map_of(offset), size = 2.0 * world.half_size, copy = floor(map / size + 0.5);
    flip = 1.0 - 2.0 * vec2(ivec2(copy) & 1);
    vec2 shift = (map - copy * size) * flip - map;
    return offset + vec3(shift.x, 0.0, shift.y);
}

float metres_outside(vec3 offset) {
    return HAS_HORIZON ? length(max(abs(map_of(offset)) - world.half_size, 0.0)) : 0.0;
}

#endif
