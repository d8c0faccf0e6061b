#ifndef CAMERA_GLSL
#define CAMERA_GLSL
#include "common/bindings.glsl"
#include "sets/camera.glsl"

// With `invariant gl_Position` in every vertex shader that calls it, a depth prepass and shading agree.
vec4 project(vec3 offset) {
    precise vec4 clip = camera.clip_from_offset * vec4(offset, 1.0);
    return clip;
}

#endif
