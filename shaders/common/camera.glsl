#ifndef CAMERA_GLSL
#define CAMERA_GLSL
#include "common/bindings.glsl"

layout(set = 2, binding = 0, std140) uniform CameraBlock { CameraData camera; };
layout(push_constant, std430) uniform Push { DrawConstants draw; };

#endif
