#ifndef CAMERA_GLSL
#define CAMERA_GLSL
#include "shader_interface/bindings.glsl"
#include "shader_interface/camera_set.glsl"

// With `invariant gl_Position` in every vertex shader that calls it, a depth prepass and shading agree.
vec4 project(vec3 offset) {
    precise vec4 clip = camera.clip_from_offset * vec4(offset, 1.0);
    return clip;
}

// X and Z in the world, good to a few millimetres.
vec2 map_of(vec3 offset) {
    return vec2(camera.anchor) * FF_FINEST_PAGE_METRES + camera.eye.xz + offset.xz;
}

// X and Z for patterns that repeat within `PATTERN_METRES`, as precise anywhere as at the origin.
vec2 pattern_of(vec3 offset) {
    ivec2 anchor = camera.anchor & (int(PATTERN_METRES / FF_FINEST_PAGE_METRES) - 1);
    return vec2(anchor) * FF_FINEST_PAGE_METRES + camera.eye.xz + offset.xz;
}

#endif
