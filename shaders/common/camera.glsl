#ifndef CAMERA_GLSL
#define CAMERA_GLSL
#include "common/bindings.glsl"

layout(set = 2, binding = 0, std140) uniform CameraBlock { CameraData camera; };
layout(push_constant, std430) uniform Push { DrawConstants draw; };

// `precise`, so that a depth prepass and shading agree. Older Mesa warns about `invariant`.
vec4 project(vec3 offset) {
    precise vec4 clip = camera.clip_from_offset * vec4(offset, 1.0);
    return clip;
}

#endif
