#version 460
#include "view/motion.glsl"

layout(location = 0) centroid in vec3 offset;
layout(location = 1) centroid in vec3 swayed;

void main() {
    write_motion(vec4(offset, 1.0), swayed);
}
