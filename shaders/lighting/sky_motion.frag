#version 460
#include "view/motion.glsl"

layout(location = 0) in vec2 clip;

void main() {
    vec2 at = clip - camera.jitter;
    write_motion(vec4(camera.ray_centre.xyz + camera.ray_right.xyz * at.x + camera.ray_down.xyz * at.y, 0.0), vec3(0.0));
}
